from django.urls import path

from sildata.library import views

urlpatterns = [
    path("sources/", views.SourceList.as_view(), name="sources"),
    path("sources/new/", views.SourceEdit.as_view(), name="source-new"),
    path("sources/<int:pk>/", views.source_page, name="source"),
    path("sources/<int:pk>/edit/", views.SourceEdit.as_view(), name="source-edit"),
    path("records/", views.RecordList.as_view(), name="records"),
    path("records/new/", views.RecordEdit.as_view(), name="record-new"),
    path("records/<int:pk>/", views.record_page, name="record"),
    path("records/<int:pk>/edit/", views.RecordEdit.as_view(), name="record-edit"),
    path("records/revisions/<int:pk>/", views.revision_page, name="revision"),
    path("records/revisions/<int:pk>/approve/", views.approve, name="revision-approve"),
]
