"""Who makes a request: addresses from reserved ranges, browsers, crawlers and user names."""

from dataclasses import dataclass
from random import Random

from .recipes import recipe

_PREFIXES = {"members": "member", "coaches": "coach"}
USER_GROUPS: dict[str, tuple[str, ...]] = {
    group: (f"{prefix}.*",) for group, prefix in _PREFIXES.items()
}

_WINDOWS = "Windows NT 10.0; Win64; x64"
_MAC = "Macintosh; Intel Mac OS X 10_15_7"
_ANDROID = "Linux; Android 10; K"
_IPHONE = "iPhone; CPU iPhone OS 18_7 like Mac OS X"
_BLINK = "AppleWebKit/537.36 (KHTML, like Gecko)"
_WEBKIT = "AppleWebKit/605.1.15 (KHTML, like Gecko)"
_DESKTOP = {
    f"({_WINDOWS}) {_BLINK} Chrome/150.0.0.0 Safari/537.36": 40,
    f"({_WINDOWS}) {_BLINK} Chrome/150.0.0.0 Safari/537.36 Edg/150.0.0.0": 16,
    f"({_WINDOWS}; rv:152.0) Gecko/20100101 Firefox/152.0": 9,
    f"({_MAC}) {_BLINK} Chrome/149.0.0.0 Safari/537.36": 14,
    f"({_MAC}) {_WEBKIT} Version/26.2 Safari/605.1.15": 17,
    "(X11; Linux x86_64; rv:152.0) Gecko/20100101 Firefox/152.0": 4,
}
_MOBILE = {
    f"({_ANDROID}) {_BLINK} Chrome/150.0.0.0 Mobile Safari/537.36": 40,
    f"({_ANDROID}) {_BLINK} SamsungBrowser/29.0 Chrome/136.0.0.0 Mobile Safari/537.36": 7,
    f"({_ANDROID}) {_BLINK} Chrome/149.0.0.0 Safari/537.36": 4,
    f"({_IPHONE}) {_WEBKIT} Version/26.2 Mobile/15E148 Safari/604.1": 38,
    f"({_IPHONE}) {_WEBKIT} CriOS/150.0.7871.40 Mobile/15E148 Safari/604.1": 6,
    f"(iPad; CPU OS 18_7 like Mac OS X) {_WEBKIT} Version/26.2 Mobile/15E148 Safari/604.1": 5,
}


@dataclass(frozen=True, slots=True)
class Client:
    address: str
    agent: str
    user: str = "-"


CRAWLERS = (
    Client("192.0.2.10", "Mozilla/5.0 (compatible; Googlebot/2.1)"),
    Client("192.0.2.45", "Mozilla/5.0 (compatible; bingbot/2.0)"),
    Client("198.51.100.7", f"Mozilla/5.0 {_BLINK}; compatible; GPTBot/1.3"),
    Client("203.0.113.80", "Mozilla/5.0 (compatible; AhrefsBot/7.0)"),
)


def invent_client(rng: Random, mobile: float, group: str | None) -> Client:
    agents = _MOBILE if rng.random() < mobile else _DESKTOP
    agent = "Mozilla/5.0 " + rng.choices(list(agents), list(agents.values()))[0]
    if rng.random() < 0.25:
        address = f"2001:db8:{rng.randrange(1, 65536):x}::{rng.randrange(1, 65536):x}"
    else:
        address = f"198.{rng.randrange(18, 20)}.{rng.randrange(256)}.{rng.randrange(1, 255)}"
    if group is None:
        return Client(address, agent)
    names = recipe("names")
    name = f"{rng.choice(names['women'] + names['men'])}.{rng.choice(names['surnames'])}"
    return Client(address, agent, f"{_PREFIXES[group]}.{name.lower()}")
