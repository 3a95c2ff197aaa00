"""Every app's API routes, under one prefix."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import path, re_path
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter
from rest_framework.viewsets import ViewSetMixin

from calculations import api as calculations_api
from calculations import corrections_api
from calculations.operated import api as operated_api
from calculations.planning import api as planning_api
from reports import api as reports_api
from sildata.core.api import log as core_api
from sildata.core.api.schema import MadeOnce
from sildata.exchange import api as exchange_api
from sildata.library import api as library_api
from sildata.operations import api as operations_api
from sildata.plant import api as plant_api
from sildata.plant.risk import api as risk_api
from sildata.site.users import api as users_api


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    """A program cannot read the page that people get."""
    return JsonResponse({"detail": "The API has no such route."}, status=404)


reference = SpectacularSwaggerSplitView.as_view(
    url_name="api-schema", template_name="site/api_reference.html"
)
router = DefaultRouter()
router.include_format_suffixes = False
urlpatterns: list[Any] = [
    path("schema/", SpectacularAPIView.as_view(generator_class=MadeOnce), name="api-schema"),
    path("docs/", reference, name="api-docs"),
]
for module in (
    library_api,
    plant_api,
    risk_api,
    operations_api,
    operated_api,
    calculations_api,
    corrections_api,
    planning_api,
    reports_api,
    exchange_api,
    users_api,
    core_api,
):
    for prefix, view in module.ROUTES.items():
        if issubclass(view, ViewSetMixin):
            router.register(prefix, view, basename=f"api-{prefix}")
        else:
            urlpatterns.append(path(f"{prefix}/", view.as_view()))
urlpatterns += [*router.urls, re_path(r"^.*/$", no_such_route)]
