"""What the benchmarks share: the workload, and timing a command."""

import os
import platform
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

TOOLS = Path(__file__).resolve().parents[2] / "shared" / "tools"
FOOTFALL = (sys.executable, "-m", "footfall")
SECONDS_BETWEEN_PAUSES = 25


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # peak resident memory


def timed(
    *command: object,
    env: Mapping[str, str] | None = None,
    in_pauses: Callable[[], object] | None = None,
) -> Run:
    """Run a command to its end, with no Footfall settings but those given.

    A shared machine's speed drifts. So that a long run and its short peer meet the same drift, the
    long one can be suspended now and then for `in_pauses`. Its clock stops meanwhile.
    """
    clean = {name: value for name, value in os.environ.items() if not name.startswith("FOOTFALL_")}
    seconds, resumed = 0.0, time.perf_counter()
    process = subprocess.Popen(
        [str(part) for part in command], env=clean | dict(env or {}), stdout=subprocess.DEVNULL
    )
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        time.sleep(0.01)
        if in_pauses and time.perf_counter() - resumed > SECONDS_BETWEEN_PAUSES:
            os.kill(process.pid, signal.SIGSTOP)
            seconds += time.perf_counter() - resumed
            try:
                in_pauses()
            finally:
                os.kill(process.pid, signal.SIGCONT)
            resumed = time.perf_counter()
    seconds += time.perf_counter() - resumed
    _, status, usage = ended
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def mean(runs: Sequence[Run]) -> Run:
    """The mean time, and the most memory."""
    return Run(fmean(run.seconds for run in runs), max(run.megabytes for run in runs))


def tool(name: str) -> Path:
    if not (TOOLS / name).exists():
        sys.exit(f"this benchmark needs {TOOLS / name}")
    return TOOLS / name


def workload(folder: Path, *options: object) -> Path:
    """A folder with `access.log`, `site/` and `concepts.toml`. One that is there is reused."""
    if not (folder / "access.log").exists():
        timed(sys.executable, tool("make_traffic.py"), folder, *options)
    return folder


def machine() -> str:
    return f"{os.cpu_count()} cores, {platform.platform()}, Python {platform.python_version()}"
