from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import resolve
from django.views.decorators.http import require_safe

from sildata.core.access import visible_or_404
from sildata.core.views.lists import ObjectList
from sildata.exchange.tables import all_tables
from sildata.exchange.writing.downloads import download
from sildata.exchange.writing.lists import list_pages
from sildata.exchange.writing.pages import about_page, plant_pages
from sildata.exchange.writing.templates import template_pages
from sildata.plant.models import Plant


@require_safe
def export_list(request: HttpRequest, form: str) -> HttpResponseBase:
    """`?list=` is the path of a list page, and the other parameters are that page's."""
    path = request.GET.get("list", "")
    match = resolve(path.removeprefix(request.META.get("SCRIPT_NAME", "")))
    if not issubclass(getattr(match.func, "view_class", object), ObjectList):
        raise Http404
    # The page itself decides what this user sees; its template is never rendered.
    response = match.func(request, *match.args, **match.kwargs)
    if not (context := getattr(response, "context_data", None)):
        return response
    title, shown = context["view"].title, context["table"]
    try:
        if errors := context["filter"].errors:
            raise ValidationError([f"{name}: {' '.join(texts)}" for name, texts in errors.items()])
        pages = list_pages(shown, match.url_name or "list")
        query = "&".join(f"{name}={value}" for name, value in request.GET.items() if value and name != "list")
        return download([*pages, about_page(f"{title} {query}".strip())], pages[0].name, form)
    except ValidationError as error:
        messages.error(request, f"Not exported. {' '.join(error.messages)}")
        return redirect(path)


@require_safe
def export_plant(request: HttpRequest, pk: int, form: str) -> HttpResponseBase:
    plant = visible_or_404(request, Plant, pk=pk)
    try:
        return download(plant_pages(plant), plant.code, form)
    except ValidationError as error:
        messages.error(request, f"Not exported. {' '.join(error.messages)}")
        return redirect(plant)


@require_safe
def template(request: HttpRequest) -> HttpResponseBase:
    """Of every table, or of each `?table=`."""
    names = request.GET.getlist("table")
    tables = [
        table for table in all_tables().values() if table.exported and (not names or table.name in names)
    ]
    if not tables:
        raise Http404
    return download(template_pages(tables), f"{names[0] if len(names) == 1 else 'sildata'}-template", "xlsx")
