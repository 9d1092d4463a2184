"""Shares one read of the store among all who ask for it at about the same time."""

import asyncio
import math
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from ..model.errors import UnavailableError

T = TypeVar("T")

FRESH_SECONDS = 0.5
PATIENCE_SECONDS = 5.0
_THREADS = 4


@dataclass(slots=True)
class _Read:
    future: Future[Any]
    expires: float = math.inf  # a read that is under way is joined, however long it takes

    def finish(self, _future: object) -> None:
        self.expires = time.monotonic() + FRESH_SECONDS


class ReadCache:
    """For one event loop. Failures are shared too, so that polls do not pile on a sick store."""

    def __init__(self) -> None:
        self._reads: dict[Hashable, _Read] = {}
        self._pool = ThreadPoolExecutor(_THREADS, thread_name_prefix="viewer")

    async def get(self, key: Hashable, load: Callable[[], T]) -> T:
        now = time.monotonic()
        read = self._reads.get(key)
        if read is None or read.expires <= now:
            self._reads = {k: kept for k, kept in self._reads.items() if kept.expires > now}
            read = self._reads[key] = _Read(self._pool.submit(load))
            read.future.add_done_callback(read.finish)
        future: Future[T] = read.future
        if not future.done():
            waiter = asyncio.wrap_future(future)
            # The error is raised below; unless it is marked as seen, asyncio logs it as well.
            waiter.add_done_callback(lambda done: done.cancelled() or done.exception())
            await asyncio.wait([waiter], timeout=PATIENCE_SECONDS)
        if not future.done():
            raise UnavailableError(f"the store has not answered in {PATIENCE_SECONDS:g} seconds")
        return future.result()

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
