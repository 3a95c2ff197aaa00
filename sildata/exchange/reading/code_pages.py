"""Tells the code page of text that is not Unicode, or asks. The reading is always shown to the user."""

import re
from collections.abc import Mapping
from pathlib import Path

from sildata.exchange.choices import Undecided
from sildata.exchange.reading.sheets import Unreadable

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
}
# The letters beyond a to z of each language. A table has too few for statistics, but they must fit one.
ALPHABETS = {
    "cp1252": ["äöüßé", "æøåéü", "åäöé", "àâçéèêëîïôùûœ", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıöşüi̇"],
    "cp1251": ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"],
    "cp1253": ["αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ"],
}
SIGNS = set("°±µ×·–—‘’“”„«»…€£§®™©½¼¾²³\xa0")
# The second byte of an East Asian character may be any from @ on.
WORD = re.compile(rb"[@-\xff]+")
MOST_WORDS = 500

Words = tuple[str, ...]


def code_page(path: Path) -> tuple[str, str]:
    """The codec, and a note that shows how it reads."""
    words = _words(path)
    strays = [line for word, line in words.items() if not _decoded([word], "utf-8")]
    if len(strays) * 2 <= len(words):
        raise Unreadable(f"The file is UTF-8, but line {min(strays, default=1)} has a damaged character.")
    readings: dict[Words, str] = {}
    for codec in CODE_PAGES:
        if reading := _decoded(words, codec):
            readings.setdefault(reading, codec)
    fitting = [reading for reading, codec in readings.items() if _fits(reading, ALPHABETS.get(codec, []))]
    western = next((reading for reading, codec in readings.items() if codec == "cp1252"), None)
    if not fitting and western and _fits(western, ["".join(ALPHABETS["cp1252"])]):
        fitting = [western]
    if len(fitting) == 1 or western in fitting:
        codec = readings[fitting[0]]
        rivals = "".join(f" If that should be {_sample(r)}, choose {readings[r]}." for r in fitting[1:])
        return codec, f"Read as {CODE_PAGES[codec]} text ({codec}): {_sample(fitting[0])}.{rivals}"
    ranked = sorted(readings, key=lambda reading: reading not in fitting)
    raise Undecided(
        "encoding",
        f"The file is not UTF-8 and does not say which encoding it uses (see line {min(words.values())}). "
        "Which of these is spelled correctly?",
        {readings[r]: f"{_sample(r)} ({CODE_PAGES[readings[r]]})" for r in ranked},
    )


def _words(path: Path) -> dict[bytes, int]:
    """Those that are not ASCII, each with its first line."""
    words: dict[bytes, int] = {}
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            for word in () if line.isascii() else WORD.findall(line):
                if not word.isascii():
                    words.setdefault(word, number)
            if len(words) > MOST_WORDS:
                break
    return words


def _decoded(words: Mapping[bytes, int] | list[bytes], codec: str) -> Words | None:
    try:
        return tuple(word.decode(codec) for word in words)
    except UnicodeDecodeError:
        return None


def _fits(words: Words, alphabets: list[str]) -> bool:
    letters = {c for word in words for c in word.lower() if not c.isascii()} - SIGNS
    if not any(letters <= set(alphabet) for alphabet in alphabets):
        return False
    return all(_is_wordlike(part) for word in words for part in re.split(r"[\xa0–—‘’@\[-`{-~]", word))


def _is_wordlike(word: str) -> bool:
    if re.search(r"(?<![mnt])[²³]|\w[±½¼¾«»£§®©·]\w", word):
        return False
    plain, other = re.search("[A-Za-z]", word), [c for c in word if not c.isascii() and c not in SIGNS]
    if not other:
        return True
    if max(other) < "\u0370":
        return bool(plain) or len(word) < 3
    # Cyrillic or Greek. A Greek word in lower case has its accent, and ends in ς rather than σ.
    greek = max(other) < "\u0400" and len(word) > 3 and not word.isupper()
    unaccented = greek and not (re.search("[άέήίόύώ]", word.lower()) and not re.search("ς.|σ$", word))
    return not (plain or unaccented) and (word.islower() or word.isupper() or word.istitle())


def _sample(words: Words) -> str:
    return ", ".join(f"“{word[:30]}”" for word in words[:3])
