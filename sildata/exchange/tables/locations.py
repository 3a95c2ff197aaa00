"""Which tag a maintenance system's location is."""

import re
from collections import defaultdict
from collections.abc import Mapping

from sildata.exchange.choices import SKIP, Undecided
from sildata.exchange.links import Finder
from sildata.plant.models import Tag


class Locations:
    """A location is a tag's name, alone or behind its plant's code. Any other prefix is asked about."""

    def __init__(self, find: Finder) -> None:
        self.tags: dict[str, dict[str, Tag]] = defaultdict(dict)
        self.plants = find.editable_plants()
        for code, plant in self.plants.items():
            for name, tag in find.known(Tag, plant).items():
                tag.plant = plant
                self.tags[name.casefold()][code] = tag

    def tag_at(self, location: str, answers: Mapping[str, str]) -> Tag | None:
        """None for equipment that is not ours. Raises Undecided."""
        chosen = answers.get("plant")
        if chosen and chosen not in self.plants:
            raise ValueError(f"There is no plant “{chosen}” that you can import into.")
        for cut in (0, *(match.end() for match in re.finditer(r"[-/._ ]+", location))):
            prefix, by_plant = location[:cut].rstrip("-/._ "), self.tags.get(location[cut:].casefold())
            if not by_plant:
                continue
            if named := next((code for code in self.plants if code.casefold() == prefix.casefold()), None):
                return by_plant.get(named) if chosen in (None, named) else None
            if prefix:
                key, text = (
                    f"prefix:{prefix}",
                    f"“{location}” ends in one of your tags. Is “{prefix}” its plant?",
                )
                if key not in answers:
                    options = {code: f"Yes: plant {code}" for code in by_plant}
                    raise Undecided(key, text, options | {SKIP: "No: this is other equipment"})
                return by_plant.get(answers[key])
            if chosen or len(by_plant) == 1:
                return by_plant.get(chosen or next(iter(by_plant)))
            text = f"Several plants have a tag {location}. Which plant is this list for?"
            raise Undecided("plant", text, {code: code for code in by_plant})
        return None
