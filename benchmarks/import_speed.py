"""Import the 4-million-line day, beside GoAccess and a bare Polars parse of the same file."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import FOOTFALL, Run, machine, mean, timed, workload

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
    text = "--docroot", traffic / "site", "--concepts", traffic / "concepts.toml"

    def importing(data: str, site: str = "https://example.org", **env: str) -> Run:
        arguments = "--site", site, "--data", scratch / data, *text
        return timed(*FOOTFALL, "import", log, *arguments, env=env)

    polars: list[Run] = []
    embedded: list[Run] = []

    def short_runs() -> None:
        polars.append(timed(sys.executable, "-c", BARE_POLARS, log))
        embedded.append(importing(f"embedded{len(embedded)}"))

    short_runs()
    options = "--log-format=COMBINED", "--no-progress", "-o", scratch / "goaccess.json"
    goaccess = timed("goaccess", log, *options, in_pauses=short_runs)

    with Stack(scratch / "servers") as stack:
        distributed = importing("distributed", **stack.env)
        if report(scratch / "distributed", stack.env) != report(scratch / "embedded0", {}):
            sys.exit("the two deployments disagree")
    return {
        "GoAccess": goaccess,
        "bare Polars": mean(polars),
        f"Footfall, embedded (mean of {len(embedded)})": mean(embedded),
        "Footfall, through Kafka and Neo4j, both just started": distributed,
    }


def report(data: Path, env: dict[str, str]) -> bytes:
    command = *FOOTFALL, "report", "--format", "json", "--data", str(data)
    return subprocess.run(command, env=env, check=True, stdout=subprocess.PIPE).stdout


if __name__ == "__main__":
    main()
