"""A real Prometheus watches the four real workers, set up as Compose sets them up."""

import itertools
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime

import httpx
import yaml

from tests import needs
from tests.commands import Footfall, free_port
from tests.deploy import files
from tests.deploy.files import DEPLOY, WORKERS
from tests.needs import WORKED_EXAMPLE
from tests.waiting import wait_until

# These have no series until something goes wrong.
EMPTY_WHEN_WELL = {"Failed drawings", "Retries"}
BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
VISITORS = itertools.count()


def visit(log):
    """One more visitor, and a crawler, just now."""
    now, visitor = datetime.now(UTC), next(VISITORS)
    with log.open("a") as lines:
        for page, agent in ("/league/", BROWSER), ("/cups/", BROWSER), ("/", "Googlebot/2.1"):
            lines.write(
                f"10.0.{visitor // 256}.{visitor % 256} - - [{now:%d/%b/%Y:%H:%M:%S %z}] "
                f'"GET {page} HTTP/1.1" 200 1 "-" "{agent}"\n'
            )


def start_workers(footfall, stack, secrets, log):
    """Only the site, the addresses and the paths are not those of the Compose file."""
    (secrets / "neo4j_password").write_text(stack.env["FOOTFALL_NEO4J_PASSWORD"])
    here = {name: stack.env[name] for name in ("FOOTFALL_KAFKA", "FOOTFALL_NEO4J")} | footfall.env
    here |= {"FOOTFALL_HOST": "127.0.0.1", "FOOTFALL_DATA": "data"}
    text = "--docroot", WORKED_EXAMPLE / "site", "--concepts", WORKED_EXAMPLE / "concepts.toml"
    workers = {}
    for name in WORKERS:
        env = files.in_compose(name).env_with(secrets)
        footfall.env = {key: env[key] for key in env if key.startswith("FOOTFALL_")} | here
        workers[name] = footfall.start(name, *{"ingest": [log], "metrics": text}.get(name, ()))
    return workers


@contextmanager
def prometheus(folder, workers, secrets):
    """Gives a function that asks its API. Only the targets and the paths are replaced."""
    config = files.read_yaml("prometheus/compose.yml")
    config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
    for job in config["scrape_configs"]:
        (name,) = job.pop("dns_sd_configs")[0]["names"]
        job["static_configs"] = [{"targets": [workers[name].url.removeprefix("http://")]}]
        if token := job.get("authorization"):
            path = token["credentials_file"]
            token["credentials_file"] = path.replace("/run/secrets", str(secrets))
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    command = needs.program("prometheus"), "--config.file=prometheus.yml", "--log.level=warn"
    command += f"--web.listen-address={address}", "--storage.tsdb.path=series"
    with (
        subprocess.Popen(command, cwd=folder) as process,
        httpx.Client(base_url=f"http://{address}", trust_env=False, timeout=30) as client,
    ):

        def is_ready():
            assert process.poll() is None
            try:
                return client.get("/-/ready").is_success
            except httpx.TransportError:
                return False

        def ask(path, **parameters):
            reply = client.get(f"/api/v1/{path}", params=parameters)
            assert reply.is_success, (parameters, reply.text)
            return reply.json()["data"]

        try:
            wait_until(is_ready)
            yield ask
        finally:
            process.kill()


def what_is_amiss(ask):
    targets = ask("targets")["activeTargets"]
    up = {target["labels"]["job"] for target in targets if target["health"] == "up"}
    if down := {f"footfall-{name}" for name in WORKERS} - up:
        return [*down, *(target["lastError"] for target in targets)]
    rules = [rule for group in ask("rules")["groups"] for rule in group["rules"]]
    amiss = list(files.alerts().keys() - {rule["name"] for rule in rules if rule["health"] == "ok"})
    amiss += [alert["labels"] for alert in ask("alerts")["alerts"]]  # pending ones too
    for title, query in files.panel_queries():
        text = query["expr"].replace("$site", ".+").replace("$__rate_interval", "1m")
        values = {series["value"][1] for series in ask("query", query=text)["result"]}
        if not values - {"NaN"} and title not in EMPTY_WHEN_WELL:
            amiss.append(title)
    return amiss


def test_prometheus_scrapes_all_four_workers_and_the_rules_and_the_dashboard_work(stack, tmp_path):
    secrets, log = files.make_secrets(tmp_path / "secrets"), tmp_path / "access.log"
    visit(log)
    with Footfall(tmp_path / "workers") as footfall:
        workers = start_workers(footfall, stack, secrets, log)
        with prometheus(tmp_path, workers, secrets) as ask:
            for worker in workers.values():
                worker.wait_for()
            deadline = time.monotonic() + 120
            while amiss := what_is_amiss(ask):
                assert time.monotonic() < deadline, amiss
                visit(log)
                time.sleep(0.5)

        assert workers["viewer"].get("/metrics").status_code == 401
        for name, worker in workers.items():
            _, _, *health_check = files.compose()["services"][name]["healthcheck"]["test"]
            env = os.environ | {"FOOTFALL_PORT": worker.url.rpartition(":")[2]}
            assert subprocess.run([sys.executable, *health_check], env=env).returncode == 0
