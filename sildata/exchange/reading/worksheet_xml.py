"""What openpyxl's streaming reader does not tell about a worksheet."""

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field

from sildata.exchange import limits

MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
HIDDEN = re.compile(rb'[<:](row|col) [^>]*hidden="(?:1|true)"')


@dataclass
class Survey:
    # Counted, since the sheet's own statement is often wrong.
    rows: int = 0
    has_formulas: bool = False
    hides_cells: bool = False
    # Cells merged downwards. By their first row: {column index: last row}.
    merges: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))


def survey(archive: zipfile.ZipFile, part: str) -> Survey:
    from openpyxl.utils import column_index_from_string

    found, tail = Survey(), b""
    with archive.open(part) as xml:
        while block := xml.read(limits.MB):
            found.rows += block.count(b"</row>") + block.count(b":row>")
            text, tail = tail + block, block[-200:]
            found.has_formulas = found.has_formulas or bool(re.search(rb"[<:]f[ >/]", text))
            found.hides_cells = found.hides_cells or (b"hidden=" in text and bool(HIDDEN.search(text)))
            for column, first, last in MERGE.findall(text):
                if first != last:
                    found.merges[int(first)][column_index_from_string(column.decode()) - 1] = int(last)
    return found
