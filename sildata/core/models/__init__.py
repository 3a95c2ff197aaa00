from sildata.core.models.base import AppendOnly, Editable, Logged
from sildata.core.models.log import Change, ChangeSet, Via
from sildata.core.models.users import ApiToken, Role, User

__all__ = ["ApiToken", "AppendOnly", "Change", "ChangeSet", "Editable", "Logged", "Role", "User", "Via"]
