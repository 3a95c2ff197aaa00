import pytest

from tests import builders


@pytest.fixture
def sif(db):
    """One valve, 1E-06 per hour, tested yearly: PFDavg is λT/2 = 4.38E-03, less 0.3% for the second order."""
    made = builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"), description="Shuts the inlet")
    builders.settle()
    return made


@pytest.fixture
def people(db):
    return [
        builders.make_user(*each) for each in (("eve", "engineer"), ("carl", "engineer"), ("ada", "approver"))
    ]


@pytest.fixture
def sketched(monkeypatch):
    """For tests of the workflow, which read no page: a layout takes a second, and they need dozens."""
    from reports.pdf import compose

    def sketch(report, progress=None):
        return compose.Pdf(f"%PDF {report.pk} {report.status}".encode(), 1)

    monkeypatch.setattr(compose, "compose", sketch)
