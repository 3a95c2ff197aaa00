from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("reports/", RedirectView.as_view(url="/records/"), name="reports"),
]
