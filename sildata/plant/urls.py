from django.urls import path

from sildata.plant import views

urlpatterns = [
    path("plants/new/", views.PlantEdit.as_view(), name="plant-new"),
    path("plants/<int:pk>/edit/", views.PlantEdit.as_view(), name="plant-edit"),
    path("tags/", views.TagList.as_view(), name="tags"),
    path("tags/new/", views.TagEdit.as_view(), name="tag-new"),
    path("tags/<int:pk>/", views.tag_page, name="tag"),
    path("tags/<int:pk>/edit/", views.TagEdit.as_view(), name="tag-edit"),
    path("sifs/new/", views.SifEdit.as_view(), name="sif-new"),
    path("sifs/<int:pk>/edit/", views.SifEdit.as_view(), name="sif-edit"),
]
