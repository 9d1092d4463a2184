"""Parsing a few lines."""

import polars as pl

from footfall.ingest.formats import unescape
from footfall.ingest.formats.fields import FIELDS
from footfall.ingest.formats.parser import Parser


def block(lines):
    return pl.DataFrame({"text": list(lines)}, schema={"text": pl.String})


def parse(lines, log_format=None, parser=None):
    lines = block(lines)
    parsed = (parser or Parser(log_format)).parse(lines)
    assert parsed.drop("text").schema == FIELDS
    assert parsed["text"].equals(lines["text"])
    return parsed


def fields(line, *names, log_format=None):
    row = parse([line], log_format).select(names).row(0)
    return tuple(unescape(value) if isinstance(value, str) else value for value in row)
