"""A small invented site, and a log of its visitors that keeps growing."""

import threading
import time
from contextlib import contextmanager
from random import Random

from footfall.demo.clients import invent_client
from footfall.demo.lines import line

WORDS = ("tide", "harbour", "glacier", "orchard", "lantern", "quarry", "meadow", "saddle")
PAGES = [f"/{word}/{number}" for word in WORDS for number in range(5)]
_START = 1_775_080_000  # two hours before a midnight
_TICK = 0.05


class Traffic:
    """Sites with different seeds have the same pages and visitors, so that mixing would show."""

    def __init__(self, folder, seed, rate):
        self.log, self.docroot = folder / "access.log", folder / "site"
        self.concepts = folder / "concepts.toml"
        self.views = 0  # written so far
        self._random, self._editing, self._rate = Random(seed), Random(seed), rate
        everywhere = Random(0)
        self._clients = [invent_client(everywhere, 0.5, None) for _ in range(50 * rate)]
        self._lines, self._edits = 0, 0
        self._turn, self._stop = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._flow, daemon=True)
        self.log.touch()
        for page in PAGES:
            file = self.docroot / page[1:] / "index.html"
            file.parent.mkdir(parents=True)
            file.write_text(f"<main>{' '.join(self._random.choices(WORDS, k=4))}</main>")
        self.edit_concepts()

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()

    @contextmanager
    def paused(self):
        with self._turn:
            yield

    def edit_concepts(self):
        """One concept goes, one comes, and the others get other terms."""
        self._edits += 1
        draft = self.concepts.with_suffix(".new")
        draft.write_text(
            "".join(
                f'[[concepts]]\nname = "Topic {n}"\nterms = {self._editing.sample(WORDS, 2)}\n'
                for n in range(self._edits, self._edits + 4)
            )
        )
        draft.replace(self.concepts)

    def _flow(self):
        with self.log.open("ab", buffering=0) as file:
            while not self._stop.wait(_TICK):
                with self._turn:
                    lines = [self._line() for _ in range(max(1, round(self._rate * _TICK)))]
                    content = "".join(lines).encode()
                    cut = self._random.randrange(len(content))
                    file.write(content[:cut])  # a reader may find half of a line
                    time.sleep(0.002)
                    file.write(content[cut:])
                    self.views += sum(".css" not in text for text in lines)

    def _line(self):
        random = self._random
        self._lines += 1
        moment = _START + self._lines * 100 // self._rate
        if random.random() < 0.05:  # late, and so perhaps into an earlier session or day
            moment -= random.randrange(7200)
        # The visitors of the moment are few, so that most batches extend stored trails.
        client = self._clients[(self._lines // 20 + random.randrange(100)) % len(self._clients)]
        target = "/style.css" if random.random() < 0.3 else random.choice(PAGES)
        referrer = random.choice(("-", "-", "https://search.example/", "https://news.example/a"))
        return line(moment, client, f"GET {target}", 200, 512, referrer)[1]
