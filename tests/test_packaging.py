"""Installed outside the checkout, the package holds all that the demo needs."""

import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests import needs
from tests.commands import Footfall
from tests.needs import ROOT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_runs_the_demo(tmp_path, source):
    copy = tmp_path / "source"
    shutil.copytree(ROOT / "services", copy / "services")
    for name in "pyproject.toml", "README.md", ".gitignore":
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", cwd=copy)
        (requirement,) = (copy / "dist").glob("*.whl")
    else:
        git = needs.program("git"), "-c", "user.name=Test", "-c", "user.email=test@example.org"
        for command in ("init",), ("add", "."), ("commit", "--no-gpg-sign", "-m", "All"):
            run(*git, *command, cwd=copy)
        requirement = f"git+{copy.as_uri()}"

    # The dependencies are borrowed from this environment, but not its editable Footfall.
    home = tmp_path / "venv"
    venv.create(home)
    packages = sysconfig.get_path("purelib", vars={"base": home})
    Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"
    run(home / "bin" / "python", "-m", "pip", "install", *offline, requirement)
    shutil.rmtree(copy)

    with Footfall(tmp_path / "elsewhere", program=[home / "bin" / "footfall"]) as footfall:
        demo = footfall.start("demo")
        assert "Beach" in demo.wait_for("/api/v1/layouts/concepts/latest").text
        static = ROOT / "services" / "viewer" / "static"
        prefix = re.search(r'src="(\S*?)[\w.]+\.js"', demo.get("/").text)[1].lstrip(".")
        for file in static.rglob("*.js"):
            served = demo.get(f"/{prefix.lstrip('/')}{file.relative_to(static)}")
            assert served.content == file.read_bytes()
        demo.stop()
