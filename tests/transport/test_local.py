import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from footfall.model.errors import UnavailableError
from footfall.transport.local import MAX_ROWS, LocalTransport
from tests.transport.traffic import drain, requests


@pytest.fixture
def ends():
    transport = LocalTransport()
    return transport.publisher(), transport.consumer()


def test_a_frame_is_acknowledged_when_its_last_piece_is_committed(ends):
    publisher, consumer = ends
    sent = publisher.publish(requests(10))
    consumer.poll(6)
    consumer.commit()
    consumer.poll(6)
    assert not sent.done()
    consumer.commit()
    assert sent.result(0) is None


def test_a_full_queue_holds_the_publisher_until_a_commit(ends):
    publisher, consumer = ends
    publisher.publish(requests(MAX_ROWS + 1))
    with ThreadPoolExecutor() as pool:
        held = pool.submit(publisher.publish, requests(1))
        consumer.poll(1000)
        assert not wait([held], 0.2).done
        consumer.commit()
        assert not held.result(5).done()


def test_when_the_last_consumer_leaves_publishing_fails_until_another_comes():
    transport = LocalTransport()
    publisher, consumer = transport.publisher(), transport.consumer()
    sent = publisher.publish(requests(MAX_ROWS))
    consumer.poll(10)
    with ThreadPoolExecutor() as pool:
        held = pool.submit(publisher.publish, requests(1))
        consumer.close()
        for future in (sent, held.result(5), publisher.publish(requests(1))):
            assert isinstance(future.exception(0), UnavailableError)
    consumer = transport.consumer()
    sent = publisher.publish(requests(3))
    assert drain(consumer, 3).equals(requests(3))
    assert sent.result(0) is None


def test_the_embedded_transport_does_not_import_kafka():
    code = "import sys, footfall.transport.local; sys.exit('kafka' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
