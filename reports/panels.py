from reports.views.panels import SUBJECTS, reports_of
from sildata.core.panels import panel

for page in SUBJECTS:
    panel(f"{page}-actions", "reports/action.html")(reports_of)
    panel(page, "reports/panel.html", order=80)(reports_of)
