"""Page text, from HTML."""

import codecs
import re
from collections.abc import Collection
from functools import lru_cache
from urllib.parse import urljoin, urlsplit

from selectolax.lexbor import LexborHTMLParser, LexborNode

from ..model.pages import page_of
from ..model.site import site_name
from ..model.texts import Text

_NOT_TEXT = "script, style, template, nav, aside, :is(header, footer):not(main *, article *)"
# A word runs on through these, as in <b>C</b>ups. Any other tag ends a word.
_INLINE = (
    "a, abbr, b, bdi, bdo, cite, code, data, del, dfn, em, font, i, ins, kbd, mark, s, samp, "
    "small, span, strong, sub, time, tt, u, var, wbr"
)
# Except where two of these touch: they are items that a style sheet sets apart.
_ITEMS = ("a", "span", "time")
_SELF_CLOSED = re.compile(rb"(?i)<(script|style|title|textarea|iframe)(\s[^<>]*|)/>")
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE


def text_of(html: bytes | str, url: str, keep_query: Collection[str] = ()) -> Text:
    """The text of the page at `url`. Bytes are decoded as they declare, or else as browsers do."""
    tree = _parsed(html)
    title = tree.css_first("title:not(svg *)")
    heading = " ".join(title.text().split()) if title else ""
    links = _links(tree, url, tuple(keep_query))
    if title:
        title.decompose()  # a stray tag in the head can push it into the body
    for node in reversed(tree.css(_NOT_TEXT)):  # the inner ones first
        node.insert_before(" ")
        node.decompose()
    content = tree.css_first("main:not([hidden])") or tree.body
    return Text(heading, _words(content) if content else "", links)


def _parsed(html: bytes | str) -> LexborHTMLParser:
    source = html.encode(errors="replace") if isinstance(html, str) else html
    # XHTML may close any element in its start tag. To an HTML parser the rest would be a script.
    if b"/>" in source:
        source = _SELF_CLOSED.sub(rb"<\1\2></\1>", source)
    if isinstance(html, str):
        return LexborHTMLParser(source)
    if not source.startswith(_MARKS) and b"charset" not in source[:1024].lower():
        try:
            source.decode()
        except UnicodeDecodeError:
            declared = _XML_ENCODING.match(source)
            source = b"<meta charset=%b>%b" % (declared[1] if declared else b"windows-1252", source)
    return LexborHTMLParser(source, encoding=True)


def _words(content: LexborNode) -> str:
    for comment in [node for node in content.traverse() if node.is_comment_node]:
        comment.decompose()
    # From the end, so that each node's earlier neighbour is still in its tag.
    for node in reversed(content.css(_INLINE)):
        if node.tag in _ITEMS and node.prev is not None and node.prev.tag in _ITEMS:
            node.insert_before(" ")
        node.unwrap(delete_empty=True)
    content.merge_text_nodes()
    return " ".join(content.text(separator=" ").split())


def _links(tree: LexborHTMLParser, url: str, keep_query: tuple[str, ...]) -> tuple[str, ...]:
    own = url
    if base := tree.css_first("base[href]"):
        url = _joined(url, base.attributes["href"] or "")
    pages: set[str | None] = set()
    for anchor in tree.css("a[href]"):
        href = (anchor.attributes["href"] or "").strip()
        if href.startswith("/") and not href.startswith("//") and "/." not in href:
            pages.add(_page(href, keep_query))
        elif href and not href.startswith("#"):
            pages.add(_own_page(_joined(url, href), _site(own), keep_query))
    return tuple(sorted(page for page in pages if page))


_page, _site = lru_cache(100_000)(page_of), lru_cache(1)(site_name)


def _joined(url: str, href: str) -> str:
    try:
        return urljoin(url, href)
    except ValueError:
        return ""


@lru_cache(100_000)
def _own_page(url: str, site: str, keep_query: tuple[str, ...]) -> str | None:
    try:
        parts = urlsplit(url)
        is_own = parts.scheme in ("http", "https") and site_name(url) == site
    except ValueError:
        return None
    return page_of(f"{parts.path}?{parts.query}", keep_query) if is_own else None
