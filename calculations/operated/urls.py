from django.urls import path

from calculations.operated.views import groups, overview, sifs

urlpatterns = [
    path("follow-up/", overview.Dashboard.as_view(), name="follow-up"),
    path(
        "follow-up/summary/",
        overview.Dashboard.as_view(template_name="operated/summary.html"),
        name="follow-up-summary",
    ),
    path("follow-up/digest/", overview.DigestEdit.as_view(), name="follow-up-digest"),
    path("follow-up/sifs/", overview.OperatedList.as_view(), name="operated-list"),
    path("follow-up/groups/<int:pk>/<slug:name>.svg", groups.plot, name="equipment-group-plot"),
    path("follow-up/records/<int:pk>/", groups.company_record, name="company-record"),
    path("sifs/<int:pk>/operated/", sifs.panel, name="sif-operated"),
    path("sifs/<int:pk>/operated/updated/", sifs.with_updated_rates, name="sif-operated-updated"),
    path("sifs/<int:pk>/operated/curve.svg", sifs.curve, name="sif-operated-curve"),
]
