from reports.models.letterhead import Letterhead, Logo
from reports.models.reports import Report, ReportFile, Status
from reports.models.texts import PlantText, SifText, Text

__all__ = ["Letterhead", "Logo", "PlantText", "Report", "ReportFile", "SifText", "Status", "Text"]
