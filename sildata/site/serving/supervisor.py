"""Keeps a set of processes running, and leaves none of them behind."""

import json
import logging
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Self

from django.core.management import CommandError
from django.db import connections

logger = logging.getLogger(__name__)

Part = Callable[[], None]

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
GRACE_S = 5
# A part that dies this often in this time will not be mended by another start.
MAX_DEATHS, DEATH_WINDOW_S = 4, 60


class Supervisor:
    """Parts are forked, which spares each of them Django's start-up, and each leads a process group.

    The part that was started first is stopped last, as the others may need it.
    """

    def __init__(self, parts: Mapping[str, Part], pid_file: Path, tidy: Callable[[], None]) -> None:
        self.parts, self.pid_file, self.tidy = parts, pid_file, tidy
        self.stopping = False
        self._running: dict[str, BaseProcess] = {}
        self._deaths: dict[str, list[float]] = {name: [] for name in parts}

    def __enter__(self) -> Self:
        for number in STOP_SIGNALS:
            # Under nohup, a closed terminal is meant to be ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, lambda *_: setattr(self, "stopping", True))
        self.pid_file.unlink(missing_ok=True)
        self._listening, self._lifeline = os.pipe()
        self._warden = self._fork(self._outlive_supervisor)
        return self

    def __exit__(self, *_: object) -> None:
        processes = list(self._running.values())
        _stop(processes[1:])
        _stop(processes[:1])
        self.pid_file.unlink(missing_ok=True)
        os.close(self._lifeline)
        self._warden.join()

    def start(self, name: str) -> None:
        self._running[name] = self._fork(self.parts[name])
        draft = self.pid_file.with_suffix(".new")
        draft.write_text(json.dumps({part: process.pid for part, process in self._running.items()}))
        draft.replace(self.pid_file)

    def watch(self, until: Callable[[], bool] = lambda: False) -> bool:
        """Restart what dies until the condition holds. False if told to stop first."""
        while not self.stopping:
            for name, process in list(self._running.items()):
                if process.exitcode is not None:
                    self._restart(name, process)
            if until():
                return True
            time.sleep(0.1)
        return False

    def _restart(self, name: str, process: BaseProcess) -> None:
        _signal_group(process.pid, signal.SIGKILL)
        code, now = process.exitcode or 0, time.monotonic()
        how = f"was ended by signal {-code}" if code < 0 else f"ended with status {code}"
        self._deaths[name] = [*(at for at in self._deaths[name] if now - at < DEATH_WINDOW_S), now]
        if len(self._deaths[name]) >= MAX_DEATHS:
            raise CommandError(
                f"The {name} stopped {MAX_DEATHS} times within a minute, so sildata has stopped too. "
                f"The last time it {how}."
            )
        logger.warning("The %s %s; starting it again.", name, how)
        self.start(name)

    def _fork(self, part: Part) -> BaseProcess:
        def run() -> None:
            # In a session of its own, so that Ctrl-C reaches the supervisor alone.
            os.setsid()
            os.close(self._lifeline)
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            part()

        connections.close_all()
        process = multiprocessing.get_context("fork").Process(target=run)
        process.start()
        return process

    def _outlive_supervisor(self) -> None:
        """The pipe closes however the supervisor ends, even by SIGKILL."""
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        os.read(self._listening, 1)
        with suppress(FileNotFoundError):
            for pid in reversed(json.loads(self.pid_file.read_text()).values()):
                _signal_group(pid, signal.SIGKILL)
            self.pid_file.unlink()
        self.tidy()


def _stop(processes: Iterable[BaseProcess]) -> None:
    deadline = time.monotonic() + GRACE_S
    for process in (processes := list(processes)):
        process.terminate()
    for process in processes:
        process.join(max(0, deadline - time.monotonic()))
        process.kill()
        _signal_group(process.pid, signal.SIGKILL)
        process.join()


def _signal_group(leader: int | None, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if leader:
            os.killpg(leader, number)
