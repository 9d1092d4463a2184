"""The alerts and the dashboard ask for metrics that exist, and the alerts fire when they should."""

import re
import subprocess

import pytest
from prometheus_client.metrics import MetricWrapperBase

from footfall.ingest import tally
from footfall.runtime import telemetry
from tests import needs
from tests.deploy import files
from tests.deploy.files import DEPLOY, PLATFORMS

SUFFIXES = {"gauge": [""], "counter": ["_total"], "histogram": ["_bucket", "_sum", "_count"]}
METRICS = [metric for metric in vars(telemetry).values() if isinstance(metric, MetricWrapperBase)]
LABELS = {
    metric._name + suffix: {*metric._labelnames, *(["le"] if suffix == "_bucket" else [])}
    for metric in METRICS
    for suffix in SUFFIXES[metric._type]
}
OPERATIONS = (needs.ROOT / "docs/operations/README.md").read_text()


def unknown_in(query, caption=""):
    """The metrics, labels and outcomes that a query or its caption names, and Footfall has not."""
    names = set(re.findall(r"footfall_\w+", query))
    groups = " ".join(re.findall(r"\b(?:by|on) \((.*?)\)", query))
    used = {*re.findall(r"\w+", groups), *re.findall(r'(\w+)[=!]~?=?"', query)}
    used |= set(re.findall(r"\{\{(?: \$labels\.)?(\w+) ?\}\}", caption))
    labels = {"job", "instance"}.union(*(LABELS.get(name, ()) for name in names))
    outcomes = set(re.findall(r'outcome="(\w+)"', query))
    reasons = {value for name, value in vars(tally).items() if name.isupper()}
    return (names - LABELS.keys()) | (used - labels) | (outcomes - reasons)


def promtool(*arguments):
    command = needs.program("promtool"), *arguments
    done = subprocess.run(command, cwd=DEPLOY / "prometheus", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_metric_and_label_in_a_query_exists():
    wrong = 'sum by (day) (footfall_lines_total{outcome="odd",zone=~"x"} + footfall_lines)'
    assert unknown_in(wrong, "{{view}}") == {"day", "odd", "zone", "footfall_lines", "view"}

    queries = [(rule["expr"], rule["annotations"]["summary"]) for rule in files.alerts().values()]
    queries += [(query["expr"], query["legendFormat"]) for _, query in files.panel_queries()]
    queries += [(variable["query"], "") for variable in files.dashboard()["templating"]["list"]]
    assert {query: unknown for query in queries if (unknown := unknown_in(*query))} == {}


def test_each_alert_fires_in_a_unit_test():
    promtool("test", "rules", "alerts.test.yml")
    tests = files.read_yaml("prometheus/alerts.test.yml")["tests"]
    fired = {c["alertname"] for test in tests for c in test["alert_rule_test"] if c["exp_alerts"]}
    assert fired == files.alerts().keys()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_prometheus_accepts_the_scrape_config(platform):
    promtool("check", "config", "--syntax-only", f"{platform}.yml")


def test_the_docs_say_what_to_do_about_each_alert():
    rows = re.findall(r"^\| `(Footfall\w+)` \| (\w+) \|", OPERATIONS, re.MULTILINE)
    assert dict(rows) == {name: rule["labels"]["severity"] for name, rule in files.alerts().items()}


def test_the_docs_give_each_metric_its_labels():
    rows = re.findall(r"^\| `(footfall_\w+?)(?:_total)?` \|(.*?)\|", OPERATIONS, re.MULTILINE)
    documented = {name: tuple(re.findall(r"\w+", labels)) for name, labels in rows}
    assert documented == {metric._name: metric._labelnames for metric in METRICS}
