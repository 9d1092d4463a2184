import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from footfall.model.errors import FootfallError
from footfall.stack.java import fetch_jars, find_java


@pytest.fixture
def install(tmp_path, monkeypatch):
    """An empty PATH and cache, and a way to put a shell script on that PATH."""
    for name in ("PATH", "HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)

    def install(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")
        (tmp_path / name).chmod(0o755)
        return tmp_path / name

    return install


def fetch():
    return fetch_jars("Server", ("group:server:1",), threading.Event())


@pytest.mark.parametrize(
    ("script", "found"),
    [
        (None, "none is on the PATH"),
        ("echo 'java version \"1.8.0_402\"' >&2", "is Java 8"),
        ("echo 'openjdk version \"11.0.2\"' >&2", "is Java 11"),
        ("exit 1", "does not run"),
    ],
)
def test_without_a_fit_java_it_says_what_to_install(install, script, found):
    if script:
        install("java", script)
    with pytest.raises(FootfallError, match=f"{found}. Install Java 17"):
        find_java()


def test_maven_is_needed_only_until_the_jars_are_cached(install):
    with pytest.raises(FootfallError, match="apt install maven"):
        fetch()
    maven = install("mvn", "mkdir lib; touch lib/a.jar")
    jars = fetch()
    maven.unlink()
    assert fetch() == jars


def test_a_failed_fetch_says_why_and_leaves_nothing_in_the_cache(install):
    install("mvn", "mkdir lib; touch lib/half.jar; echo 'network is down'; exit 1")
    with pytest.raises(FootfallError, match=r"(?s)Fetching Server.*network is down"):
        fetch()
    install("mvn", "mkdir -p lib; touch lib/whole.jar")
    assert [jar.name for jar in fetch().iterdir()] == ["whole.jar"]


def test_fetches_at_the_same_time_run_maven_once(install, tmp_path):
    install("mvn", f"echo ran >> '{tmp_path}/runs'; mkdir lib; sleep 0.3; touch lib/a.jar")
    with ThreadPoolExecutor() as pool:
        found = list(pool.map(lambda _: (fetch() / "a.jar").exists(), range(3)))
    assert found == [True] * 3
    assert (tmp_path / "runs").read_text() == "ran\n"
