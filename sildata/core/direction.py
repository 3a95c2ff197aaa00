"""Keeps users' right-to-left text, and direction marks in it, from reordering the sentence around it.

It works on finished HTML, because names also stand inside stored sentences, such as a run's warnings.
"""

import re
import unicodedata
from html import escape, unescape

# Embeddings, overrides, isolates and right-to-left marks. They have no shape, and act beyond their own text.
_MARKS = "\u061c\u200f\u202a-\u202e\u2066-\u2069"
_RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
_MARK, _AFFECTED = re.compile(f"[{_MARKS}]"), re.compile(f"[{_MARKS}{_RTL}]")

# Our own sentences have small Latin letters or these signs, so a user's text ends before them.
_OURS = r"a-z;·\n\[\]×=+≤≥→"
_BRACKETS = rf"\([^{_OURS}()]{{0,200}}\)"
_BETWEEN = rf"(?:[^{_OURS}(){_RTL}]|{_BRACKETS}){{0,40}}"
_NUMBER = r"(?:[ _/-]?[0-9]+[A-Z]?)?(?:[_/-][0-9A-Z]+)*(?![\w%]|[.,][0-9])"
_RUN = re.compile(rf"([{_RTL}](?:{_BETWEEN}[{_RTL}])*(?:{_NUMBER})?)")
_HAS_OURS = re.compile(f"[{_OURS}]")

_TOKEN = re.compile(
    r"""<!--.*?-->
    | <(?P<raw>textarea|script|style)\b.*?</(?P=raw)>
    | (?P<tag><(?P<closing>/?)(?P<name>[^\s/>]*)(?:"[^"]*"|'[^']*'|[^'">])*>)(?P<text>[^<]*)""",
    re.DOTALL | re.VERBOSE,
)
# A <bdi> is not allowed inside these.
_TEXT_ONLY = {"title", "option", "svg"}


def without_marks(text: str) -> str:
    return _MARK.sub("", text)


def is_right_to_left(text: str) -> bool:
    """By its first letter, as HTML's dir="auto" decides."""
    classes = map(unicodedata.bidirectional, without_marks(text))
    return next((each for each in classes if each in ("L", "R", "AL")), "L") != "L"


def isolate(html: str) -> str:
    """Puts right-to-left text in <bdi> and drops direction marks. Attributes and form values stay whole.

    An element that holds a user's text alone should have dir="auto": it then takes one direction as a whole.
    """
    if not _AFFECTED.search(html):
        return html
    text_only = 0

    def replace(token: re.Match[str]) -> str:
        nonlocal text_only
        tag, text = token["tag"], token["text"]
        if token["name"] in _TEXT_ONLY:
            text_only += -1 if token["closing"] else 1
        if not (text and _AFFECTED.search(text)):
            return token[0]
        text = without_marks(text)
        if text_only or ' dir="rtl"' in tag:
            return tag + text
        if ' dir="auto"' in tag and is_right_to_left(unescape(text)):
            # WeasyPrint does not know "auto".
            return tag.replace(' dir="auto"', ' dir="rtl"') + text
        return tag + _with_bdi(unescape(text))

    return _TOKEN.sub(replace, html)


def _with_bdi(text: str) -> str:
    core = text.strip()
    whole = is_right_to_left(core) and not _HAS_OURS.search(core) and core[0].isalnum()
    parts = text.partition(core) if whole else _RUN.split(text)
    return "".join(
        f'<bdi dir="rtl">{escape(part)}</bdi>' if index % 2 else escape(part)
        for index, part in enumerate(parts)
    )
