"""The cells of a voting group."""

import re
from typing import Any

from calculations.engine import parse_vote
from sildata.exchange.cells.kinds import Kind, Setting

VOTE = re.compile(r"([1-9]\d?)\s*-?(?:[o0]{2}|out[ -]?of|of)-?\s*([1-9]\d?)\s*(d?)")
# A name that holds a separator stands in quotation marks.
MEMBER = re.compile(r'\s*(?:"((?:[^"]|"")+)"|([^,;+\n]*?))[^\S\n]*([,;+\n]|\Z)')


class Voting(Kind):
    hint = "Such as 1oo1, 1oo2, 2oo3, 1oo1D, 1oo2D or series."

    def read(self, text: str, at: Setting) -> str:
        match = VOTE.fullmatch(text.lower())
        return str(parse_vote(f"{match[1]}oo{match[2]}{match[3].upper()}" if match else text.lower()))


class Members(Kind):
    hint = "Channels between commas; + joins the tags of one channel: PT-1 + IS-1, PT-2 + IS-2."

    def read(self, text: str, at: Setting) -> tuple[tuple[str, ...], ...]:
        channels: list[list[str]] = [[]]
        for quoted, plain, separator in (match.groups() for match in MEMBER.finditer(text)):
            if not (quoted or plain):
                raise ValueError(f"“{text}” has a comma or + with no name beside it.")
            channels[-1].append(quoted.replace('""', '"') if quoted else plain)
            if not separator:
                break
            if separator != "+":
                channels.append([])
        return tuple(map(tuple, channels))

    def write(self, value: Any) -> str:
        return ", ".join(" + ".join(map(_quoted, channel)) for channel in value)


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if re.search(r'[,;+\n]|^"', name) else name
