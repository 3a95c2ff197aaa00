from sildata.plant.models import Tag
from tests.builders import group, make_plant, make_sif, make_tag, save, settle
from tests.pages import text


def test_the_dashboard_lists_what_needs_attention_with_the_worst_first(login):
    # λT/2 is 4.4E-03 at 12 months, 8.7E-03 at 24, and 1.3E-02 at 36; the limit of SIL 2 is 1E-02.
    for name, months in {"meets": 12, "marginal": 24, "misses": 36, "stale": 12, "retired": 36}.items():
        make_tag(name.upper(), test_interval_h=months * 730.0)
        make_sif(name, group("G", "1oo1", name.upper()), retired=name == "retired")
    make_sif("incomplete")
    settle()
    save(Tag.objects.get(name="STALE"), test_coverage=0.9)
    client = login("viewer")
    context = client.get("/", follow=True).context
    assert [row.record.name for row in context["table"].rows] == ["misses", "incomplete", "stale", "marginal"]
    assert [count for _, count in context["tally"]] == [1] * 5
    for condition, _ in context["tally"]:
        rows = client.get("/sifs/", {"condition": condition.key}).context["table"].rows
        assert [row.record.name for row in rows] == [condition.key]


def test_an_empty_site_and_an_empty_plant_show_the_next_step(login):
    client = login("admin")
    assert "Import spreadsheets" in text(client.get("/", follow=True))
    make_plant()
    assert "Add a source" in text(client.get("/", follow=True))
