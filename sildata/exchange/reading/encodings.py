"""Which characters a text file's bytes stand for."""

import codecs
import re
from pathlib import Path

from sildata.exchange.choices import Undecided
from sildata.exchange.reading.sheets import Unreadable

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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
WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
BLOCK = 1 << 20


def encoding_of(path: Path, chosen: str) -> tuple[str, str]:
    """The codec, and a note if it had to be inferred. What the file itself shows overrides `chosen`."""
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, codec in MARKS.items():
        if start.startswith(mark):
            return codec, ""
    if b"\0" in start:
        for codec, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if high_bytes.count(0) > len(high_bytes) / 2 and start.count(0) < len(start) * 0.6:
                return codec, ""
        raise Unreadable("This is not a table. Save it as an Excel workbook (.xlsx) or as CSV.")
    if _is_utf8(path):
        return "utf-8", ""
    if chosen:
        try:
            "".encode(chosen)
        except LookupError:
            raise Unreadable(f"“{chosen}” is not a known encoding. Try cp1252, for example.") from None
        return chosen, ""
    return _code_page(path)


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with path.open("rb") as file:
            while block := file.read(BLOCK):
                decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(path: Path) -> tuple[str, str]:
    words: dict[bytes, int] = {}
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if not line.isascii() and len(words) < 500:
                for word in WORD.findall(line):
                    if not word.isascii():
                        words.setdefault(word, number)
    readings: dict[tuple[str, ...], str] = {}
    for codec in CODE_PAGES:
        try:
            readings.setdefault(tuple(word.decode(codec) for word in words), codec)
        except UnicodeDecodeError:
            continue
    fitting = [reading for reading, codec in readings.items() if _fits(reading, codec)]
    if len(fitting) == 1:
        codec = readings[fitting[0]]
        return codec, f"Read as {CODE_PAGES[codec]} text ({codec}): {_sample(fitting[0])}."
    ranked = sorted(readings, key=lambda reading: reading not in fitting)
    raise Undecided(
        "encoding",
        f"The file is not UTF-8 and does not say which encoding it uses (see line {min(words.values())}). "
        "Which of these is spelled correctly?",
        {readings[r]: f"{_sample(r)} ({CODE_PAGES[readings[r]]})" for r in ranked},
    )


def _fits(words: tuple[str, ...], codec: str) -> bool:
    letters = {c for word in words for c in word.lower() if not c.isascii()} - SIGNS
    if not any(letters <= set(alphabet) for alphabet in ALPHABETS.get(codec, [])):
        return False
    spelled = [word for word in words if letters & set(word.lower())]
    if any(re.search(r"[^\W\d_²³][²³±½¼¾«»£§®©][^\W\d_]", word) for word in words):
        return False
    if codec in ("cp1251", "cp1253"):
        return all(len(word) > 1 and not re.search("[A-Za-z]", word) for word in spelled[:1]) and not any(
            re.search("[A-Za-z]", word) for word in spelled
        )
    return all(len(word) < 3 or re.search("[A-Za-z]", word) for word in spelled)


def _sample(words: tuple[str, ...]) -> str:
    return ", ".join(f"“{word[:30]}”" for word in words[:3])
