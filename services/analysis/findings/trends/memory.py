"""What has been read of a day, kept for as long as the day stays as it is."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import TypeVar

from ....model.graphs import Day
from ....model.site import Site
from ....store.port import Reader

T = TypeVar("T")
Read = Callable[[Reader, Site, Day], T]


def remembered(days: int) -> Callable[[Read[T]], Read[T]]:
    """Keeps the answers for that many days, of any sites. Callers must not change them."""

    def decorate(read: Read[T]) -> Read[T]:
        kept: OrderedDict[tuple[str, date], tuple[Day, T]] = OrderedDict()
        lock = threading.Lock()

        @wraps(read)
        def recall(reader: Reader, site: Site, day: Day) -> T:
            key = site.uid, day.day
            with lock:
                entry = kept.get(key)
            if entry is None or entry[0] != day:
                entry = day, read(reader, site, day)
            with lock:
                kept[key] = entry
                kept.move_to_end(key)
                if len(kept) > days:
                    kept.popitem(last=False)
            return entry[1]

        return recall

    return decorate
