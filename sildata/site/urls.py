from django.urls import include, path

from sildata.site import errors, health, starter, views

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error

urlpatterns = [
    path("", views.home, name="home"),
    path("plants/", views.Plants.as_view(), name="plants"),
    path("plants/<int:pk>/", views.Dashboard.as_view(), name="plant"),
    path("import/starter-library/", starter.preview, name="import-starter"),
    path("health/", health.health, name="health"),
    path("", include("sildata.site.status.urls")),
    path("api/v1/", include("sildata.site.api")),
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
