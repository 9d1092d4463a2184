import gzip
import http.client
import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from footfall.ingest import checkpoints, files, following, lines
from footfall.ingest.intake import Intake
from footfall.ingest.outbox import Outbox
from footfall.ingest.steps import Steps
from footfall.model.errors import FootfallError
from footfall.model.settings import Settings
from footfall.runtime.lifecycle import Lifecycle
from tests import needs
from tests.ingest import logs
from tests.ingest.logs import FIREFOX, SITE, Recorder, append, line
from tests.waiting import wait_until


class Rotations(RuleBasedStateMachine):
    """A server, a log rotator and a follower, in any order."""

    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp())
        self.log = self.root / "access.log"
        self.writer = self.log.open("ab", buffering=0)
        self.numbers = itertools.count()
        self.rest = b""  # of a half-written line
        self.half = None
        self.written = set()
        self.out = Recorder()
        self.steps = Steps(Settings(), SITE, "secret")
        self.start()

    def start(self):
        self.checkpoints = checkpoints.Checkpoints(self.root / "data" / "checkpoints.json")
        lifecycle = Lifecycle()
        intake = Intake(
            SITE.name, self.steps, Outbox(self.out, self.checkpoints, lifecycle), lifecycle.stop
        )
        names = [f"{self.root}/access.log*"]
        self.follower = following.Follower(names, intake, self.checkpoints, lifecycle.stop)

    def rotated(self):
        return [p for p in sorted(self.root.glob("access.log.*")) if not self.is_written_to(p)]

    def is_written_to(self, path):
        return path.exists() and os.path.samestat(path.stat(), os.fstat(self.writer.fileno()))

    def size(self):
        return os.fstat(self.writer.fileno()).st_size

    @rule(count=st.integers(1, 4), alike=st.booleans())
    def write(self, count, alike):
        self.finish_the_line()
        for _ in range(count):
            # Lines that are alike make files whose starts are identical.
            page = "/same" if alike and self.size() < 600 else f"/{next(self.numbers):04}"
            self.written.add((page, self.size()))
            self.writer.write(line(page))

    @rule(cut=st.integers(1, len(line("/0000")) - 1))
    def write_half_a_line(self, cut):
        self.finish_the_line()
        self.half = f"/{next(self.numbers):04}", self.size()
        self.writer.write(line(self.half[0])[:cut])
        self.rest = line(self.half[0])[cut:]

    def finish_the_line(self):
        if self.rest:
            self.writer.write(self.rest)
            self.written.add(self.half)
            self.rest = b""

    @precondition(lambda self: self.log.exists())
    @rule(create=st.booleans())
    def rename(self, create):
        self.log.rename(f"{self.log}.{next(self.numbers)}")
        if create:
            self.log.touch()

    @rule()
    def reopen(self):
        self.finish_the_line()
        self.writer.close()
        self.writer = self.log.open("ab", buffering=0)

    @precondition(lambda self: self.is_written_to(self.log))
    @rule()
    def copy_and_truncate(self):
        self.finish_the_line()
        shutil.copy(self.log, f"{self.log}.{next(self.numbers)}")
        os.truncate(self.log, 0)

    @rule()
    def compress(self):
        for path in self.rotated():
            if path.suffix != ".gz":
                Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes()))
                path.unlink()

    @rule()
    def catch_up_and_delete(self):
        """This frees inodes for reuse."""
        self.catch_up()
        for path in self.rotated():
            path.unlink()

    @rule(saved=st.booleans())
    def restart(self, saved):
        if saved:
            self.checkpoints.save()
        self.follower.close()
        self.start()

    @rule()
    def scan(self):
        self.follower.scan()

    @rule()
    def read(self):
        self.follower.read()

    @rule()
    def catch_up(self):
        self.follower.scan()
        self.follower.read()
        requests = self.out.requests
        assert set(requests.select("page", "offset").rows()) == self.written
        assert requests["visitor"].n_unique() <= 1

    def teardown(self):
        try:
            self.catch_up()
        finally:
            self.follower.close()
            self.writer.close()
            shutil.rmtree(self.root)


