"""The faults. Each is a context manager: it strikes, asserts how the workers bear it, and ends.

The caller checks the system inside the `with`, so that what a fault has started is still there.
"""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from neo4j import GraphDatabase

from footfall.store.sites import existing_site
from footfall.transport.kafka.admin import Admin
from footfall.transport.kafka.cluster import Cluster
from tests.faults.system import SESSION_SECONDS, complaint, is_ready, measure

_LOCK_HOLDERS = """
    SHOW TRANSACTIONS YIELD transactionId, metaData, activeLockCount, status
    WHERE metaData.footfall CONTAINS $process AND metaData.role = 'write'
        AND activeLockCount > 0 AND status = 'Running'
    RETURN transactionId"""


@contextmanager
def kill(system, *names):
    for name in names:
        system.dawdle()
        system.main.kill(name)
        system.main.start(name)
    yield


@contextmanager
def terminate(system, *names):
    """`stop` asserts an exit with 0. Whatever ingest had read is stored without a successor."""
    main = system.main
    for name in names:
        system.dawdle(0.3)
        read = _kept(main.workers[name]) if name == "ingest" else 0
        main.stop(name)
        system.until("what was read was stored", lambda views=read: main.holds(views))
        main.start(name)
    yield


@contextmanager
def edit_concepts(system):
    system.dawdle()
    system.main.traffic.edit_concepts()
    yield


@contextmanager
def join_and_leave(system):
    """With an edit of the concepts, which all three then race to follow."""
    main = system.main
    others = [main.start(f"metrics {number}") for number in (2, 3)]
    for worker in others:
        _await_work(system, worker)
    main.traffic.edit_concepts()
    system.dawdle()
    main.stop("metrics 2")
    system.dawdle()
    main.kill("metrics 3")
    yield


@contextmanager
def freeze(system, *, holding_the_lock):
    """Another takes over. The frozen one wakes to a stale batch, and ends up doing all the work."""
    main = system.main
    sleeper, other = main.workers["metrics"], main.start("metrics 2")
    _await_work(system, other)
    try:
        _freeze(system, sleeper.process, holding_the_lock)
        time.sleep(SESSION_SECONDS)
        system.catch_up(main)
    finally:
        sleeper.process.send_signal(signal.SIGCONT)
    if holding_the_lock:
        ended = f"process {sleeper.process.pid} "
        assert any(ended in worker.output for worker in main.workers.values())
    _await_work(system, sleeper)
    main.stop("metrics 2")
    yield


@contextmanager
def send_junk(system):
    cluster, metrics = _cluster(system), system.main.workers["metrics"]
    before = measure(metrics, "footfall_dead_letters_total")
    junk = [system.random.randbytes(100) for _ in range(cluster.partitions)]
    with KafkaProducer(bootstrap_servers=cluster.servers) as producer:
        for partition, value in enumerate(junk):
            producer.send(cluster.topic, value, partition=partition).get(30)
    system.until(
        "the junk was counted",
        lambda: measure(metrics, "footfall_dead_letters_total") >= before + len(junk),
    )
    reasons = {}
    with KafkaConsumer(
        cluster.dead_letters, bootstrap_servers=cluster.servers, auto_offset_reset="earliest"
    ) as letters:

        def all_have_come():
            for batch in letters.poll(1000).values():
                reasons.update((letter.value, dict(letter.headers)["reason"]) for letter in batch)
            return reasons.keys() >= set(junk)

        system.until("the junk was set aside", all_have_come)
    assert {reasons[value] for value in junk} == {b"it is no Footfall record"}
    yield


@contextmanager
def eat_records(system):
    """The one fault that needs the operator, who reads the logs again as the message says."""
    main, cluster = system.main, _cluster(system)
    assert measure(main.workers["metrics"], "footfall_records_lost_total") is not None
    main.stop("metrics")
    with closing(Admin(cluster)) as admin:
        stored = admin.committed_offsets()
        system.until("records piled up", lambda: admin.end_offsets() != stored)
        ends = admin.end_offsets()
    with KafkaAdminClient(bootstrap_servers=cluster.servers) as admin:
        admin.delete_records({TopicPartition(cluster.topic, n): end for n, end in ends.items()})
    metrics, lost = main.start("metrics"), sum(ends.values()) - sum(stored.values())
    system.until(
        f"{lost} lost records were counted",
        lambda: measure(metrics, "footfall_records_lost_total") == lost,
    )
    system.until("it was said", lambda: "error: Kafka's retention has deleted" in metrics.output)
    main.footfall("import", main.traffic.log, "--reread")
    yield


