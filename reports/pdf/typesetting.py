"""Makes any text safe to print. A letter that no font has would make the file invalid as PDF/A."""

import re
import unicodedata
from html import escape
from logging import LogRecord

from weasyprint import LOGGER, Document

from reports.pdf.layout import lay_out, write
from sildata.core.direction import isolate

STAND_IN = "□"
MOST_NAMED = 5
# Control characters and line separators, which neither a font nor the XML of the metadata can hold.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")


class Typesetter:
    """Lays out the parts of one report, and remembers the letters that it could not print."""

    def __init__(self) -> None:
        self.missing: set[str] = set()
        self._tried: set[str] = set()

    def lay_out(self, html: str) -> Document:
        return lay_out(self.prepare(html))

    def prepare(self, html: str) -> str:
        # The head becomes metadata, which needs no font.
        head, start, body = isolate(_CONTROLS.sub(" ", html)).partition("<body>")
        if new := set(_NOT_ASCII.findall(body)) - self._tried:
            self._tried |= new
            self.missing |= _without_font(new)
        return head + start + body.translate(dict.fromkeys(map(ord, self.missing), STAND_IN))

    def warnings(self) -> list[str]:
        if not self.missing:
            return []
        names = [f"U+{ord(each):04X} {unicodedata.name(each, '')}".strip() for each in sorted(self.missing)]
        more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
        return [
            f"Some characters are printed as {STAND_IN}, because no font on the machine that made this PDF "
            f"has them: {', '.join(names[:MOST_NAMED])}{more}. Change the text, or have a font with these "
            "characters installed and sildata restarted. Then make a new draft."
        ]


def _without_font(letters: set[str]) -> set[str]:
    """Found by a trial print, since Pango chooses among the machine's fonts as it draws."""
    # Each follows a plain letter: marks and spaces take the font of what stands before them.
    text = escape(" ".join(f"x{letter}" for letter in sorted(letters)))
    trial = lay_out(f"<p>{text}</p><p><strong>{text}</strong></p>")
    LOGGER.addFilter(_silence)
    try:
        write(trial)
    finally:
        LOGGER.removeFilter(_silence)
    missing = {chr(code) for font in trial.fonts.values() for code in font.missing}
    # Some, such as the Thai vowel AM, are drawn in parts and reported by their parts.
    return {
        each for each in letters if each in missing or missing >= set(unicodedata.normalize("NFKD", each))
    }


def _silence(record: LogRecord) -> bool:
    return False