@pytest.mark.parametrize("max_open", [0, 64])
def test_no_order_of_writes_rotations_and_restarts_loses_or_invents_a_request(
    monkeypatch, max_open
):
    monkeypatch.setattr(files, "SETTLE_SECONDS", 0)
    monkeypatch.setattr(following, "MAX_OPEN", max_open)
    for module in (lines, files, checkpoints):
        monkeypatch.setattr(module, "WINDOW", 400)
    run_state_machine_as_test(
        Rotations, settings=settings(max_examples=100, stateful_step_count=40)
    )


def test_a_single_path_is_followed_through_rotation_without_reading_twice(bench):
    old = bench.folder / "access.log.1"
    (bench.folder / "access.log.9").write_bytes(line("/never-asked-for"))
    bench.log.write_bytes(line("/a"))
    with bench.following() as out:
        wait_until(lambda: out.pages == ["/a"])
        bench.log.rename(bench.folder / "elsewhere")
        append(bench.folder / "elsewhere", line("/b"))
        wait_until(lambda: out.pages == ["/a", "/b"])
        bench.log.write_bytes(line("/c"))
        wait_until(lambda: out.pages == ["/a", "/b", "/c"])
    append(bench.log, line("/d"))
    bench.log.rename(old)
    bench.log.write_bytes(line("/e"))
    with bench.following() as out:
        wait_until(lambda: sorted(out.pages) == ["/d", "/e"])


def test_a_copy_in_the_making_is_not_read_from_its_start(bench):
    content, copy = logs.lines(0, 400), bench.folder / "access.log.1"
    bench.log.write_bytes(content)
    with bench.following(bench.folder) as out:
        wait_until(lambda: len(out.pages) == 400)
        (bench.data.parent / "draft").write_bytes(content[:30_000])
        (bench.data.parent / "draft").rename(copy)
        append(bench.log, line("/seen"))
        wait_until(lambda: "/seen" in out.pages)
        append(copy, content[30_000:] + line("/seen") + line("/missed"))
        bench.log.write_bytes(b"")
        wait_until(lambda: "/missed" in out.pages)
    assert len(out.pages) == 402


def test_the_only_log_must_parse(bench):
    bench.log.write_bytes(b"hello\n")
    worker = bench.worker()
    timeout = threading.Timer(20, bench.lifecycle.stop.set)
    timeout.start()
    with pytest.raises(FootfallError, match=r"nothing in .*access\.log parses"):
        worker.follow()
    timeout.cancel()


def test_one_of_several_logs_that_does_not_parse_is_warned_about_once(bench, caplog):
    (bench.folder / "error.log").write_bytes(b"hello\n" * 30)
    bench.log.touch()
    with bench.following(bench.folder) as out:
        wait_until(lambda: "nothing in" in caplog.text)
        append(bench.folder / "error.log", b"again\n")
        append(bench.log, line("/a"))
        wait_until(lambda: out.pages == ["/a"])
    assert caplog.text.count("nothing in") == 1


NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
  uwsgi_temp_path .; scgi_temp_path .;
  access_log {log} combined;
  server {{ listen 127.0.0.1:{port}; return 200 ok; }}
}}
"""


def test_what_real_nginx_writes_is_followed_through_a_rotation(bench, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (tmp_path / "nginx.conf").write_text(NGINX.format(log=bench.log, port=port))
    command = [needs.program("nginx"), "-p", tmp_path, "-c", "nginx.conf", "-e", "error.log"]

    def get(target):
        with suppress(OSError), closing(http.client.HTTPConnection("127.0.0.1", port)) as client:
            client.request("GET", target, headers={"User-Agent": f'{FIREFOX} "é"'})
            return client.getresponse().status == 200
        return False

    with subprocess.Popen(command) as nginx:
        try:
            wait_until(lambda: get("/up.css"))
            with bench.following(f"{bench.log}*") as out:
                for i in range(300):
                    assert get(f"/caf%C3%A9/{i}/?q=1")
                    if i == 100:
                        bench.log.rename(f"{bench.log}.1")
                    if i == 200:
                        nginx.send_signal(signal.SIGUSR1)
                wait_until(lambda: len(set(out.pages)) == 300)
        finally:
            nginx.terminate()
    assert sorted(out.pages) == sorted(f"/café/{i}" for i in range(300))
    assert out.requests.select("visitor", "browser").unique()["browser"].to_list() == ["Firefox"]