@contextmanager
def restart(system, *servers):
    """A metrics worker is started in the middle of the outage, too."""
    main, servers = system.main, [getattr(system.stack, name) for name in servers]
    system.dawdle()
    with ThreadPoolExecutor() as pool:
        try:
            list(pool.map(lambda server: server.stop(), servers))
            newcomer = main.start("metrics 2")
            _assert_waiting(system, *servers)
            system.until("the newcomer said that it is not ready", lambda: complaint(newcomer))
        finally:
            list(pool.map(lambda server: server.start(), servers))
    yield
    main.stop("metrics 2")


@contextmanager
def hang(system, name):
    server = getattr(system.stack, name)
    group = server._process._keeper.pid
    system.dawdle()
    os.killpg(group, signal.SIGSTOP)
    try:
        _assert_waiting(system, server)
    finally:
        os.killpg(group, signal.SIGCONT)
    yield


@contextmanager
def fill_checkpoint_disk(system):
    """Ingest goes on. Killed before it could save again, it reads some lines twice."""
    main = system.main
    ingest = main.workers["ingest"]
    with main.disk.full(ingest.process.pid):
        system.until("ingest complained", lambda: "checkpoints: cannot save" in complaint(ingest))
        system.catch_up(main)
    system.until("ingest recovered", lambda: is_ready(ingest))
    with main.disk.full(ingest.process.pid):
        system.until("ingest complained", lambda: complaint(ingest))
        ingest.process.send_signal(signal.SIGSTOP)
    main.kill("ingest")
    main.start("ingest")
    yield


@contextmanager
def fill_sqlite_disk(system):
    with ExitStack() as cleanup:
        site = system.add_site(cleanup, None, ["run"], system.rate)
        run = site.workers["run"]
        system.until("it had stored something", lambda: site.holds(1))
        with site.disk.full(run.process.pid):
            system.until("it complained", lambda: "cannot use the store" in complaint(run))
            assert run.get("/healthz").is_success
            system.dawdle(2)
        yield
        site.stop("run")


@contextmanager
def fill_server_disk(system, name, disk):
    """Neither server survives it: the operator makes room, and starts the server again."""
    server = getattr(system.stack, name)
    try:
        with disk.full():
            _assert_waiting(system, server, everyone=False)
            server.stop()
    finally:
        server.start()
    yield


def _assert_waiting(system, *servers, everyone=True):
    """Those who need the servers name one as their reason, stay alive, and hold back."""
    workers, lacking = system.main.workers, {}
    needing = {"Kafka": ("ingest", "metrics"), "Neo4j": ("metrics", "layout", "viewer")}
    for server in servers:
        for name in needing[server.name][: None if everyone else 1]:
            # The viewer gives up on a silent store before the store can say which it is.
            lacking.setdefault(name, []).append("" if name == "viewer" else server.name)
    for name, reasons in lacking.items():
        system.until(
            f"{name} was not ready for want of {' or '.join(reasons)}",
            lambda w=workers[name], reasons=reasons: (
                (said := complaint(w)) and any(reason in said for reason in reasons)
            ),
        )
        assert workers[name].get("/healthz").is_success
    first = workers[next(iter(lacking))]
    retries, kept, began = measure(first, "footfall_retries_total"), _kept(first), time.monotonic()
    time.sleep(1)
    more = measure(first, "footfall_retries_total") - retries
    assert retries > 0
    assert more <= 15 * (time.monotonic() - began), "it does not back off"
    if everyone:
        assert _kept(first) == kept, "it goes on reading lines that it cannot send"


def _kept(worker):
    lines = worker.wait_for("/metrics").text.splitlines()
    kept = (line for line in lines if line.startswith('footfall_lines_total{outcome="kept"'))
    return sum(float(line.split()[-1]) for line in kept)


def _await_work(system, worker):
    def batches():
        return measure(worker, "footfall_batch_seconds_count") or 0

    before = batches()
    system.until("a worker had its share", lambda: batches() > before + 1)


def _freeze(system, process, holding_the_lock):
    env = system.stack.env
    auth = "neo4j", env["FOOTFALL_NEO4J_PASSWORD"]
    with GraphDatabase.driver(env["FOOTFALL_NEO4J"], auth=auth) as driver:

        def holds_the_lock():
            return bool(driver.execute_query(_LOCK_HOLDERS, process=f" {process.pid} ").records)

        def is_caught():
            process.send_signal(signal.SIGCONT)
            system.dawdle(0.3)
            process.send_signal(signal.SIGSTOP)
            for seconds in 0.1, 1.5:  # a commit may be on its way
                time.sleep(seconds)
                if holds_the_lock() != holding_the_lock:
                    return False
            return True

        system.until("the worker was frozen at the right moment", is_caught)


def _cluster(system):
    site = existing_site(system.main.store, system.main.url)
    return Cluster(system.stack.env["FOOTFALL_KAFKA"], 30, site, 4)
