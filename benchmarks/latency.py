"""How long a written line takes to reach Neo4j and the cached drawing, at 2,000 lines a second.

The four workers run as processes. The day already holds most of the 4-million-line workload, and
the rest is appended. Ten times a second a probe goes with it: a view of a page of its own.

Workers that have just started load the whole day, and Neo4j has yet to compile its updates. That
time is also reported apart. The targets are held against the whole run.
"""

import argparse
import itertools
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
from measuring import (
    DAY,
    FOOTFALL,
    SITE,
    Worker,
    machine,
    neo4j_store,
    running,
    text_of,
    timed,
    workload,
)

from footfall.stack.servers import Stack
from footfall.store.port import Store

RATE, PROBES_A_SECOND, BEFORE = 2000, 10, 3_600_000
TARGETS = {"in Neo4j": 2, "in the cached concept drawing": 10}
STARTING_SECONDS, GIVE_UP_SECONDS = 15, 60
AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workload", type=Path, help="where to keep the workload between runs")
    parser.add_argument("--seconds", type=int, default=120, help="of live traffic, 30 to 180")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        delays = measure(workload(options.workload or scratch / "w"), scratch, options.seconds)

    print(machine(), "\n\n| seconds until a line is | median | 95th | worst | target |")
    print("|---|---|---|---|---|")
    missed = False
    for (label, target), seconds in zip(TARGETS.items(), delays, strict=True):
        starting, later = np.split(seconds, [STARTING_SECONDS * PROBES_A_SECOND])
        parts = {"running": later, f"the first {STARTING_SECONDS} s": starting, "both": seconds}
        for when, some in parts.items():
            median, high, worst = np.percentile(some, [50, 95, 100])
            print(f"| {label}: {when} | {median:.2f} | {high:.2f} | {worst:.2f} | {target} |")
        missed |= np.percentile(seconds, 95) > target
    sys.exit("a target is missed" if missed else 0)


def measure(traffic: Path, scratch: Path, seconds: int) -> tuple[list[float], list[float]]:
    earlier, live = scratch / "earlier.log", scratch / "live.log"
    with ExitStack() as cleanup:
        lines = cleanup.enter_context((traffic / "access.log").open())
        with earlier.open("w") as out:
            out.writelines(itertools.islice(lines, BEFORE))
        live.touch()
        env = cleanup.enter_context(Stack(scratch / "servers")).env | {"FOOTFALL_SITE": SITE}
        env["FOOTFALL_DATA"] = str(scratch / "data")
        timed(*FOOTFALL, "import", earlier, *text_of(traffic), env=env)
        commands = ("ingest", live), ("metrics", *text_of(traffic)), ("layout",), ("viewer",)
        *_, viewer = (cleanup.enter_context(running(*command, env=env)) for command in commands)
        while drawn_version(viewer) < 0:
            time.sleep(0.5)

        store = cleanup.enter_context(closing(neo4j_store(env)))
        written: dict[str, float] = {}
        probes = seconds * PROBES_A_SECOND
        with ThreadPoolExecutor() as pool:
            writing = pool.submit(write, lines, live, probes, written)
            delays = watch(store, viewer, written, probes)
            writing.result()
        return delays


def write(lines: Iterator[str], log: Path, probes: int, written: dict[str, float]) -> None:
    began = time.monotonic()
    with log.open("a") as out:
        for probe in range(probes):
            time.sleep(max(0, began + probe / PROBES_A_SECOND - time.monotonic()))
            some = list(itertools.islice(lines, RATE // PROBES_A_SECOND - 1))
            stamp, page = some[-1].split("[")[1].split("]")[0], f"/probe/{probe}"
            address = f"172.16.{probe // 256}.{probe % 256}"
            some.append(f'{address} - - [{stamp}] "GET {page} HTTP/1.1" 200 1 "-" "{AGENT}"\n')
            written[page] = time.monotonic()
            out.writelines(some)
            out.flush()


def watch(
    store: Store, viewer: Worker, written: dict[str, float], probes: int
) -> tuple[list[float], list[float]]:
    """Each delay is an upper bound: it holds the time between two looks, and that of a look."""
    stored: dict[str, float] = {}
    drawn: dict[str, float] = {}
    versions: dict[str, int] = {}  # of the day, when a probe was seen in it
    while len(drawn) < probes:
        time.sleep(0.1)
        waiting = written.copy().keys() - drawn.keys()
        if any(time.monotonic() - written[page] > GIVE_UP_SECONDS for page in waiting):
            sys.exit("the workers do not keep up")
        with store.reading(SITE) as reader:
            found = reader.page_rows(DAY, waiting - stored.keys())["page"]
            day = reader.day(DAY)
        for page in found:
            stored[page], versions[page] = time.monotonic() - written[page], day.version
        version = drawn_version(viewer)
        for page in waiting & stored.keys():
            if versions[page] <= version:
                drawn[page] = time.monotonic() - written[page]
    return [stored[page] for page in written], [drawn[page] for page in written]


def drawn_version(viewer: Worker) -> int:
    reply = viewer.client.get(f"/api/v1/layouts/concepts/{DAY}")
    return reply.json()["layout"]["version"] if reply.is_success else -1


if __name__ == "__main__":
    main()
