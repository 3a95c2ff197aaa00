"""`icontains` for every alphabet, alike on SQLite and PostgreSQL.

Django's own leaves letter case to the database, and SQLite, like PostgreSQL with the C locale, knows only
A to Z. Here each letter of the word is spelled out in all its forms, so stored rows need no folded copy.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from django.db import models
from django.db.backends.signals import connection_created
from django.db.models import lookups

# The forms of each letter of a word: [("k", "K"), ("æ", "Æ")].
Letters = list[tuple[str, ...]]

# What `casefold` does not join, or joins only as a whole text. The I's are those of Turkish.
SAME_LETTER = (("i", "I", "ı", "İ"), ("ss", "sS", "Ss", "SS", "ß", "ẞ"))
# Beyond this, Unicode has no letter with a case.
LAST_CASED = 0x1F000
# A longer word is found by its start, since PostgreSQL limits the size of a pattern.
LONGEST_WORD = 200


def install() -> None:
    for field in (models.CharField, models.TextField, models.JSONField):
        field.register_lookup(IContains)
    connection_created.connect(_add_sqlite_function)


class IContains(lookups.IContains):
    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        if not self.rhs_is_direct_value():
            return self.as_sql(compiler, connection)
        column, params = compiler.compile(self.lhs)
        letters = self._letters(lambda form: json.dumps(form, ensure_ascii=False)[1:-1])
        # The LIKE only saves time.
        rough = "".join(_like(forms, connection.ops.prep_for_like_query) for forms in letters)
        return (
            f"(UPPER(({column})::text) LIKE UPPER(%s) AND ({column})::text ~ %s)",
            (*params, f"%{rough}%", *params, _regex(letters)),
        )

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        """SQLite runs a regular expression in Python, so a LIKE first sorts out rows that cannot match."""
        if not self.rhs_is_direct_value():
            return self.as_sql(compiler, connection)
        column, params = compiler.compile(self.lhs)
        like, quote = rf"{column} LIKE %s ESCAPE '\'", connection.ops.prep_for_like_query
        # Django stores JSON in ASCII, with æ as \u00e6.
        stored = self._letters(lambda form: json.dumps(form)[1:-1])
        rough = "".join(_like(forms, quote) for forms in stored)
        exact = "".join(quote(forms[0]) for forms in stored)
        if self._in_json:
            beyond_ascii, matches = rf"instr({column}, '\u')", f"json_regexp(%s, {column})"
        else:
            beyond_ascii, matches = (
                f"length({column}) < length(CAST({column} AS BLOB))",
                f"regexp(%s, {column})",
            )
        regex = _regex(self._letters(lambda form: json.dumps(form, ensure_ascii=False)[1:-1]))
        return (
            f"({like} AND CASE WHEN {beyond_ascii} THEN {matches} ELSE {like} END)",
            (
                *params,
                f"%{rough}%",
                *params * beyond_ascii.count(column),
                regex,
                *params,
                *params,
                f"%{exact}%",
            ),
        )

    @property
    def _in_json(self) -> bool:
        return isinstance(self.lhs.output_field, models.JSONField)

    def _letters(self, as_json: Callable[[str], str]) -> Letters:
        word = unicodedata.normalize("NFC", str(self.rhs))[:LONGEST_WORD]
        letters = [_forms(letter) for letter in re.findall(r"[sS]{2}|.", word, re.DOTALL)]
        return [tuple(map(as_json, forms)) for forms in letters] if self._in_json else letters


def _forms(letter: str) -> tuple[str, ...]:
    """In every case, with an accent as part of the letter or as a character of its own."""
    if same := next((forms for forms in SAME_LETTER if letter in forms), None):
        return same
    cases = [letter.lower(), letter.upper()] if letter.isascii() else _by_case().get(letter.casefold(), [])
    forms = [letter, *cases]
    return tuple(dict.fromkeys([*forms, *(unicodedata.normalize("NFD", form) for form in forms)]))


@cache
def _by_case() -> dict[str, list[str]]:
    letters = defaultdict(list)
    for letter in map(chr, range(LAST_CASED)):
        if letter.lower() != letter.upper():
            letters[letter.casefold()].append(letter)
    return dict(letters)


def _regex(letters: Letters) -> str:
    """In the syntax that Python and PostgreSQL share."""
    return "".join(f"(?:{'|'.join(map(re.escape, forms))})" for forms in letters)


def _like(forms: tuple[str, ...], quote: Callable[[str], str]) -> str:
    """A piece of a LIKE pattern that matches at least these forms of a letter."""
    if all(form.isascii() for form in forms) and len({form.lower() for form in forms}) == 1:
        return quote(forms[0])
    lengths = {len(form) for form in forms}
    return "_" * min(lengths) + ("%" if len(lengths) > 1 else "")


def _add_sqlite_function(connection: Any, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("json_regexp", 2, _json_regexp, deterministic=True)


def _json_regexp(pattern: str, stored: str) -> bool:
    return re.search(pattern, json.dumps(json.loads(stored), ensure_ascii=False)) is not None
