from sildata.library.models.equipment import EquipmentType
from sildata.library.models.policy import Policy
from sildata.library.models.records import Record, Revision
from sildata.library.models.sources import Attachment, Source

__all__ = ["Attachment", "EquipmentType", "Policy", "Record", "Revision", "Source"]
