"""Runs SCRAM, an independent fault-tree tool, and reads its report."""

from xml.etree import ElementTree


def command(models, report, mission_time_h, time_step_h):
    analysis = ["--bdd", "--probability", "true", "--sil", "true"]
    times = ["--mission-time", str(mission_time_h), "--time-step", str(time_step_h)]
    return ["scram", *analysis, *times, "-o", str(report), *map(str, models)]


def pfd_avgs(report):
    """By the name of the fault tree."""
    found = {}
    for _, node in ElementTree.iterparse(report):
        if node.tag == "safety-integrity-levels":
            found[node.get("name").split(".")[0]] = float(node.get("PFD-avg"))
        elif node.tag == "curve":
            node.clear()
    return found


def cut_sets(model, report):
    """As sets of the labels in the model."""
    events = ElementTree.parse(model).iter("define-basic-event")
    labels = {event.get("name"): event.findtext("label") for event in events}
    return {
        frozenset(labels[event.get("name").split(".")[-1]] for event in product)
        for product in ElementTree.parse(report).iter("product")
    }
