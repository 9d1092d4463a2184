import pytest

from footfall.cli.sites import site_of_logs
from footfall.model.errors import FootfallError
from footfall.model.settings import Settings
from tests.ingest.logs import SITE, line

OWN = line("/a") + line("/a.css", referrer="https://example.org/a")


@pytest.fixture
def site_of(tmp_path):
    def infer(content, stored=None, **settings):
        (log := tmp_path / "access.log").write_bytes(content)
        return site_of_logs([str(log)], Settings(**settings), stored, is_unused=False)

    return infer


@pytest.fixture
def unnamed(embedded):
    del embedded.env["FOOTFALL_SITE"]
    return embedded


@pytest.mark.parametrize("host", ["www.google.com", "www.google.co.uk", "m.facebook.com"])
def test_the_site_is_never_a_search_or_social_host(site_of, host):
    referred = b"".join(line(t, referrer=f"https://{host}/search") for t in ("/search", "/a.png"))
    assert site_of(referred * 5) is None
    assert site_of(referred * 5 + OWN) == "https://example.org"


def test_a_log_that_names_hosts_is_of_the_busiest_or_of_the_stored_one(site_of):
    scans = b"203.0.113.9:80 " + line() + b"probe.example:80 " + line(answer="404 0")
    shop = b"www.shop.example:443 " + line(referrer="https://example.net/")
    log = scans * 9 + shop * 2 + b"example.org:443 " + line()
    assert site_of(log) == "https://www.shop.example"
    assert site_of(log, SITE) == SITE.url
    assert site_of(shop, SITE, aliases=("shop.example",)) == SITE.url
    with pytest.raises(FootfallError, match="looks like"):
        site_of(shop, SITE)


def test_nothing_is_fetched_from_an_address_that_only_a_log_gives(site_of):
    with pytest.raises(FootfallError, match=r"give --site https://example\.org"):
        site_of(OWN, fetch=True)


def test_fetching_needs_an_address_and_no_document_root(unnamed):
    assert "give --site" in unnamed.refusal("import", "-", "--fetch", stdin="")
    assert "only one" in unnamed.refusal("import", "-", "--fetch", "--docroot", ".", stdin="")


def test_an_unused_guess_gives_way_to_the_site_on_standard_input(unnamed):
    assert "localhost" in unnamed("import", "-", stdin="").stderr
    summary = unnamed("import", "-", stdin=OWN.decode()).stdout
    assert "example.org now has 1 view" in summary
    assert "--fetch" in summary
    assert len(unnamed.report()["days"]) == 1


def test_a_used_guess_refuses_nothing_and_shows_the_way_forward(unnamed):
    (log := unnamed.folder / "access.log").write_bytes(line())
    unnamed("import", log)
    log.write_bytes(line() + b"example.org:443 " + line("/a"))
    done = unnamed("import", log)
    assert "localhost now has 2 views" in done.stdout
    assert "--site https://example.org" in done.stderr
    unnamed("import", log, "--site", "https://example.org")
    assert "example.org now has 2 views" in unnamed("import", log).stdout


def test_check_tells_how_a_log_is_read_and_writes_nothing(unnamed):
    log = OWN + line("/\\x1B[2J", agent="curl/8") + b"ada 10.1.2.3\n"
    shown = unnamed("check", "-", stdin=log.decode()).stdout
    for expected in (
        *("Format: combined", "Site: https://example.org, inferred", "tool: 1 (curl 1)"),
        *("line 1: 2026-04-01 09:00:00 UTC  GET /a 200", "dropped: asset", "Line 4 is unparseable"),
    ):
        assert expected in shown
    assert "\x1b" not in shown
    assert "--log-format" in unnamed.refusal("check", "-", stdin="hello\n")
    assert "nothing parses" in unnamed.refusal("check", "-", stdin="")
    assert list(unnamed.folder.iterdir()) == []
