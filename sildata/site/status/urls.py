from django.urls import path

from sildata.site.status import api, views

urlpatterns = [
    path("status/", views.StatusPage.as_view(), name="status"),
    path("status/<slug:kind>/<int:pk>/retry/", views.retry, name="status-retry"),
    path("api/v1/status/", api.StatusView.as_view(), name="api-status"),
    path("api/v1/status/<slug:kind>/<int:pk>/retry/", api.RetryView.as_view(), name="api-status-retry"),
]
