from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to "not found", or nothing."""
    by_case = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_case, n=1)
    return f" Did you mean “{by_case[nearest[0]]}”?" if nearest else ""
