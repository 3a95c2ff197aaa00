from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.generic.base import ContextMixin, View


class Live(ContextMixin, View):
    """A page that renews its `#live` part when `stamp` changes. The template includes `core/live.html`."""

    def stamp(self) -> str:
        """Cheap to work out, and different whenever the page would be."""
        raise NotImplementedError

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        # Taken before the page is read, so that a change in between is caught by the next poll.
        self.current_stamp = self.stamp()
        if request.headers.get("X-Stamp") == self.current_stamp:
            return HttpResponse(status=204)
        response = super().dispatch(request, *args, **kwargs)
        if "X-Stamp" in request.headers:
            # For the parts that a renewal keeps in place, or that lie in another page.
            response["HX-Trigger"] = "renewed"
        return response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"stamp": self.current_stamp}
