import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from calculations import figures
from calculations.engine import calculate, fault_tree
from calculations.figures.interval_curve import interval_curve
from calculations.figures.lettering import text_width, wrap

SVG = "{http://www.w3.org/2000/svg}"
LONG = "ΠΤ-Θερμοκρασία-<b>&-" + "Ж" * 50


def tag(name, **values):
    return {"tag": name, "lambda_du": 1e-6, "test_interval_h": 8760, **values}


def group(vote, members, **values):
    return {"vote": vote, "members": members, **values}


def sif(*subsystems, **values):
    return {
        "name": "S",
        "mission_time_h": 87600,
        "target": {"sil": 2},
        "subsystems": list(subsystems),
        **values,
    }


SIMPLE = sif(group("1oo1", [tag("XV-1", record="$\\bad$")], name="Valve"))
LARGE = sif(
    group("2oo3", [tag(f"{LONG}{n}") for n in range(3)], name="Датчики", beta=0.05),
    group("series", [tag(f"BARRIER-{n}") for n in range(22)]),
    group("2oo2", [tag("A"), tag("B")], beta=0.2),
    group("1oo2", [group("1oo2", [tag("S1"), tag("S2")], name="Inner", beta=0.02), tag("S1")], beta=0.1),
)


def placed(node, x=0.0, y=0.0):
    """Every element with its offset."""
    if move := node.get("transform"):
        dx, dy = map(float, move.removeprefix("translate(").removesuffix(")").split())
        x, y = x + dx, y + dy
    yield node, x, y
    for child in node:
        yield from placed(child, x, y)


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def test_the_block_diagram_names_subsystems_votes_figures_and_common_causes():
    assert texts(figures.block_diagram(SIMPLE, calculate(SIMPLE).as_dict())) == [
        "Valve",
        "1oo1 · PFDavg 4.4E-03",
        "XV-1",
    ]
    words = texts(figures.block_diagram(LARGE))
    assert [word for word in words if word.startswith("β")] == ["β 5%", "β 2%", "β 10%"]
    assert f"{LONG}2" in "".join(words) and "more than one place" in words[-1]


@pytest.mark.parametrize("draw", [figures.block_diagram, lambda d: figures.fault_tree_diagram(fault_tree(d))])
def test_a_large_diagram_fits_a_page_with_no_box_over_another_and_no_style(draw):
    root = ElementTree.fromstring(draw(LARGE))
    boxes = [
        (x, y, x + float(node.get("width")), y + float(node.get("height")))
        for node, x, y in placed(root)
        if node.get("rx") == "2"
    ]
    assert len(boxes) >= 30 and float(root.get("width")) < 1100
    assert all(
        x >= 0 and y >= 0 and r < float(root.get("width")) and b < float(root.get("height"))
        for x, y, r, b in boxes
    )
    assert not [
        (a, b)
        for a, b in combinations(boxes, 2)
        if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
    ]
    assert not [node for node in root.iter() if "style" in node.attrib or node.tag.endswith(("style", "}b"))]


def test_tags_link_to_their_pages():
    root = ElementTree.fromstring(figures.block_diagram(SIMPLE, tag_urls={"XV-1": '/tags/?a="1"&b'}))
    assert root.find(f".//{SVG}a").get("href") == '/tags/?a="1"&b'


def test_the_fault_tree_counts_failures_where_the_vote_counts_working_channels():
    words = texts(figures.fault_tree_diagram(fault_tree(sif(group("2oo4", [*map(tag, "ABCD")], beta=0.1)))))
    assert {"3/4", "OR", "Common cause"} <= set(words)


def test_wrapped_lines_fit_and_keep_all_of_an_overlong_name():
    lines = wrap("W" * 500 + "-7\x0b", 100, 12)
    assert "".join(lines) == "W" * 500 + "-7"
    assert all(text_width(line, 12) <= 100 for line in lines)


@pytest.mark.parametrize(
    ("plot", "labels"),
    [
        (figures.pfd_curve, ["SIL 2", "PFDavg 4.4E-03", "Limit for PFDavg 1.0E-02"]),
        (figures.distribution, ["SIL 2", "Result 4.4E-03", "Limit 1.0E-02"]),
        (figures.tornado, ["$\\bad$", "Result 4.4E-03"]),
    ],
)
def test_a_plot_is_labelled_and_the_same_from_any_thread(plot, labels):
    result = calculate(SIMPLE, detail=True, samples=64).as_dict()
    with ThreadPoolExecutor(3) as pool:
        [svg] = set(pool.map(lambda _: plot(SIMPLE, result), range(3)))
    assert [label for label in labels if f"<!-- {label} -->" not in svg] == []
    with pytest.raises(ValueError, match="has no"):
        plot(SIMPLE, calculate(SIMPLE).as_dict())


@pytest.mark.parametrize("lambda_du", [0, 1e-12, 1])
@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
@pytest.mark.filterwarnings("error")
def test_extreme_results_can_be_plotted(lambda_du, mode):
    document = sif(group("1oo1", [tag("a--b", lambda_du=lambda_du)]), mode=mode, target={})
    result = calculate(document, detail=True, samples=64).as_dict()
    for plot in (figures.pfd_curve, figures.distribution, figures.tornado):
        assert ElementTree.fromstring(plot(document, result)).tag == f"{SVG}svg"


@pytest.mark.filterwarnings("error")
def test_names_in_other_scripts_are_left_to_the_reader_of_the_svg_to_shape():
    document = sif(group("1oo1", [tag("\u202eמשאבה 7", record="圧力")], name="مضخة"))
    result = calculate(document, detail=True, samples=64).as_dict()
    directed = {
        (node.text, node.get("direction"))
        for svg in (figures.block_diagram(document), figures.tornado(document, result))
        for node in ElementTree.fromstring(svg).findall(".//*[@direction]")
    }
    assert directed == {("משאבה 7", "rtl"), ("مضخة", "rtl"), ("圧力", "ltr")}


def test_a_plot_that_has_no_room_for_all_says_how_many_it_draws():
    names = [f"A subsystem with a long name, number {n}" for n in range(12)]
    document = sif(*(group("1oo1", [tag(name, record=name)], name=name) for name in names))
    result = calculate(document, detail=True, samples=64).as_dict()
    assert "The 10 of 12 records that matter most" in figures.tornado(document, result)
    sweeps = [
        SimpleNamespace(subsystem=name, values={1: 1e-3, 2: 2e-3}, longest_months=1)
        for name in (None, *names)
    ]
    svg = interval_curve(result, sweeps)
    assert "The first 3 of 12 subsystems are drawn" in svg
    assert f"Only {names[2]}" in " ".join(re.findall("<!-- (.*) -->", svg))


def test_matplotlib_is_not_imported_until_a_plot_is_drawn():
    code = "import sys, calculations.figures; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
