"""The sections of a site, told from its pages' names."""

from collections import Counter
from collections.abc import Sequence
from os.path import commonprefix


def sections_of(pages: Sequence[str], among: Sequence[str]) -> list[str]:
    """Each page's section: its first folder below the one that holds all of `among`.

    Where most of `among` differ only by query, a section is the most shared parameter instead.
    """
    paths = Counter(page.partition("?")[0] for page in among)
    base = commonprefix([path + "/" for path in paths]).rpartition("/")[0]
    tops = [path[len(base) + 1 :].partition("/") for path in paths]
    folders = {top for top, slash, _ in tops if slash}
    script = next((path for path, count in paths.items() if 2 * count > len(among)), None)
    queries = [page.partition("?")[2] for page in among if page.startswith(f"{script}?")]
    shared = Counter(parameter for query in queries for parameter in set(query.split("&")))

    def section(page: str) -> str:
        path, _, query = page.partition("?")
        if path == script and query:
            # One that every page has, such as lang=en, tells nothing apart.
            telling = [each for each in query.split("&") if shared[each] < len(queries)]
            return f"{path}?{max(telling or [query], key=shared.__getitem__)}"
        top = path[len(base) + 1 :].partition("/")[0]
        return f"{base}/{top}" if top in folders or path == script else base or "/"

    return [section(page) for page in pages]
