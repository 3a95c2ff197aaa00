from django.urls import path

from reports.views import checking, dossier, earlier, edits, follow_up, panels, reports

urlpatterns = [
    path("reports/", reports.ReportList.as_view(), name="reports"),
    path("reports/<int:pk>/", reports.ReportPage.as_view(), name="report"),
    path("reports/<int:pk>/pdf/", reports.download, name="report-pdf"),
    path("reports/<int:pk>/check/", reports.act, {"step": "check"}, name="report-check"),
    path("reports/<int:pk>/approve/", reports.act, {"step": "approve"}, name="report-approve"),
    path("reports/<int:pk>/again/", reports.again, name="report-again"),
    path("reports/dossier/", dossier.NewDossier.as_view(), name="dossier-new"),
    path("reports/follow-up/", follow_up.new_report, name="follow-up-report"),
    path("reports/check-file/", checking.CheckFile.as_view(), name="report-check-file"),
    path("reports/letterhead/", edits.LetterheadEdit.as_view(), name="letterhead"),
    path("sifs/<int:pk>/reports/", panels.refresh, {"kind": "sif"}, name="sif-reports"),
    path("plants/<int:pk>/reports/", panels.refresh, {"kind": "plant"}, name="plant-reports"),
    path("sifs/<int:owner>/report-text/", edits.SifTextEdit.as_view(), name="sif-report-text"),
    path("plants/<int:owner>/report-text/", edits.PlantTextEdit.as_view(), name="plant-report-text"),
    path("plants/<int:pk>/earlier/", earlier.plant_as_it_stood, name="plant-earlier"),
]
