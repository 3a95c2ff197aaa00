from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("sifs/", RedirectView.as_view(url="/records/"), name="sifs"),
    path("sifs/<int:pk>/", RedirectView.as_view(url="/records/"), name="sif"),
    path("runs/<int:pk>/", RedirectView.as_view(url="/records/"), name="run"),
]
