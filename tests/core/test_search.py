"""Every search finds text in any alphabet and case. These hold on PostgreSQL with the C locale too."""

import random

import pytest

from sildata.core.editing import editing
from sildata.core.models import Change, ChangeSet, Via
from sildata.plant.models import Tag
from tests import builders
from tests.pages import text

pytestmark = pytest.mark.django_db


def found(stored, word):
    """Whether the word is found in a text column, and in the log's JSON."""
    change_set = ChangeSet.objects.create(via=Via.SYSTEM)
    change = Change.objects.create(
        change_set=change_set,
        kind="core.user",
        object_id=1,
        created=False,
        label=stored,
        values={"#": [stored]},
    )
    same = Change.objects.filter(pk=change.pk)
    return same.filter(label__icontains=word).exists(), same.filter(values__icontains=word).exists()


@pytest.mark.parametrize(
    ("stored", "word"),
    [
        ("Aker Kværner", "Kværner"),
        ("Aker Kværner", "KVÆRNER"),
        ("ØSTFOLD", "østfold"),
        ("Датчик давления", "ДАВЛЕНИЯ"),
        ("ΑΙΣΘΗΤΗΡΑΣ", "αισθητηρας"),
        ("Meßstelle", "MESSSTELLE"),
        ("MESSSTELLE", "meßstelle"),
        ("İzmir", "izmir"),
        ("BASINÇ", "basınç"),
        ("圧力伝送器", "伝送"),
        ("A\u030asgard", "åsgard"),
        ("Åsgard", "a\u030asgard"),
        ("leak 💧 seen", "💧"),
        ('Valve 6" (50%) a_b', '6"'),
        ("Ø (50%)", "(50%)"),
        (r"C:\users\æ", r"c:\USERS"),
    ],
)
def test_a_word_is_found_in_any_case_and_spelling(stored, word):
    assert found(stored, word) == (True, True)


@pytest.mark.parametrize(
    ("stored", "word"),
    [
        ("Kværner", "Kvørner"),
        ("Kvarner", "Kværner"),
        ("pressure", "preßre"),
        ("pump", "pimp"),
        # JSON can write this apostrophe as \u2019.
        ("the maker’s", "2019"),
        ("a-b", "a_b"),
        ("æ-b", "æ_b"),
        ("æb", "æ%"),
        ("æb", "."),
    ],
)
def test_no_other_text_is_found(stored, word):
    assert found(stored, word) == (False, False)


def test_the_search_agrees_with_pythons_case_folding():
    chance = random.Random(1)
    for _ in range(150):
        stored, word = ("".join(chance.choices('aAæÆσΣςяЯ%_.["', k=size)) for size in (12, 2))
        assert found(stored, word)[0] == (word.casefold() in stored.casefold()), (stored, word)


def test_lists_and_the_log_find_labels_values_reasons_and_users(login, api):
    tag, other = builders.make_tags(["PT-Ø1", "PT-2"])
    with editing(builders.make_user("Åse", "engineer"), Via.PAGE, "Før sommeren") as editor:
        editor.save(tag, {"description": "Made by Kværner"})
    page, client = login("viewer"), api("viewer")
    for word in ("KVÆRNER", "FØR", "åse", "pt-ø1 kværner"):
        [entry] = client.get("/api/v1/changes/", {"q": word}).json()["results"]
        assert entry["values"] == {"description": [None, "Made by Kværner"]}
        assert "Made by Kværner" in text(page.get("/changes/", {"q": word}))
    for word in ("KVÆRNER", "pt-ø"):
        assert [row["id"] for row in client.get("/api/v1/tags/", {"q": word}).json()["results"]] == [tag.pk]
        assert other.name not in (listed := text(page.get("/tags/", {"q": word}))) and tag.name in listed
    assert not Tag.objects.filter(name__icontains="ß" * 5000).exists()
