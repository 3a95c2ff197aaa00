from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

from calculations import api as calculations_api
from calculations.operated import api as operated_api
from calculations.planning import api as planning_api
from reports import api as reports_api
from sildata.core.api import log as core_api
from sildata.exchange import api as exchange_api
from sildata.library import api as library_api
from sildata.operations import api as operations_api
from sildata.plant import api as plant_api
from sildata.plant.risk import api as risk_api
from sildata.site import health, views
from sildata.site.users import api as users_api

router = DefaultRouter()
router.include_format_suffixes = False
for module in (
    library_api,
    plant_api,
    risk_api,
    operations_api,
    operated_api,
    calculations_api,
    planning_api,
    reports_api,
    exchange_api,
    users_api,
    core_api,
):
    for prefix, view_set in module.ROUTES.items():
        router.register(prefix, view_set, basename=f"api-{prefix}")

urlpatterns = [
    path("", views.home, name="home"),
    path("plants/", views.Plants.as_view(), name="plants"),
    path("plants/<int:pk>/", views.Dashboard.as_view(), name="plant"),
    path("health/", health.health, name="health"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(url_name="api-schema"), name="api-docs"),
    path("api/v1/", include(router.urls)),
    path("", include("sildata.site.users.urls")),
    path("", include("sildata.exchange.urls")),
    path("", include("reports.urls")),
    path("", include("calculations.planning.urls")),
    path("", include("calculations.urls")),
    path("", include("calculations.operated.urls")),
    path("", include("sildata.operations.urls")),
    path("", include("sildata.plant.risk.urls")),
    path("", include("sildata.plant.urls")),
    path("", include("sildata.library.urls")),
    path("", include("sildata.core.urls")),
]
