import os
from contextlib import suppress

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from footfall.ingest.formats import parser as parsing
from footfall.ingest.formats.escapes import respell
from footfall.ingest.formats.parser import Parser
from footfall.model.errors import FootfallError
from tests.ingest.formats.parsing import block, parse
from tests.ingest.formats.writers import ENVELOPES, FORMATS, LOG_FORMATS, Hit, lines_of

FUZZING = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "4")), derandomize=True, deadline=None
)
HITS = [Hit(target="/a.css?v=1"), Hit(address="2001:db8::1")]
LINES = [line for f in FORMATS for e in ENVELOPES for line in lines_of(HITS, f, e)]
NOISE = [
    *("", *"\"\\ \t,:[]{}|#%$/-+.09'é😀\0"),
    *(r"\u", r"\ud83d", r"\u0000", r"\x", "9" * 30, " - ", '""', "1e999", "#Fields: "),
]


def damage(text, chance):
    for _ in range(chance.randrange(3)):
        at = chance.randrange(len(text) + 1)
        noise = chance.choice([*NOISE, chance.choice(LINES)[chance.randrange(60) :]])
        text = text[:at] + noise + text[at + chance.choice([0, 0, 1, 1, 7, 999]) :]
    return text


@FUZZING
@given(st.randoms(use_true_random=True), st.sampled_from([None, *LOG_FORMATS.values()]))
def test_a_damaged_line_gives_the_same_however_blocks_are_cut(chance, log_format):
    lines = [damage(line, chance) for line in chance.choices(LINES, k=600)]
    whole = parse(lines, log_format)
    cut, first = chance.randrange(len(lines)), Parser(log_format)
    parts = [parse(lines[:cut], parser=first)]
    parts += [parse(lines[cut : cut + 1], parser=first)]
    parts += [parse(lines[cut + 1 :], parser=Parser(log_format, first.context))]
    assert pl.concat(parts).rows() == whole.rows()
    assert first.is_whole(block(lines[:1]), block(lines[1:3])) in (True, False)
    texts = respell(whole["text"])
    assert sum(texts.str.contains(f.pattern).cast(int) for f in parsing._DETECTED).max() == 1


@FUZZING
@given(st.randoms(use_true_random=True), st.sampled_from(list(ENVELOPES)))
def test_the_screen_passes_only_what_parses_as_an_asset(chance, envelope):
    json_formats = "caddy", "traefik_json", "cloudflare", "nginx_json"
    for format in ("combined", "apache_vhost", "haproxy", "alb", "elb", "s3", *json_formats):
        asset = next(lines_of(HITS, format, envelope))
        lines = block([asset, *(damage(asset, chance) for _ in range(200))])
        parse([asset], parser=(parser := Parser()))
        assets = parse(lines.filter(parser.is_asset(lines, r'/[^ "?#%\\]*\.css'))["text"])
        assert assets["text"][0] == asset
        for row in assets.to_dicts():
            assert row["time"] is not None, row
            assert row["method"] == "GET", row
            assert row["target"].partition("?")[0].endswith(".css"), row


@FUZZING
@given(st.randoms(use_true_random=True), st.sampled_from(list(LOG_FORMATS)))
def test_a_damaged_log_format_works_or_is_refused(chance, format):
    lines = list(lines_of(HITS, format))
    for _ in range(5):
        with suppress(FootfallError):
            assert parse(lines, damage(LOG_FORMATS[format], chance)).height == len(lines)
