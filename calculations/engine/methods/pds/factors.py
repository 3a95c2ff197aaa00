"""The configuration factor C_MooN."""

from ...beta_scaling import multiplier
from ...errors import MethodNotApplicable
from ...model import Group, Sif
from ...vote import Vote


def c_moon(sif: Sif, group: Group, m: int, n: int) -> float:
    """A company's own table comes first. `group` is the one that needs the factor."""
    vote = Vote(m, n)
    factor = dict(sif.beta_table).get(str(vote)) or multiplier(vote, "pds")
    if factor is None:
        raise MethodNotApplicable(
            f"{group.name} needs the factor C_{vote}, and the PDS table ends at six channels. "
            "A company's own β table can supply it."
        )
    return factor
