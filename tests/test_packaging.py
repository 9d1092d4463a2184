"""Installed outside the checkout, the package holds all that the demo needs."""

import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests import needs
from tests.commands import Footfall
from tests.needs import ROOT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def install(requirement, home):
    """The package's files. The dependencies are borrowed, but not the editable Footfall."""
    venv.create(home)
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"
    run(home / "bin" / "python", "-m", "pip", "install", "--no-compile", *offline, requirement)
    files = (path for path in (packages / "footfall").rglob("*") if path.is_file())
    return {path.relative_to(packages): path.read_bytes() for path in files}


def test_a_wheel_and_git_install_the_same_package_and_it_runs_the_demo(tmp_path):
    copy, home = tmp_path / "source", tmp_path / "venv"
    shutil.copytree(ROOT / "services", copy / "services")
    for name in "pyproject.toml", "README.md", ".gitignore":
        shutil.copy(ROOT / name, copy)
    git = needs.program("git"), "-c", "user.name=Test", "-c", "user.email=test@example.org"
    for command in ("init",), ("add", "."), ("commit", "--no-gpg-sign", "-m", "All"):
        run(*git, *command, cwd=copy)
    run(sys.executable, "-m", "build", "--no-isolation", cwd=copy)
    (wheel,) = (copy / "dist").glob("*.whl")
    assert install(wheel, home) == install(f"git+{copy.as_uri()}", tmp_path / "from-git")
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
