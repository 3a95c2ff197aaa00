from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

from sildata.core.editing import editing
from sildata.core.models import Via
from sildata.library import services
from sildata.library.models import Record
from tests.builders import make_source

FIXTURES = Path(__file__).parents[2] / "fixtures"


def enter(code="R", user=None, approved=True, **values):
    """A revision with just these figures."""
    record = Record.objects.filter(code=code).first() or Record()
    values = {"code": code, **({} if record.pk else {"source": make_source()}), **values}
    with editing(user, Via.PAGE if user else Via.COMMAND, "New figures") as editor:
        return services.save_record(editor, record, values, approved=approved and not user)


def refusal(**values):
    with pytest.raises(ValidationError) as refused:
        enter(**values)
    assert not Record.objects.exists()
    return {name: " ".join(texts) for name, texts in refused.value.message_dict.items()}


def step(service, revision, user=None, reason="Because"):
    with editing(user, Via.PAGE if user else Via.COMMAND, reason) as editor:
        return service(editor, revision)


def propose(user, code="REC", **values):
    revision = enter(code, user, **values)
    step(services.submit, revision, user)
    return revision


def mode(name, mean, counts_as="dangerous", coverage=0, unit="per 1e6 h", **more):
    return {"mode": name, "mean": mean, "counts_as": counts_as, "coverage": coverage, "unit": unit, **more}


def flag_kinds(code):
    return [flag["kind"] for flag in Record.objects.get(code=code).flags]
