import json
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import pytest

from footfall.model.errors import FootfallError
from footfall.stack.process import wait_until_vacant
from footfall.stack.servers import AbortedError, Stack
from footfall.stack.state import renew_state
from tests.needs import ROOT
from tests.servers import needs_java
from tests.stack.stand_ins import stand_in

RUN = """
import pathlib, sys, threading, pytest
from footfall.stack.servers import Stack
from tests.stack.stand_ins import stand_in
stand_in(pytest.MonkeyPatch())
with Stack(pathlib.Path(sys.argv[1])) as stack:
    print("ready", flush=True)
    stack.wait(threading.Event())
"""


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_a_killed_stack_leaves_no_server_and_comes_back_with_its_data(tmp_path, monkeypatch):
    stand_in(monkeypatch)
    folder = tmp_path / "my données"
    command = [sys.executable, "-c", RUN, folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as first:
        try:
            assert first.stdout.readline() == b"ready\n"
            assert (folder / "stack.env").stat().st_mode & 0o777 == 0o600
            before = dict(line.split("=") for line in (folder / "stack.env").read_text().split())
            ports = json.loads((folder / "stack" / "stack.json").read_text())["ports"]
            with pytest.raises(FootfallError, match="already running"), Stack(folder):
                pass
            assert (folder / "stack.env").exists()
        finally:
            first.kill()

    for server in ("kafka", "neo4j"):
        wait_until_vacant(folder / "stack" / server, threading.Event())
        assert not listens(ports[server])
    with ExitStack() as running:
        for name in ("kafka", "controller"):
            running.enter_context(socket.create_server(("127.0.0.1", ports[name])))
        stack = running.enter_context(Stack(folder))
        assert [name for name in before if before[name] != stack.env[name]] == ["FOOTFALL_KAFKA"]
        settings = (stack.kafka.home / "server.properties").read_text()
        assert f":{ports['controller']}" not in settings
        for server in (stack.kafka, stack.neo4j):
            assert (server.home / "history").read_text().split() == [
                *("set-up", "started", "shut-down", "started")
            ]

        os.killpg(stack.neo4j._process._keeper.pid, signal.SIGKILL)
        with pytest.raises(FootfallError, match=r"(?s)Neo4j ended.*output\.log.*Started\."):
            stack.wait(threading.Event())
    assert not (folder / "stack.env").exists()
    assert not listens(stack.kafka.port)


def test_a_start_can_be_called_off(tmp_path, caplog):
    needs_java()
    caplog.set_level(logging.INFO, "footfall")
    (tmp_path / "stack.env").write_text("FOOTFALL_KAFKA=stale\n")
    stop = threading.Event()

    def stop_once_starting():
        while "starting Kafka and Neo4j" not in caplog.text and not stop.is_set():
            time.sleep(0.1)
        stop.set()

    threading.Thread(target=stop_once_starting, daemon=True).start()
    with pytest.raises(AbortedError), Stack(tmp_path, stop):
        pass
    assert not (tmp_path / "stack.env").exists()
    for server in ("kafka", "neo4j"):
        wait_until_vacant(tmp_path / "stack" / server, stop)  # raises if it would have to wait


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(FootfallError, match="file/stack: Not a dir"), Stack(tmp_path / "file"):
        pass


@pytest.mark.parametrize(
    ("content", "message"),
    [('{"version": 2}', "newer Footfall"), ('{"version": 1}', "damaged"), ("[", "damaged")],
)
def test_state_that_cannot_be_read_is_refused_and_left_alone(tmp_path, content, message):
    (tmp_path / "stack.json").write_text(content)
    with pytest.raises(FootfallError, match=message):
        renew_state(tmp_path / "stack.json")
    assert (tmp_path / "stack.json").read_text() == content
