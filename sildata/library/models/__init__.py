from sildata.library.models.records import EquipmentType, Record, Revision
from sildata.library.models.sources import Source

__all__ = ["EquipmentType", "Record", "Revision", "Source"]
