"""What the heartbeats say of the broker, each queue's workers, and beat."""

from dataclasses import dataclass

from sildata import __version__
from sildata.site.serving.workers import PROCESSES
from sildata.site.status import heartbeats
from sildata.site.status.heartbeats import Heard, Heartbeat

# Beat is heard every 10 s, and a worker every 5 s.
SILENT_S = 30
BROKER, BEAT = "broker", "beat"

STATES = {
    "running": ("Running", "good"),
    "busy": ("Busy", "info"),
    "awaited": ("Not heard yet", "plain"),
    "unknown": ("Unknown", "plain"),
    "silent": ("Not answering", "bad"),
    "absent": ("Not running", "bad"),
}
# Each part's title, what it does, and what follows while it is out.
ROLES = {
    BROKER: (
        "Message broker",
        "Tells the workers of new jobs",
        "No new job starts, and changed SIFs stay stale.",
    ),
    "calculations": ("Calculation worker", "Recalculates SIFs", "Changed SIFs stay stale."),
    "reports": ("Report worker", "Makes PDFs and test plans", "No PDF or test plan is made."),
    "exchange": ("Import worker", "Checks and imports large files", "Large imports wait."),
    BEAT: (
        "Scheduler (beat)",
        "Restarts interrupted jobs, and renews follow-up each day",
        "Interrupted jobs are not taken up again, and follow-up goes stale at midnight.",
    ),
}


@dataclass(frozen=True)
class Part:
    # The broker, beat, or the name of a worker's queue.
    role: str
    state: str
    heard_s_ago: float | None = None
    longest_job_s: float | None = None
    version: str | None = None
    # These two name machines, and are for administrators.
    host: str | None = None
    error: str | None = None

    @property
    def words(self) -> tuple[str, str, str]:
        return ROLES.get(self.role, (f"Worker for {self.role}", "", "Its jobs wait."))

    @property
    def label(self) -> str:
        return STATES[self.state][0]

    @property
    def tone(self) -> str:
        return STATES[self.state][1]

    @property
    def alive(self) -> bool:
        return self.state in ("running", "busy")

    @property
    def out(self) -> bool:
        return self.state in ("silent", "absent")

    @property
    def other_version(self) -> bool:
        return self.alive and self.version not in (None, __version__)


def parts() -> list[Part]:
    roles = [*PROCESSES, BEAT]
    try:
        heard = heartbeats.listen()
    except heartbeats.NoBroker as error:
        return [Part(BROKER, "silent", error=str(error)), *(Part(role, "unknown") for role in roles)]
    return [Part(BROKER, "running"), *(part for role in roles for part in _in_role(role, heard))]


def _in_role(role: str, heard: Heard) -> list[Part]:
    found = [_part(role, beat, age_s) for beat, age_s in heard.ages_s if role in (beat.queues or [BEAT])]
    # A broker starts empty.
    just_started = heard.broker_uptime_s is not None and heard.broker_uptime_s < SILENT_S
    return found or [Part(role, "awaited" if just_started else "absent")]


def _part(role: str, beat: Heartbeat, age_s: float) -> Part:
    state = "silent" if age_s > SILENT_S else "busy" if beat.running_s else "running"
    longest_s = max(beat.running_s) + age_s if state == "busy" else None
    return Part(role, state, age_s, longest_s, beat.version, beat.host)
