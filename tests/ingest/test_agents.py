import crawleruseragents
import pytest

from footfall.ingest.agents import describe_agents
from tests.ingest.logs import FIREFOX, line, outcome, sift

KIT = "AppleWebKit/537.36 (KHTML, like Gecko)"
WINDOWS = f"Mozilla/5.0 (Windows NT 10.0; Win64; x64) {KIT} Chrome/126.0.0.0 Safari/537.36"
IPHONE = f"Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) {KIT}"


def android(model, rest="Mobile Safari/537.36"):
    return f"Mozilla/5.0 (Linux; Android 13; {model}) {KIT} Chrome/126.0.0.0 {rest}"


@pytest.mark.parametrize(
    ("agent", "browser", "device"),
    [
        (FIREFOX, "Firefox", "desktop"),
        (WINDOWS, "Chrome", "desktop"),
        (f"{WINDOWS} Edg/126.0.0.0", "Edge", "desktop"),
        (f"{WINDOWS} OPR/111.0.0.0", "Opera", "desktop"),
        (f"{IPHONE} Version/17.5 Mobile/15E148 Safari/604.1", "Safari", "mobile"),
        (f"{IPHONE} CriOS/126.0 Mobile/15E148 Safari/604.1", "Chrome", "mobile"),
        (f"{IPHONE} Mobile/15E148 Instagram 335.0.0 (iPhone14,5; iOS 17_5)", "Safari", "mobile"),
        (f"{IPHONE} Mobile/15E148 [FBAN/FBIOS;FBAV/468.0]", "Safari", "mobile"),
        (f"Mozilla/5.0 (iPad; CPU OS 12_5) {KIT} Mobile/15E148 Safari/604.1", "Safari", "tablet"),
        (android("K"), "Chrome", "mobile"),
        (android("CUBOT X30"), "Chrome", "mobile"),
        (android("HTC Butterfly s Build/KOT49H"), "Chrome", "mobile"),
        (android("K", "Mobile Safari/537.36 SogouMobileBrowser/5.22"), "Chrome", "mobile"),
        (android("Cubot KingKong"), "Chrome", "mobile"),
        (android("SM-X200", "Safari/537.36"), "Chrome", "tablet"),
        (android("K", "SamsungBrowser/25.0 Mobile Safari/537.36"), "Samsung Internet", "mobile"),
        ("Mozilla/5.0 (Windows NT 6.1; Trident/7.0) like Gecko", "Internet Explorer", "desktop"),
        ("Lynx/2.9.0 libwww-FM/2.14 SSL-MM/1.4.1", "Other", "other"),
        ("-", "Other", "other"),
    ],
)
def test_a_browser_has_a_family_and_a_device(agent, browser, device):
    assert describe_agents([agent]) == [(browser, device)]


def test_every_example_in_the_crawler_list_is_a_bot():
    agents = [a for bot in crawleruseragents.CRAWLER_USER_AGENTS_DATA for a in bot["instances"]]
    # One entry is the number of an Android build, which people's phones send too.
    agents = [agent for agent in agents if "Build/AP3A.240617.008" not in agent]
    assert {device for _, device in describe_agents(agents)} == {"bot"}


@pytest.mark.parametrize(
    "agent",
    [
        "UniversalFeedParser/5.2",
        "Liferea/1.15 (Linux)",
        "Mozilla/5.0 (compatible; Unheard/1.0; +https://example.net/about)",
        "Mozilla/5.0 (compatible; Unheard/1.0; ops@example.net)",
        "UnheardBot 2.0",
    ],
)
def test_programs_that_the_list_misses_are_bots_unless_bots_are_kept(agent):
    assert outcome(line(agent=agent)) == "bot"
    assert sift(line(agent=agent), keep_bots=True).rows["device"].item() == "bot"
