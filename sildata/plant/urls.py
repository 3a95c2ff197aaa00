from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("tags/", RedirectView.as_view(url="/records/"), name="tags"),
    path("tags/<int:pk>/", RedirectView.as_view(url="/records/"), name="tag"),
]
