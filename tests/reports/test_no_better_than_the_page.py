"""A report that judges one side of a SIF still says where its page shows a worse one."""

from datetime import timedelta

from django.utils import timezone

from sildata.operations.models import Bypass
from sildata.plant.models import Tag
from tests import builders
from tests.reports.making import draft, pages
from tests.reports.odd_text import period


def put_in_service():
    return builders.save(Tag.objects.get(), in_service=period()["since"])


def test_a_sound_design_that_is_bypassed_now_is_not_reported_as_sound_alone(sif):
    builders.save(Bypass(), tag=put_in_service(), start=timezone.now() - timedelta(days=2), reason="Sticks")
    heading = f"As operated on {timezone.localdate()}"
    first, _, conclusion, *_ = pages(draft(sif=sif))
    assert all("Meets its target" in text and f"{heading}: defeated" in text for text in (first, conclusion))
    assert "Chance within limit" in first
    first, *rest = pages(draft(kind="plant", plant=sif.plant))
    assert f"{heading} Defeated: SIF-1." in first and f"{heading}: defeated" in " ".join(rest)


def test_a_sif_within_its_limit_as_operated_is_still_said_to_miss_its_target_by_design(sif):
    put_in_service()
    builders.make_record(systematic_capability=1)
    builders.save(builders.make_source(), caveat="From a draft manual.")
    first, *rest = pages(draft(kind="follow_up", plant=sif.plant, **period()))
    assert "Not shown to meet the target even as designed: SIF-1." in first
    assert "REC: From a draft manual." in first
    assert "Within its limit Design: misses target" in " ".join(rest)
