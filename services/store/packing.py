"""How both adapters pack what no query looks into: a trail's details, and a page's editions.

A trail is the list of its counted pages, and a text. The text's first line is its format's
version. Every further line is a request, with the tab-separated fields of `_FIELDS`. The page is
left empty where it is the next in the list. A `^` stands for the field above it, or, as the
referrer's path, for the page before.
"""

import json
from collections.abc import Iterable, Sequence
from datetime import date

import polars as pl

from ..model.errors import FootfallError
from ..model.requests import REQUESTS
from ..model.texts import Edition

_VERSION = "1"
_NUMBERS = ("time", "offset", "status")
_REPEATING = ("referrer_host", "browser", "device", "group")
_FIELDS = (*_NUMBERS, "page", "referrer_path", *_REPEATING)
_TEXTS = _FIELDS[len(_NUMBERS) :]
_ESCAPES = {"\\": "\\\\", "\t": "\\t", "\n": "\\n", "^": "\\c", "\0": "\\0"}
_DITTO = "^"


def pack_trails(requests: pl.DataFrame) -> pl.DataFrame:
    """Each trail's `visitor`, `pages` and `details`, from requests with a `counted` column."""
    continues = pl.col("visitor") == pl.col("visitor").shift(1)

    def unless_like(name: str, above: str) -> pl.Expr:
        alike = continues & (pl.col(name) == pl.col(above).shift(1))
        return pl.when(alike).then(pl.lit(_DITTO)).otherwise(_escaped(name))

    line = pl.concat_str(
        *_NUMBERS,
        pl.when("counted").then(pl.lit("")).otherwise(_escaped("page")),
        unless_like("referrer_path", "page"),
        *(unless_like(name, name) for name in _REPEATING),
        separator="\t",
    )
    return (
        requests.with_columns(line=line)
        .group_by("visitor", maintain_order=True)
        .agg(pages=pl.col("page").filter("counted"), details=pl.col("line"))
        .with_columns(details=f"{_VERSION}\n" + pl.col("details").list.join("\n"))
    )


def unpack_trails(
    day: date, visitors: Iterable[int], pages: Iterable[str], details: Iterable[str]
) -> pl.DataFrame:
    """`REQUESTS`, from some trails. `pages` is their lists, end to end."""
    schema = {"visitor": pl.UInt64, "details": pl.String}
    packed = pl.DataFrame({"visitor": visitors, "details": details}, schema)
    if not packed["details"].str.starts_with(f"{_VERSION}\n").all():
        raise FootfallError(f"a trail of {day} was written by a newer Footfall; upgrade this one")
    lines = pl.col("details").str.slice(len(_VERSION) + 1).str.split("\n")
    fields = pl.col("details").str.split_exact("\t", len(_FIELDS) - 1)
    requests = (
        packed.select("visitor", lines)
        .explode("details")
        .with_columns(fields.struct.rename_fields(_FIELDS))
        .unnest("details")
        .with_columns(pl.when(pl.col(name) != _DITTO).then(_unescaped(name)) for name in _TEXTS)
    )
    listed = requests["page"] == ""
    page = requests["page"].scatter(listed.arg_true(), pl.Series(pages, dtype=pl.String))
    return (
        requests.with_columns(pl.col(_REPEATING).forward_fill(), page=page, day=pl.lit(day))
        .with_columns(pl.col("referrer_path").fill_null(pl.col("page").shift(1)))
        .select(REQUESTS.names())
        .cast(REQUESTS)
    )


def _escaped(name: str) -> pl.Expr:
    return pl.col(name).str.replace_many(_ESCAPES)


def _unescaped(name: str) -> pl.Expr:
    return pl.col(name).str.replace_many({escape: sign for sign, escape in _ESCAPES.items()})


def pack_editions(editions: Sequence[Edition]) -> str:
    return json.dumps([[e.since, e.digest, e.frequencies] for e in editions], sort_keys=True)


def unpack_editions(packed: str) -> tuple[Edition, ...]:
    return tuple(Edition(*edition) for edition in json.loads(packed))
