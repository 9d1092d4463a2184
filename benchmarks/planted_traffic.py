"""A generated site's daily requests: steady but uneven, or with one event planted in them."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

from footfall.metrics.worker import store_requests
from footfall.model.concepts import Concept
from footfall.model.days import bounds_of
from footfall.model.requests import ANONYMOUS, REQUESTS
from footfall.model.site import Site, Vocabulary
from footfall.model.texts import Edition, Page, Text
from footfall.store.port import Store

TOPICS = 10
PLANTED_HOST = "news.example"
KINDS = ("spike", "concept rise", "concept fall", "page dies", "referrer stops")
# The part of a page's visitors that its partner sends is 1 - 1 / strength.
PARTNERS = {strength: f"partner-{strength}.example" for strength in (1.5, 2, 3, 5)}

_HOSTS = {"": 0.35, "google.com": 0.45, "bing.com": 0.05, "t.co": 0.08, "reddit.com": 0.07}
_WEEK = np.array([1.05, 1.1, 1.08, 1.03, 0.92, 0.66, 0.72])
_HOURS = np.array(
    [
        [3, 2, 1, 1, 1, 2, 4, 7, 9, 9, 9, 10, 12, 12, 10, 10, 12, 15, 18, 22, 24, 20, 13, 6],
        [1, 1, 1, 1, 1, 1, 3, 8, 15, 20, 21, 18, 13, 16, 19, 18, 15, 11, 7, 6, 5, 4, 3, 2],
    ],
    float,
)
_LINKS, _GOES_ON, _RELOADS = 8, 0.55, 0.04


@dataclass(frozen=True)
class Event:
    kind: str
    strength: float  # the subject's visitors are multiplied or divided by about this
    page: str | None = None
    concept: str | None = None
    host: str | None = None

    @property
    def is_rise(self) -> bool:
        return self.kind in KINDS[:2]


class World:
    """With `noise` 0, every day has the same Poisson means."""

    def __init__(self, seed: int, pages: int, visitors: int, first: date, noise: float = 1) -> None:
        rng = np.random.default_rng([seed, pages])
        self.name, self.first = f"w{seed}-{visitors}.example", first
        self._seed, self._visitors, self._noise = seed, visitors, noise
        self._topic = rng.permutation(np.arange(pages) % TOPICS)
        self._mention = np.where(rng.random(pages) < 0.15, rng.integers(TOPICS, size=pages), -1)
        # On half of the sites, a page's path says nothing of its topic.
        folders = self._topic if seed % 2 else rng.integers(TOPICS, size=pages)
        self.paths = [f"/s{folder}/p{page}" for page, folder in enumerate(folders)]
        self._popularity = 1 / (np.arange(pages) + 3.0)
        self._popularity /= self._popularity.sum()
        self._links = np.array([self._links_of(rng, page) for page in range(pages)])
        self._is_office = rng.integers(2, size=TOPICS)
        weekend = np.exp(rng.normal(0.25 - 0.5 * self._is_office, 0.15))[self._topic]
        self._week = np.where(np.arange(7) >= 5, weekend[:, None], 1.0) * _WEEK
        weekly = np.flatnonzero(rng.random(pages) < 0.03)  # such as a column on every Tuesday
        self._week[weekly, rng.integers(7, size=len(weekly))] *= 3
        self._growth = rng.uniform(-0.003, 0.01) + rng.normal(0, 0.003, TOPICS)[self._topic]
        self._unevenness = 0.17 * np.exp(rng.normal(0, 0.35, pages))
        self._partners: dict[float, tuple[int, float]] = {}
        usual = self._sessions(rng, 0, *self._entries(rng, self._popularity * visitors))
        counts = dict(usual.group_by("page").agg(pl.col("visitor").n_unique()).rows())
        for strength, page in zip(PARTNERS, rng.permutation(range(4, 20)), strict=False):
            self._partners[strength] = page, (strength - 1) * counts.get(self.paths[page], 1)

    def add_to(self, store: Store) -> None:
        concepts = tuple(Concept(name=f"Topic {t}", terms=(f"topic{t}",)) for t in range(TOPICS))
        words = Vocabulary(concepts=concepts)
        site = Site(name=self.name, url=f"https://{self.name}", uid=self.name, timezone="UTC")
        texts, pages = [], []
        for path, topic, mention in zip(self.paths, self._topic, self._mention, strict=True):
            counts = ({mention: 1} if mention >= 0 else {}) | {topic: 5}
            texts.append(Text(path, " ".join(f"topic{t} " * n for t, n in counts.items())))
            edition = Edition(None, texts[-1].digest, {f"Topic {t}": n for t, n in counts.items()})
            pages.append(Page(path, path, editions=(edition,)))
        store.add_site(
            site.model_copy(update={"vocabulary": words, "indexed": words, "scanned": 1})
        )
        with store.writing(self.name) as writer:
            writer.save_concepts(concepts)
            writer.save_texts(texts)
            writer.save_pages(pages)

    def merge(self, store: Store, requests: pl.DataFrame) -> None:
        store_requests(store, self.name, requests)

    def day(self, number: int) -> date:
        return self.first + timedelta(number)

    def pages_of(self, concept: str, mentions: bool = False) -> list[str]:
        topic = int(concept.split()[1])
        holds = (self._topic == topic) | (mentions & (self._mention == topic))
        return [self.paths[page] for page in np.flatnonzero(holds)]

    def steady(self, number: int) -> pl.DataFrame:
        rng, noise = np.random.default_rng([self._seed, self._visitors, number]), self._noise
        swing = rng.normal(0, 0.08) + rng.normal(0, 0.08, TOPICS)[self._topic]
        swing += rng.normal(0, self._unevenness) + self._growth * number
        factor = (np.exp(swing) * self._week[:, self.day(number).weekday()]) ** noise
        pages, hosts = self._entries(rng, self._popularity * self._visitors * factor)
        for strength, (page, usual) in self._partners.items():
            count = rng.poisson(usual * factor[page])
            pages, hosts = np.append(pages, [page] * count), hosts + [PARTNERS[strength]] * count
        requests = self._sessions(rng, number, pages.astype(int), hosts)
        if noise and rng.random() < 0.2:  # somebody leans on the reload key
            one = requests[int(rng.integers(len(requests)))]
            reloads = one[[0] * 500].with_columns(offset=-1 - pl.int_range(500))
            requests = pl.concat([requests, reloads])
        return requests

    def choose(self, rng: np.random.Generator, kind: str, strength: float) -> Event:
        if kind.startswith("concept"):
            host = PLANTED_HOST if kind == "concept rise" else None
            return Event(kind, strength, concept=f"Topic {rng.integers(TOPICS)}", host=host)
        if kind == "referrer stops":
            page = self.paths[self._partners[strength][0]]
            return Event(kind, strength, page, host=PARTNERS[strength])
        page = self.paths[int(rng.integers(40 if kind == "spike" else 15))]
        return Event(kind, strength, page, host=PLANTED_HOST if kind == "spike" else None)

    def visitors_of(self, event: Event, requests: pl.DataFrame) -> int:
        pages = [event.page] if event.page else self.pages_of(event.concept, mentions=True)
        return requests.filter(pl.col("page").is_in(pages))["visitor"].n_unique()

    def planted(self, number: int, event: Event) -> pl.DataFrame:
        rng, requests = np.random.default_rng([self._seed, number, 1]), self.steady(number)
        pages = [event.page] if event.page else self.pages_of(event.concept, not event.is_rise)
        is_subject, visitor = pl.col("page").is_in(pages), pl.col("visitor")
        if event.is_rise:
            weights = self._popularity * np.isin(self.paths, pages)
            extra = (event.strength - 1) * self.visitors_of(event, requests)
            entered, _ = self._entries(rng, extra * weights / weights.sum())
            more = self._sessions(rng, number, entered, [event.host] * len(entered))
            return pl.concat([requests, more])
        if event.kind == "referrer stops":
            return requests.filter((pl.col("referrer_host") != event.host).all().over("visitor"))
        is_lost = visitor % 1000 >= 1000 / event.strength
        if event.kind == "concept fall":
            return requests.filter(~(is_lost & is_subject.any().over("visitor")))
        # From the dead page on, the visit is over.
        hit = is_subject.cum_sum().over("visitor")
        requests = requests.with_columns(status=pl.when(is_subject).then(404).otherwise("status"))
        return requests.filter((hit == 0) | is_subject).cast(REQUESTS)

    def _links_of(self, rng: np.random.Generator, page: int) -> np.ndarray:
        near = self._popularity * (self._topic == self._topic[page])
        own = rng.choice(len(near), _LINKS - 2, p=near / near.sum())
        return np.append(own, rng.choice(len(near), 2, p=self._popularity))

    def _entries(self, rng: np.random.Generator, means: np.ndarray) -> tuple[np.ndarray, list[str]]:
        pages = np.repeat(np.arange(len(means)), rng.poisson(means))
        return pages, rng.choice(list(_HOSTS), len(pages), p=list(_HOSTS.values())).tolist()

    def _sessions(
        self, rng: np.random.Generator, number: int, pages: np.ndarray, hosts: list[str]
    ) -> pl.DataFrame:
        start, end = bounds_of(self.day(number), "UTC")
        hours = [rng.choice(24, len(pages), p=shape / shape.sum()) for shape in _HOURS]
        times = start + 3600 * np.choose(self._is_office[self._topic[pages]], hours)
        times += rng.integers(3600, size=len(pages))
        visitors = rng.integers(2**63, size=len(pages))
        paths, steps = pl.Series(self.paths), []
        sources = {"referrer_host": pl.Series(hosts, dtype=pl.String), "referrer_path": ""}
        while len(pages):
            step = {"visitor": visitors, "time": times, "page": paths.gather(pages), **sources}
            steps.append(pl.DataFrame(step))
            times = times + rng.integers(3, 200, size=len(pages))
            goes_on = (rng.random(len(pages)) < _GOES_ON) & (times < end)
            visitors, times, pages = visitors[goes_on], times[goes_on], pages[goes_on]
            sources = {"referrer_host": self.name, "referrer_path": paths.gather(pages)}
            linked = self._links[pages, rng.integers(_LINKS, size=len(pages))]
            pages = np.where(rng.random(len(pages)) < _RELOADS, pages, linked)
        same = {"day": self.day(number), "offset": 0, "status": 200, "group": ANONYMOUS}
        same |= {"browser": "Firefox", "device": "desktop"}
        requests = pl.concat(steps).with_columns(pl.lit(v).alias(k) for k, v in same.items())
        return requests.select(REQUESTS.names()).cast(REQUESTS)
