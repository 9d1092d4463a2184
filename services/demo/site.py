"""The pages of an invented volleyball federation, composed from the recipes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Any

from .recipes import recipe

URL = "https://www.caldrenia-volley.example"
SIGN_IN = "/sign-in/"
BROKEN_LINK = "/tickets/arena-map/"

Cast = dict[str, str]
Section = dict[str, Any]


@dataclass(slots=True)
class Article:
    path: str
    title: str
    sentences: list[str]
    appeal: float  # how much more than others a link to it is followed
    contents: list[str] = field(default_factory=list)  # links in the main text
    related: list[str] = field(default_factory=list)  # links beside it
    menu: list[str] = field(default_factory=list)

    @property
    def links(self) -> list[str]:
        links = dict.fromkeys([*self.contents, *self.related, *self.menu])
        return [link for link in links if link != self.path]


def compose_site() -> dict[str, Article]:
    """Every page, by path. Nothing in it depends on the date, so a second run changes no page."""
    site: dict[str, Article] = {}
    sections = recipe("sections")["sections"]
    for section in sections:
        front, *pages = _compose_section(section)
        if front.path != "/":
            parent = site[front.path.rstrip("/").rpartition("/")[0] + "/"]
            front.related.append(parent.path)
            # On the home page, a list of sections in the text would join every concept.
            if parent.path != "/":
                parent.contents.append(front.path)
        site.update({page.path: page for page in (front, *pages)})
    menu = [section["path"] for section in sections if section["path"].count("/") <= 2]
    menu += ["/find-a-club/", "/contact/", SIGN_IN]
    for page in site.values():
        page.menu = menu
    return site


def _compose_section(section: Section) -> list[Article]:
    rng = Random(section["path"])
    casts = list(_casts(section, rng))
    mentions = [text for count, text in section.get("mentions", ()) for _ in range(count)]
    mentions += [""] * (len(casts) - len(mentions))
    rng.shuffle(mentions)

    pages = []
    for rank, ((title, cast), mention) in enumerate(zip(casts, mentions, strict=True)):
        pool = [sentence for name in section["prose"] for sentence in recipe("prose")[name]]
        body = rng.sample(pool, section.get("sentences", 4))
        sentences = [text for text in (section.get("lead"), *body, mention) if text]
        title = title.format_map(cast)
        path = section["path"] + re.sub("[^a-z0-9]+", "-", title.lower()) + "/"
        appeal = rng.uniform(0.8, 1.2) * 2 / (rank + 2) ** 0.7
        pages.append(Article(path, title, [text.format_map(cast) for text in sentences], appeal))

    paths = [page.path for page in pages]
    for index, page in enumerate(pages):
        neighbours = [paths[(index + step) % len(paths)] for step in (1, 2)]
        page.related = [section["path"], *neighbours, rng.choice(paths[:3])]
        page.related = [link for link in dict.fromkeys(page.related) if link != page.path]

    cast = _anyone(rng)
    intro = [text.format_map(cast) for text in rng.sample(recipe("prose")[section["prose"][-1]], 2)]
    contents = [*paths, *section.get("links", ())]
    return [Article(section["path"], section["title"], intro, 1.0, contents), *pages]


def _casts(section: Section, rng: Random) -> Iterator[tuple[str, Cast]]:
    """Each page's title, and the names and numbers that fill its sentences."""
    if "each" not in section:
        for title in section["titles"]:
            yield title, _anyone(rng)
        return
    for index in range(section["count"]):
        yield section["titles"][0], _anyone(rng) | _subject(section, index)


def _subject(section: Section, index: int) -> Cast:
    names, kind = recipe("names"), section["each"]
    if kind == "round":
        return _fixture(names["professional"], section["count"] - 1 - index)
    if kind == "tie":
        return {"home": names["professional"][index % 12], "away": names["amateur"][index]}
    if kind == "meeting":
        return {"meeting": str(140 - index)}
    if kind == "towns":
        return {"town": names["towns"][index]}
    if kind in ("women", "men"):
        surname = names["surnames"][2 * index + (kind == "men")]
        return {"subject": f"{names[kind][index]} {surname}"}
    return {"home": names[kind][index]}


def _fixture(clubs: list[str], number: int) -> Cast:
    """A match of a round robin by the circle method: every club plays once in each round."""
    turn, match = divmod(number, len(clubs) // 2)
    circle = [clubs[0], *clubs[1 + turn :], *clubs[1 : 1 + turn]]
    home, away = circle[match], circle[-1 - match]
    if turn % 2:
        home, away = away, home
    return {"round": str(turn + 1), "home": home, "away": away}


def _anyone(rng: Random) -> Cast:
    names = recipe("names")
    home, away = rng.sample(names["professional"], 2)
    first_names = rng.sample(names[rng.choice(["women", "men"])], 2)
    person, other = map(" ".join, zip(first_names, rng.sample(names["surnames"], 2), strict=True))
    return {
        "home": home,
        "away": away,
        "person": person,
        "other": other,
        "town": rng.choice(names["towns"]),
        "nation": rng.choice(names["nations"]),
        "score": f"3–{rng.randrange(3)}",
        "few": rng.choice(["three", "four", "five", "six", "seven"]),
        "n": str(rng.randint(14, 32)),
    }
