"""`footfall doctor`: would the workers run with these settings? It changes nothing."""

from collections.abc import Sequence

from ...model.errors import FootfallError
from ..deployment import Deployment
from ..summary import some
from .files import check_files
from .findings import Findings
from .settings import check_settings
from .stores import check_store
from .topics import check_topics


def examine(deployment: Deployment, logs: Sequence[str]) -> None:
    """Prints a line for each finding, and raises `FootfallError` if any is a failure."""
    findings = Findings()
    check_settings(findings, deployment, logs)
    check_files(findings, deployment, logs)
    sites = check_store(findings, deployment)
    check_topics(findings, deployment.settings, sites)
    if failed := findings.counts["failed"]:
        raise FootfallError(f"{some(failed, 'check')} failed")
    print(f"\nNothing failed; {some(findings.counts['warning'], 'warning')}.")
