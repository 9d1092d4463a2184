"""What the benchmarks share: the workload, and timing a command."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

TOOLS = Path(__file__).resolve().parents[2] / "shared" / "tools"
FOOTFALL = (sys.executable, "-m", "footfall")


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # peak resident memory


def timed(*command: object, env: Mapping[str, str] | None = None) -> Run:
    """Run a command to its end, with no Footfall settings but those given."""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("FOOTFALL_")}
    began = time.perf_counter()
    process = subprocess.Popen(
        [str(part) for part in command], env=clean | dict(env or {}), stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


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
