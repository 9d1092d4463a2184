import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from footfall.ingest.lines import MAX_LINE_BYTES, Splitter

PIECES = [b"\n", b"\r\n", b"a", b"\xc3\xa9", b"\xe9", b"\0", b"\xef\xbb\xbf", b"x\x9c"]
LONG = [b"b" * (MAX_LINE_BYTES - 1), b"\0" * (2 * MAX_LINE_BYTES)]


def naive(content):
    offset = 0
    for number, raw in enumerate(content.split(b"\n")[:-1], 1):
        body = raw.lstrip(b"\0")
        text = body.decode(errors="backslashreplace").rstrip("\r").lstrip("\0\ufeff")
        if len(body) > MAX_LINE_BYTES:
            yield None, None, number
        else:
            yield text, offset + len(raw) - len(body), number
        offset += len(raw) + 1


@given(st.lists(st.sampled_from(PIECES + LONG), max_size=25).map(b"".join), st.data())
def test_lines_keep_their_exact_offsets_however_the_bytes_are_cut(content, data):
    cuts = sorted(data.draw(st.lists(st.integers(0, len(content)), max_size=6)))
    splitter = Splitter()
    chunks = [content[a:b] for a, b in zip([0, *cuts], [*cuts, len(content)], strict=True)]
    found = pl.concat(splitter.feed(chunk) for chunk in chunks).rows()
    assert [(t, None if t is None else o, n) for t, o, n in found] == list(naive(content))
    assert splitter.position == len(content)


def test_an_endless_line_is_not_held_in_memory():
    splitter = Splitter()
    for _ in range(100):
        splitter.feed(b"x" * 50_000)
        assert len(splitter.pending) <= MAX_LINE_BYTES
    assert splitter.feed(b"\nnext\n").select("text", "number").rows() == [(None, 1), ("next", 2)]
