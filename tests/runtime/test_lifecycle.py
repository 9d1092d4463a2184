import pytest

from footfall.model.errors import UnavailableError
from footfall.runtime.lifecycle import Lifecycle, StoppedError
from footfall.runtime.schedule import run_on_schedule


def away():
    raise UnavailableError("it is away")


def test_a_part_is_not_ready_while_it_waits_for_a_server():
    lifecycle, seen = Lifecycle(), []

    def call():
        seen.append(lifecycle.health.answer("/readyz"))
        return "done" if len(seen) > 1 else away()

    assert lifecycle.retrying("store", call) == "done"
    assert (seen[1][0], seen[1][2]) == (503, b"store: it is away\n")
    assert lifecycle.health.answer("/readyz")[0] == 200


def test_waiting_ends_when_patience_runs_out_or_the_process_stops():
    with pytest.raises(UnavailableError):
        Lifecycle(patience=0.1).retrying("store", away)
    stopped = Lifecycle()
    stopped.stop.set()
    with pytest.raises(StoppedError):
        stopped.retrying("store", away)


def test_a_job_that_fails_stops_every_worker_and_is_raised():
    lifecycle = Lifecycle()
    jobs = {"job": (60, lambda: 1 / 0)}
    with pytest.raises(ZeroDivisionError):
        lifecycle.run(lifecycle.stop.wait, lambda: run_on_schedule(lifecycle, jobs))
