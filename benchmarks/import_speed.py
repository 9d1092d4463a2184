"""Import the 4-million-line day, beside GoAccess and a bare Polars parse of the same file."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import FOOTFALL, SITE, Run, machine, mean, text_of, timed, workload

from footfall.stack.servers import Stack

# The least that any analyser must do: take every line apart, and count by path.
BARE_POLARS = r"""
import sys, polars as pl
lines = pl.scan_csv(sys.argv[1], has_header=False, separator=" ", infer_schema=False)
path = pl.nth(5).str.split(" ").list.get(1).alias("path")
print(lines.group_by(path).agg(pl.len(), pl.nth(0).n_unique()).collect())
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workload", type=Path, help="where to keep the workload between runs")
    if not shutil.which("goaccess"):
        sys.exit("this benchmark needs GoAccess: apt-get install goaccess")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        runs = measure(workload(parser.parse_args().workload or scratch / "workload"), scratch)

    print(
        machine(),
        "\n\n| | seconds | peak MB | GoAccess ÷ this | this ÷ Polars |\n|---|---|---|---|---|",
    )
    goaccess, polars = runs["GoAccess"].seconds, runs["bare Polars"].seconds
    for label, run in runs.items():
        ratios = f"{goaccess / run.seconds:.1f} | {run.seconds / polars:.1f}"
        print(f"| {label} | {run.seconds:.1f} | {run.megabytes:.0f} | {ratios} |")


def measure(traffic: Path, scratch: Path) -> dict[str, Run]:
    log = traffic / "access.log"
    polars: list[Run] = []
    embedded: list[Run] = []
    cold: list[Run] = []
    warm: list[Run] = []

    def importing(data: str, *flags: str, site: str = SITE, **env: str) -> Run:
        arguments = "--site", site, "--data", scratch / data, *text_of(traffic), *flags
        return timed(*FOOTFALL, "import", log, *arguments, env=env)

    def distributed() -> None:
        name = f"distributed{len(cold)}"
        with Stack(scratch / f"servers{len(cold)}") as stack:
            cold.append(importing(name, **stack.env))
            if report(scratch / name, stack.env) != report(scratch / "embedded0", {}):
                sys.exit("the two deployments disagree")
            warm.append(importing(f"{name}w", "--aliases", SITE, site="warm.test", **stack.env))

    def short_runs() -> None:
        polars.append(timed(sys.executable, "-c", BARE_POLARS, log))
        embedded.append(importing(f"embedded{len(embedded)}"))
        if len(embedded) % 3 == 2:
            distributed()

    short_runs()
    options = "--log-format=COMBINED", "--no-progress", "-o", scratch / "goaccess.json"
    goaccess = timed("goaccess", log, *options, in_pauses=short_runs)
    if not cold:
        distributed()
    return {
        "GoAccess": goaccess,
        "bare Polars": mean(polars),
        f"Footfall, embedded (mean of {len(embedded)})": mean(embedded),
        f"Footfall, Kafka and Neo4j just started (mean of {len(cold)})": mean(cold),
        f"Footfall, Kafka and Neo4j warm (mean of {len(warm)})": mean(warm),
    }


def report(data: Path, env: dict[str, str]) -> bytes:
    command = *FOOTFALL, "report", "--format", "json", "--data", str(data)
    return subprocess.run(command, env=env, check=True, stdout=subprocess.PIPE).stdout


if __name__ == "__main__":
    main()
