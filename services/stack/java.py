"""Finding Java, and fetching jars with Maven into the user's cache."""

import hashlib
import logging
import os
import re
import shutil
import subprocess
import threading
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from ..model.errors import FootfallError
from .process import Process, acquire, wait_until_vacant

log = logging.getLogger(__name__)

_OLDEST_JAVA = 17
_GET_JAVA = (
    f"Install Java {_OLDEST_JAVA} or later: `apt install default-jre-headless` on Debian and "
    "Ubuntu, `brew install openjdk@21` on macOS."
)
_GET_MAVEN = "Install it: `apt install maven` on Debian and Ubuntu, `brew install maven` on macOS."

_POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
<modelVersion>4.0.0</modelVersion>
<groupId>footfall</groupId><artifactId>stack</artifactId><version>1</version>
<dependencies>{}</dependencies>
</project>
"""
_DEPENDENCY = (
    "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
)


def find_java() -> str:
    """The first Java that is new enough: that of JAVA_HOME, or else that on the PATH."""
    home = os.environ.get("JAVA_HOME")
    found = "none is on the PATH"
    for java in filter(None, [home and shutil.which(Path(home, "bin/java")), shutil.which("java")]):
        said = subprocess.run([java, "-version"], capture_output=True, text=True, errors="replace")
        version = re.search(r'version "(?:1\.)?(\d+)', said.stderr + said.stdout)
        if version and int(version[1]) >= _OLDEST_JAVA:
            return str(Path(java).absolute())
        found = f"{java} is Java {version[1]}" if version else f"{java} does not run"
    raise FootfallError(f"Kafka and Neo4j need Java, and {found}. {_GET_JAVA}")


def fetch_jars(name: str, artifacts: tuple[str, ...], stop: threading.Event) -> Path:
    """The folder with the jars of these `group:artifact:version`, and of all that they need."""
    cache = user_cache_path("footfall", appauthor=False).absolute() / "jars"
    digest = hashlib.sha256(" ".join(artifacts).encode()).hexdigest()[:8]
    jars = cache / f"{name.lower()}-{artifacts[0].rpartition(':')[2]}-{digest}"
    if jars.is_dir():
        return jars
    maven = shutil.which("mvn")
    if maven is None:
        raise FootfallError(
            f"Maven is needed once, to fetch {name}, and `mvn` is not on the PATH. {_GET_MAVEN}"
        )
    log.info("fetching %s with Maven into %s; this happens once", name, cache)
    work = cache / "maven"
    work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(cache / "fetch.lock")  # one for all: Maven's own repository takes one writer
    acquire(lock, stop)
    try:
        if not jars.is_dir():
            _run_maven(str(Path(maven).absolute()), name, artifacts, work, stop).rename(jars)
    finally:
        lock.release()
    return jars


def _run_maven(
    maven: str, name: str, artifacts: tuple[str, ...], work: Path, stop: threading.Event
) -> Path:
    wait_until_vacant(work, stop)
    shutil.rmtree(work / "lib", ignore_errors=True)  # of a fetch that was interrupted
    dependencies = "".join(_DEPENDENCY.format(*artifact.split(":")) for artifact in artifacts)
    (work / "pom.xml").write_text(_POM.format(dependencies))
    # Without -U, Maven remembers a failed download and refuses to try it again that day.
    goal = "-B -q -U dependency:copy-dependencies -DincludeScope=runtime -DoutputDirectory=lib"
    Process(f"Fetching {name} with Maven", work, [maven, *goal.split()]).finish(stop)
    return work / "lib"
