"""`footfall import`."""

import time
from collections.abc import Sequence
from contextlib import ExitStack

from ..ingest.worker import Tally
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..model.site import Site
from ..runtime.health import listen, serving_probes
from ..runtime.lifecycle import StoppedError
from .console import progress_bar
from .deployment import Deployment
from .pipeline import open_pipeline
from .report import notes_on
from .summary import bots, other_hosts, outcomes, some

PATIENCE_SECONDS = 120  # for a server that goes away in the middle


def import_logs(deployment: Deployment, logs: Sequence[str]) -> None:
    settings, lifecycle = deployment.settings, deployment.lifecycle
    began = time.monotonic()
    tallies: list[Tally] = []
    with ExitStack() as cleanup:
        if settings.port is not None:
            listener = cleanup.enter_context(listen(settings.host, settings.port))
            cleanup.enter_context(serving_probes(lifecycle.health, listener))
        parts = cleanup.enter_context(open_pipeline(deployment, logs))

        with progress_bar("Reading", "Storing") as progress:

            def read() -> None:
                tally = parts.read_to_end(progress)
                if not lifecycle.stop.is_set():
                    tallies.append(tally)

            lifecycle.run(read, parts.consume)
        if not tallies:
            raise StoppedError
        with parts.store.reading(parts.site.name) as reader:
            site, days = reader.site(), reader.days()

    (tally,) = tallies
    print("\n".join([*_lines_read(tally, site, time.monotonic() - began), *_stored(site, days)]))
    if tally.failures:
        raise FootfallError("\n       ".join(tally.failures))


def _lines_read(tally: Tally, site: Site, seconds: float) -> list[str]:
    lines = [f"Read {some(tally.read, 'line')} of {some(tally.files, 'file')} in {seconds:.1f} s."]
    lines += [*outcomes(tally), *bots(tally), *other_hosts(tally, site.name)]
    if tally.bytes_skipped:
        skipped = some(tally.bytes_skipped, "byte")
        lines.append(f"Passed over {skipped} that an earlier run had read; --reread reads them.")
    return lines


def _stored(site: Site, days: list[Day]) -> list[str]:
    viewed = [day for day in days if day.views]
    if not viewed:
        return [f"{site.name} has no views yet.", *notes_on(days)]
    views, (first, last) = sum(day.views for day in viewed), (viewed[0].day, viewed[-1].day)
    when = f"on {first}" if first == last else f"on {len(viewed)} days, {first} to {last}"
    lines = [f"{site.name} now has {some(views, 'view')} {when}."]
    if not site.vocabulary.concepts:
        lines.append("It has no concepts yet: name its topics in a file, and give --concepts.")
        if site.scanned is None:
            lines.append("With --docroot or --fetch, they are looked for in each page's text.")
    elif site.scanned is None:
        lines.append(
            "Concepts are matched against the words of URLs; --docroot or --fetch gives page text."
        )
    else:
        share = sum(day.views_with_text for day in viewed) / views
        lines.append(f"The concept figures rest on the {share:.0%} of views whose page has text.")
    return [*lines, *notes_on(days)]
