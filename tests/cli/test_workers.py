import json
import shutil
from urllib.parse import urlsplit

from neo4j import GraphDatabase
from playwright.sync_api import expect

from tests import needs
from tests.commands import WORKED_OPTIONS
from tests.needs import WORKED_EXAMPLE
from tests.waiting import wait_until


def cypher(footfall, query):
    env = footfall.env
    auth = "neo4j", env["FOOTFALL_NEO4J_PASSWORD"]
    with GraphDatabase.driver(env["FOOTFALL_NEO4J"], auth=auth) as driver:
        site = urlsplit(env["FOOTFALL_SITE"]).hostname
        return [tuple(row) for row in driver.execute_query(query, site=site).records]


def test_a_real_log_goes_through_four_processes_into_the_browser_and_cypher(
    distributed, embedded, page
):
    blog = needs.shared("data/semicomplete")
    text = "--docroot", blog / "site", "--concepts", blog / "concepts.toml"
    embedded("import", blog / "access.log", *text)
    expected = embedded.report()
    last = expected["days"][-1]

    log = distributed.folder / "access.log"
    log.touch()
    commands = ("ingest", log), ("metrics", *text), ("layout",), ("viewer",)
    ingest, metrics, layout, viewer = workers = [distributed.start(*c) for c in commands]
    for worker in workers:
        worker.wait_for("/readyz")
    page.goto(viewer.url)
    content = (blog / "access.log").read_bytes()
    with log.open("ab", buffering=0) as file:
        for start in range(0, len(content), 100_001):  # so it stops in the middle of lines
            file.write(content[start : start + 100_001])

    expect(page.locator("#views")).to_have_text(f"{last['views']:,}", timeout=90_000)
    top = max(last["concepts"], key=lambda concept: concept["gross_interest"])
    expect(page.locator("figure[data-graph=users]")).to_contain_text(top["name"])
    page.close()
    wait_until(lambda: distributed.report() == expected)
    pairs = cypher(
        distributed,
        "MATCH (a:ConceptDay {site: $site})-[u:SHARES_USERS]->(b) "
        "RETURN toString(a.day), a.name, b.name, u.gross, u.net",
    )
    assert sorted(pairs) == [
        (day["day"], pair["a"], pair["b"], pair["gross_users"], pair["net_users"])
        for day in expected["days"]
        for pair in day["concept_pairs"]
    ]
    assert 'outcome="unparseable"' in ingest.get("/metrics").text
    assert "access.log, line 8899" in ingest.output
    assert "footfall_batch_seconds_count{" in metrics.get("/metrics").text
    assert "footfall_layout_seconds_count{" in layout.get("/metrics").text
    assert "footfall_http_requests_total{" in viewer.get("/metrics").text
    for worker in workers:
        assert worker.get("/healthz").is_success
        worker.stop()


def test_run_follows_a_log_and_an_edit_of_the_concepts_and_survives_being_killed(footfall):
    lines = (WORKED_EXAMPLE / "access.log").read_text().splitlines(keepends=True)
    log, concepts = footfall.folder / "access.log", footfall.folder / "concepts.toml"
    log.write_text("".join(lines[:5]))
    concepts.write_text('[[concepts]]\nname = "Old"\nterms = ["old"]')
    arguments = "run", log, *WORKED_OPTIONS, "--concepts", concepts

    first = footfall.start(*arguments)
    first.wait_for("/api/v1/layouts/concepts/latest")
    concepts.write_text("[[concepts]]\nname = ")
    wait_until(lambda: "the concepts stay as they were" in first.output)
    shutil.copyfile(WORKED_EXAMPLE / "concepts.toml", concepts)
    wait_until(lambda: "League" in first.get("/api/v1/layouts/concepts/latest").text)
    with log.open("a") as file:
        file.writelines(lines[5:])
    first.process.kill()

    second = footfall.start(*arguments)
    expected = json.loads((WORKED_EXAMPLE / "expected.json").read_text())
    wait_until(lambda: footfall.report() == expected)
    second.stop()


def test_the_viewer_alone_shows_what_was_imported(embedded):
    embedded("import", WORKED_EXAMPLE / "access.log", *WORKED_OPTIONS)
    viewer = embedded.start("viewer")
    assert "League" in viewer.wait_for("/api/v1/layouts/concepts/2026-04-01").text
    taken = urlsplit(viewer.url).port
    assert f"cannot listen on 127.0.0.1:{taken}" in embedded.refusal("viewer", "--port", taken)
    viewer.stop()
