"""What a backup says about itself. Every later release must read this format."""

import json
import re
from dataclasses import asdict, dataclass
from typing import Self

from sildata import __version__

FORMAT, FORMAT_VERSION = "sildata backup", 1


class BackupError(Exception):
    """Why a backup cannot be made or restored, in words for the user."""


@dataclass(frozen=True)
class Table:
    model: str
    columns: list[str]
    rows: int
    # The highest id ever given out. The change log still names deleted objects by theirs.
    last_id: int | None

    @property
    def member(self) -> str:
        return rows_member(self.model)


@dataclass(frozen=True)
class Manifest:
    sildata_version: str
    created_at: str
    database: str
    migrations: list[str]
    tables: list[Table]
    sha256: dict[str, str]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)

    def dump(self) -> bytes:
        return json.dumps(
            {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(self)}, indent=1
        ).encode()

    @classmethod
    def parse(cls, text: bytes) -> Self:
        try:
            found = json.loads(text)
            if found["format"] != FORMAT:
                raise ValueError
            version = found["sildata_version"]
            if found["format_version"] > FORMAT_VERSION or _release(version) > _release(__version__):
                raise BackupError(
                    f"It was made by sildata {version}, which is newer than this sildata {__version__}. "
                    "Upgrade sildata first."
                )
            tables = [Table(**table) for table in found["tables"]]
            migrations, digests = list(map(str, found["migrations"])), dict(found["sha256"])
            return cls(version, found["created_at"], found["database"], migrations, tables, digests)
        except (ValueError, KeyError, TypeError):
            raise BackupError("It is not a sildata backup: its manifest is of another kind.") from None


def rows_member(model: str) -> str:
    return f"tables/{model}.jsonl"


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
