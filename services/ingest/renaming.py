"""Learning of a change that another process has made to how the site's requests are named."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from ..model.errors import FootfallError
from ..model.site import Site

_ANSWER_SECONDS = 2.0  # logs are read on without the store; a change cannot be made without it


class NamingWatch:
    """With Kafka, a change applies only to requests later than the moment at which it is stored.

    So an answer holds for all requests up to the time of asking: live traffic costs one question
    a second, and old logs none. Embedded, a change can apply to any request that is not stored.
    """

    def __init__(self, site: Site, stored: Callable[[], Site], *, is_distributed: bool) -> None:
        self._site, self._stored, self._is_distributed = site, stored, is_distributed
        self._holds_until = -math.inf
        self._asking: threading.Thread | None = None

    def site_at(self, newest: int) -> Site:
        """The site, with every naming that applies to requests up to that time."""
        if newest > self._holds_until and not (self._asking and self._asking.is_alive()):
            self._asking = threading.Thread(target=self._ask, daemon=True)
            self._asking.start()
            self._asking.join(_ANSWER_SECONDS)
        return self._site

    def _ask(self) -> None:
        asked = time.time()
        with suppress(FootfallError):
            self._site = self._site.model_copy(update={"namings": self._stored().namings})
        if self._is_distributed:
            self._holds_until = asked
