"""The maintenance systems whose lists are read as they come."""

from typing import TYPE_CHECKING

from sildata.exchange.columns import Column
from sildata.exchange.tables.maintenance_list import MaintenanceList

if TYPE_CHECKING:
    from sildata.exchange.layout import Place


class SapNotifications(MaintenanceList):
    name = "sap_pm"
    title = "SAP PM notifications"
    about = "A notification list, such as IW29 or IW69 gives."
    also_called = ("iw28", "iw29", "iw69", "notifications")
    cancelled = {"DLFL", "LÖVM"}
    headers = {
        "reference": ("Notification", "Notifictn", "Notification no", "QMNUM", "Meldung"),
        "location": ("Functional Loc.", "Functional location", "Funct. location", "TPLNR", "Techn. Platz"),
        "asset": ("Equipment", "EQUNR"),
        "description": ("Description", "Short text", "QMTXT", "Beschreibung"),
        "date": ("Malfunct. start", "Malfunction start", "AUSVN", "Störungsbeginn"),
        "reported": ("Notif.date", "Notification date", "QMDAT", "Meldungsdatum"),
        "restored": ("Malfunct.end", "Malfunction end", "AUSBS", "Störungsende"),
        "failure_mode": ("Damage Code", "FECOD"),
        "mode_text": ("Prob. code text", "Damage code text"),
        "status": ("System status", "STTXT"),
    }

    def prefer(self, column: Column, places: "list[Place]", found: "list[Place]") -> "list[Place]":
        """SAP also heads the name of a location or equipment "Description", in the column after it."""
        objects = {place.index for place in found if place.column.name in ("location", "asset")}
        return [p for p in places if p.index - 1 not in objects] if column.name == "description" else []


class MaximoWorkOrders(MaintenanceList):
    name = "maximo"
    title = "Maximo work orders"
    about = "A list of corrective work orders."
    also_called = ("work orders", "workorder")
    cancelled = {"CAN"}
    planned = {"PM", "CAL"}
    headers = {
        "reference": ("WONUM", "Work order"),
        "location": ("LOCATION",),
        "asset": ("ASSETNUM", "Asset"),
        "description": ("DESCRIPTION",),
        "date": ("FAILDATE", "Failed date"),
        "reported": ("REPORTDATE", "Reported date"),
        "restored": ("ACTFINISH", "Actual finish"),
        "failure_mode": ("PROBLEMCODE",),
        "status": ("STATUS",),
        "work_type": ("WORKTYPE",),
    }


TABLES = [SapNotifications(), MaximoWorkOrders()]
