from django.urls import include, path

from calculations.views import corrections, files, lists, sifs, what_if

urlpatterns = [
    path("sifs/", lists.SifList.as_view(), name="sifs"),
    path("sifs/changed/", lists.ResultsChanged.as_view(), name="results-changed"),
    path("sifs/corrections/", corrections.CorrectionList.as_view(), name="corrections"),
    path("sifs/<int:pk>/", sifs.SifPage.as_view(), name="sif"),
    path("sifs/<int:pk>/recalculate/", sifs.recalculate, name="sif-recalculate"),
    path("sifs/<int:pk>/what-if/", what_if.what_if, name="sif-what-if"),
    path("sifs/runs/<int:pk>/", sifs.run_page, name="run"),
    path("sifs/runs/<int:pk>/<slug:name>.svg", files.plot, name="run-plot"),
    path("sifs/runs/<int:pk>/fault-tree/", sifs.fault_tree, name="run-fault-tree"),
    path("sifs/runs/<int:pk>/fault-tree.xml", files.open_psa, name="run-open-psa"),
    path("sifs/runs/<int:pk>/document.json", files.document, name="run-document"),
    path("", include("calculations.library_pages.urls")),
]
