"""What tests need from the machine. Where it is missing they skip, or fail under CI=true."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
WORKED_EXAMPLE = ROOT / "tests" / "data" / "worked-example"


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(f"{reason} (with CI=true, nothing is skipped)", pytrace=False)
    pytest.skip(reason)


def program(*names):
    """The path of the first of these programs that is installed."""
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    return missing(f"{names[0]} is not installed")


def shared(relative):
    """Other people's data, which lies beside the checkout."""
    path = ROOT.parent / "shared" / relative
    return path if path.exists() else missing(f"../shared/{relative} is not there")
