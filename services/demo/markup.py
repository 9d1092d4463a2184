"""The site as files: its HTML and its assets."""

from html import escape

from .site import BROKEN_LINK, Article

ASSETS = {
    "/assets/site.css": (
        "body { font: 1rem/1.5 system-ui; max-width: 46rem; margin: auto; padding: 1rem }\n"
        "header p { background: #fde68a; color: #000; padding: .5rem }\n"
        "nav ul { display: flex; flex-wrap: wrap; gap: 0 1rem; list-style: none; padding: 0 }\n"
    ),
    "/assets/site.js": 'document.documentElement.classList.add("js");\n',
    "/assets/crest.svg": (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2">'
        '<circle cx="1" cy="1" r="1" fill="#1d4ed8"/></svg>\n'
    ),
}
ROBOTS = "User-agent: *\nDisallow: /members/\n"

# The label is outside <main>, so that it is on every page and in no page's text.
_PAGE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} | Caldrenia Volleyball</title>
<link rel="stylesheet" href="/assets/site.css">
<script defer src="/assets/site.js"></script>
</head>
<body>
<header>
<p>Synthetic site for the Footfall demo. Its country, clubs and people are invented.</p>
<img src="/assets/crest.svg" alt="" width="32"> Caldrenia Volleyball Federation
<nav>{menu}</nav>
</header>
<main>
<h1>{title}</h1>
{paragraphs}
{contents}
</main>
<aside>{related}</aside>
</body>
</html>
"""


def render_site(site: dict[str, Article]) -> dict[str, bytes]:
    """What the server would send, by path."""
    titles = {path: page.title for path, page in site.items()} | {BROKEN_LINK: "Map of the arena"}
    pages = {path: _render(page, titles) for path, page in site.items()}
    return {
        path: text.encode() for path, text in (pages | ASSETS | {"/robots.txt": ROBOTS}).items()
    }


def _render(page: Article, titles: dict[str, str]) -> str:
    starts = range(0, len(page.sentences), 3)
    paragraphs = (" ".join(page.sentences[start : start + 3]) for start in starts)
    return _PAGE.format(
        title=escape(page.title),
        paragraphs="\n".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs),
        menu=_list(page.menu, titles),
        contents=_list(page.contents, titles),
        related=_list(page.related, titles),
    )


def _list(paths: list[str], titles: dict[str, str]) -> str:
    items = "".join(f'<li><a href="{path}">{escape(titles[path])}</a></li>\n' for path in paths)
    return f"<ul>\n{items}</ul>" if paths else ""
