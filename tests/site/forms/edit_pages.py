"""Finds every edit form in the URL conf, and fills a site with values that are hard for a form to carry."""

from datetime import datetime, timedelta
from urllib.parse import urlencode, urlsplit

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import connection, models
from django.urls import URLResolver, get_resolver, resolve, reverse

from calculations.engine.targets import LAYER_KINDS
from sildata.core.fields import Hours
from sildata.core.models import Logged
from sildata.core.views.edits import ObjectEdit
from sildata.library.services import withdraw
from sildata.plant.models import Group, Tag
from sildata.plant.risk.models import CauseRow, LayerRow
from tests import builders
from tests.library.helpers import enter, mode, step
from tests.plant.risk import assessing
from tests.site.access.reads import READS
from tests.site.access.two_plants import code_of

# Each is filled with the stored text, so that names stay unique.
AWKWARD_TEXTS = (
    "{}\nsecond line",
    "{}\r\nsecond line\r\n",
    "  {}  x ",
    "\n{}",
    "{}\rx\t",
    '{} <b>&amp; "é"\xa0',
)

# Texts that must keep a shape, by the field's name.
SHAPED_TEXTS = {"time": ("", "10:15", "23:59:42"), "time_zone": ("Europe/Oslo", "Asia/Kathmandu")}
NOT_FREE_TEXT = ("password", "vote", "fixed", "together", "special_hours")


def edit_routes(patterns=None):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from edit_routes(each.url_patterns)
        elif issubclass(getattr(each.callback, "view_class", object), ObjectEdit):
            yield each


def addresses(route, site):
    """Of the form for each stored object; none if the route only makes new ones."""
    view = route.callback.view_class(**route.callback.view_initkwargs)
    if route.name == "assessment-cause":
        causes = CauseRow.objects.values_list("assessment", "name")
        return [f"{reverse(route.name, args=[pk])}?{urlencode({'cause': name})}" for pk, name in causes]
    if "pk" in route.pattern.converters:
        return [reverse(route.name, args=[pk]) for pk in view.model.objects.values_list("pk", flat=True)]
    if route.name.endswith("-new") and route.name != "plan-new":
        return []
    listed = (url.format(**vars(site.own)) for url in READS if not url.startswith("/static/"))
    found = [url for url in listed if resolve(urlsplit(url).path).func is route.callback]
    assert found, f"List {route.pattern} in reads.py."
    return found


def add_the_rarer_kinds(site):
    enter("PDS", style="pds", unit="per 1e6 h", lambda_d=1.1, coverage_d=0.009, beta=0.002, note="A note")
    modes = [mode("Fails\nto close", 1 / 3, coverage=0.009), mode("Spurious  trip", 2.0, "safe", 1 / 3)]
    enter("OREDA", style="oreda", modes=modes)
    samples = [{"installation": "North\r\nfield", "failures": 2, "hours": 1e6 / 3}]
    enter("FIELD", style="field", unit="FIT", samples=samples)
    withdrawn = enter("GONE", unit="FIT", lambda_du=300, type="A")
    step(withdraw, withdrawn)
    plant = code_of(site.own.word)
    builders.make_tag("OLD", plant, record=withdrawn.record, partial_interval_h=100.0, partial_coverage=0.005)
    nested = builders.group("Outer", "1oo2", "OLD, Inner", beta=0.001), builders.group("Inner", "1oo1", "IN")
    assessing.graph(builders.make_sif("Nested", *nested, plant=plant), "CC FB PA W2")
    Tag.objects.filter(name="OLD").update(retired=True)
    for cause in CauseRow.objects.all():
        LayerRow.objects.create(
            cause=cause, name="Relief valve", kind=next(iter(LAYER_KINDS)), probability=0.1, basis="Why"
        )


def logged_models():
    return [model for model in apps.get_models() if issubclass(model, Logged)]


def make_awkward(random):
    """Behind the product's back, as an earlier release, the API or an import may have stored it."""
    for model in (*logged_models(), Group, CauseRow, LayerRow):
        for row in model._base_manager.order_by("pk"):
            for field in model._meta.concrete_fields:
                if field.editable and not field.choices and field.name not in NOT_FREE_TEXT:
                    _alter(row, field, random)


def _alter(row, field, random):
    held = getattr(row, field.attname)
    if field.name in SHAPED_TEXTS:
        value = random.choice(SHAPED_TEXTS[field.name])
    elif isinstance(field, models.CharField | models.TextField):
        value = random.choice(AWKWARD_TEXTS).format(held or "text")
    elif isinstance(field, Hours) and held:
        value = random.choice((held, held * (1 + random.random() / 1000)))
    elif isinstance(held, float):
        value = held * (1 - random.random() / 1000)
    elif isinstance(held, datetime):
        value = held + timedelta(seconds=random.uniform(1, 59))
    elif field.name == "retired":
        value = held or random.random() < 0.3
    else:
        return
    setattr(row, field.attname, value)
    try:
        field.clean(value, row)
        row.clean()
    except ValidationError:
        # A table, an address or a number that must keep its shape.
        setattr(row, field.attname, held)
    else:
        type(row)._base_manager.filter(pk=row.pk).update(**{field.attname: value})


def written_by(action):
    """What it returns, and the tables that it writes to."""
    tables = set()

    def watch(execute, sql, *more):
        if sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE")):
            tables.add(sql.split('"')[1])
        return execute(sql, *more)

    with connection.execute_wrapper(watch):
        return action(), tables - {"django_session"}
