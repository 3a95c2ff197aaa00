from sildata.plant.models.plants import Plant, PlantRole
from sildata.plant.models.sifs import Group, Member, Sif
from sildata.plant.models.tags import EquipmentGroup, Tag

__all__ = ["EquipmentGroup", "Group", "Member", "Plant", "PlantRole", "Sif", "Tag"]
