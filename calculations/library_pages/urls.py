from django.urls import path

from calculations.library_pages import decisions, uses

urlpatterns = [
    path("records/review/", decisions.review, name="review"),
    path("records/review/impact/", decisions.approval, name="approval"),
    path("records/revisions/<int:pk>/withdraw/", decisions.withdrawal, name="revision-withdraw"),
    path("records/<int:pk>/replace/", uses.replace, name="record-replace"),
]
