from django.urls import path

from sildata.plant.risk import views

NEW = "sifs/<int:sif>/assessments/new/"

urlpatterns = [
    path(NEW, views.choose_kind, name="assessment-choose"),
    path(f"{NEW}<slug:kind>/", views.AssessmentEdit.as_view(), name="assessment-new"),
    path(f"{NEW}<slug:kind>/<int:criterion>/", views.AssessmentEdit.as_view(), name="assessment-new"),
    path("sifs/assessments/<int:pk>/", views.assessment_page, name="assessment"),
    path("sifs/assessments/<int:pk>/edit/", views.AssessmentEdit.as_view(), name="assessment-edit"),
    path("sifs/assessments/<int:pk>/cause/", views.CauseEdit.as_view(), name="assessment-cause"),
    path("risk-criteria/", views.criteria_page, name="risk-criteria"),
    path("risk-criteria/graphs/new/", views.RiskGraphEdit.as_view(), name="risk-graph-new"),
    path("risk-criteria/graphs/<int:pk>/", views.RiskGraphEdit.as_view(), name="risk-graph-edit"),
    path("risk-criteria/matrices/new/", views.RiskMatrixEdit.as_view(), name="risk-matrix-new"),
    path("risk-criteria/matrices/<int:pk>/", views.RiskMatrixEdit.as_view(), name="risk-matrix-edit"),
    path("risk-criteria/events/new/", views.TypicalEventEdit.as_view(), name="typical-event-new"),
    path("risk-criteria/events/<int:pk>/", views.TypicalEventEdit.as_view(), name="typical-event-edit"),
]
