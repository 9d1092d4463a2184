"""A steady week of a small site, and then a day on which /beach is read ten times as much."""

from tests.stores import load
from tests.visits import write_log

SPIKE = "2026-04-08"
TOPICS = "beach", "cups", "league"


def steady(number):
    short = [f"/{topic}" for k, topic in enumerate(TOPICS) for _ in range(20 + (number + k) % 3)]
    return [*short, "/cups 53000 /cups"]  # so that the log covers the day to its end


def spike_log(path, days=range(1, 9)):
    sessions = {f"2026-04-{n:02}": steady(n) + ["/beach"] * 200 * (n == 8) for n in days}
    return write_log(path, sessions)


def concepts_file(path):
    entries = (f'[[concepts]]\nname = "{t.title()}"\nterms = ["{t}"]\n' for t in TOPICS)
    path.write_text("".join(entries))
    return path


def load_spike(store, folder):
    log, concepts = spike_log(folder / "spike.log"), concepts_file(folder / "concepts.toml")
    return load(store, log, data=folder, concepts=concepts)
