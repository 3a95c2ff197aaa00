from reports.views import follow_up
from reports.views.panels import SUBJECTS, reports_of
from sildata.core.panels import panel

for page in SUBJECTS:
    panel(f"{page}-actions", "reports/action.html")(reports_of)
    panel(page, "reports/panel.html", order=80)(reports_of)

panel("follow-up-actions", "reports/follow_up_action.html")(follow_up.action)
