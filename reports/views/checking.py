import hashlib

from django.http import HttpResponse
from django.views.generic import FormView

from reports.forms import FileForm
from reports.models import ReportFile
from sildata.core.access import visible


class CheckFile(FormView):
    """Whether an uploaded file is, byte for byte, one that this site made. The file is not opened or kept."""

    template_name = "reports/check_file.html"
    form_class = FileForm

    def form_valid(self, form: FileForm) -> HttpResponse:
        upload, digest = form.cleaned_data["file"], hashlib.sha256()
        for chunk in upload.chunks():
            digest.update(chunk)
        files = visible(self.request, ReportFile).filter(sha256=digest.hexdigest()).defer("content")
        match = files.select_related("report").order_by("-issued").first()
        outcome = {"name": upload.name, "sha256": digest.hexdigest(), "match": match}
        return self.render_to_response(self.get_context_data(form=FileForm(), **outcome))
