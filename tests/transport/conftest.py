from contextlib import ExitStack

import pytest

from tests.transport.traffic import new_site


@pytest.fixture
def site():
    return new_site()


@pytest.fixture
def closing():
    """Passes a publisher or a consumer through, and closes it after the test."""
    with ExitStack() as cleanup:

        def close_later(client):
            cleanup.callback(client.close)
            return client

        yield close_later
