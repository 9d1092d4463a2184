"""Faults under live traffic, on a Kafka and a Neo4j of its own. Linux only.

After each, the stored totals, graphs and trails of two sites are compared with one clean pass.
"""

import argparse
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from measuring import machine

from footfall.stack.servers import Stack
from tests.faults import faults
from tests.faults.disks import Disk
from tests.faults.system import WORKERS, Outcome, System

MOST_MEGABYTES = 1000


def plan(system: System, disks: dict[str, Disk], kills: int) -> list[tuple[str, int, partial]]:
    """Each fault's name, how often it strikes in a round, and the fault."""
    servers = {"kafka": "Kafka", "neo4j": "Neo4j"}

    def fault(function, *arguments, **options):
        return partial(function, system, *arguments, **options)

    return [
        ("retention eats unread records", 1, fault(faults.eat_records)),
        *((f"kill -9 of {name}", kills, fault(faults.kill, name)) for name in WORKERS),
        ("SIGTERM to each worker", 1, fault(faults.terminate, *WORKERS)),
        ("concept edit", 1, fault(faults.edit_concepts)),
        ("two more metrics workers join and leave", 1, fault(faults.join_and_leave)),
        ("metrics frozen", 1, fault(faults.freeze, holding_the_lock=False)),
        ("metrics frozen, holding the lock", 1, fault(faults.freeze, holding_the_lock=True)),
        ("undecodable records", 1, fault(faults.send_junk)),
        *((f"restart of {name}", 1, fault(faults.restart, key)) for key, name in servers.items()),
        *((f"{name} hangs", 1, fault(faults.hang, key)) for key, name in servers.items()),
        ("full disk: checkpoints", 1, fault(faults.fill_checkpoint_disk)),
        ("full disk: SQLite", 1, fault(faults.fill_sqlite_disk)),
        *(
            (
                f"full disk: {name}",
                int(disks[key].is_real),
                fault(faults.fill_server_disk, key, disks[key]),
            )
            for key, name in servers.items()
        ),
    ]


def strike(system: System, name: str, fault: partial) -> Outcome:
    began = time.monotonic()
    with fault():
        outcome = system.check()
    print(f"{name}: {time.monotonic() - began:.0f} s in all, {outcome}", file=sys.stderr)
    return outcome


def row(name: str, outcomes: list[Outcome]) -> str:
    if not outcomes:
        return f"| {name} | 0 | | | not run: it needs the right to mount a tmpfs |"
    seconds, megabytes = max(o.seconds for o in outcomes), max(o.megabytes for o in outcomes)
    equal = "NO" if any(outcome.differences for outcome in outcomes) else "yes"
    return f"| {name} | {len(outcomes)} | {seconds:.1f} | {megabytes:.0f} | {equal} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the traffic and the moments")
    parser.add_argument("--rate", type=int, default=500, help="lines a second")
    parser.add_argument("--rounds", type=int, default=1, help="of all the faults")
    parser.add_argument("--kills", type=int, default=2, help="of each worker in a round")
    parser.add_argument("--only", nargs="+", default=[""], metavar="WORD", help="in a fault's name")
    options = parser.parse_args()

    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="faults-")))
        disks = {
            name: cleanup.enter_context(Disk(folder / "stack" / name / "data"))
            for name in ("kafka", "neo4j")
        }
        stack = cleanup.enter_context(Stack(folder))
        system = cleanup.enter_context(System(folder, stack, options.seed, options.rate))
        chosen = [
            entry
            for entry in plan(system, disks, options.kills)
            if any(word.lower() in entry[0].lower() for word in options.only)
        ]
        if not chosen:
            sys.exit("no fault has such a name")
        if found := system.check().differences:
            sys.exit(f"without any fault, these differ: {', '.join(found)}")
        outcomes: dict[str, list[Outcome]] = {name: [] for name, _, _ in chosen}
        for name, times, fault in chosen * options.rounds:
            outcomes[name] += [strike(system, name, fault) for _ in range(times)]
        views = system.main.traffic.views

    print(f"{machine()}. Seed {options.seed}, {options.rate} lines a second, {views:,} views.\n")
    print("| fault | times | seconds to recover | peak MB | equal? |\n|---|--:|--:|--:|---|")
    print("\n".join(row(*entry) for entry in outcomes.items()))
    everything = [outcome for each in outcomes.values() for outcome in each]
    if any(outcome.differences for outcome in everything):
        sys.exit("the stored graphs differ from one clean pass")
    if any(outcome.megabytes > MOST_MEGABYTES for outcome in everything):
        sys.exit(f"a worker held more than {MOST_MEGABYTES} MB")


if __name__ == "__main__":
    main()
