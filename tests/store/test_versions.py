import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import pytest

from footfall.model.errors import FootfallError
from footfall.store import migrations
from footfall.store.neo4j import Neo4jStore
from footfall.store.packing import unpack_trails
from footfall.store.sqlite import SqliteStore
from tests.metrics.driving import frame, request
from tests.stores import new_site


def test_a_trail_of_format_1_opens():
    details = (
        "1\n1775001600\t0\t200\t\t/a\\tb\tnews.example\tFirefox\tdesktop\tanonymous"
        "\n1775001601\t9\t404\t/lost\t^\texample.org\t^\t^\t^"
    )
    first = request(1775001600, "/", referrer_host="news.example", referrer_path="/a\tb")
    second = request(1775001601, "/lost", offset=9, status=404)
    second |= {"referrer_host": "example.org", "referrer_path": "/"}
    assert unpack_trails(date(2026, 4, 1), [1], ["/"], [details]).equals(frame([first, second]))


def test_a_trail_of_a_newer_format_is_refused():
    with pytest.raises(FootfallError, match="newer Footfall"):
        unpack_trails(date(2026, 4, 1), [1], [], ["10\nsomething"])


def test_sqlite_takes_the_steps_that_it_lacks_and_refuses_a_newer_schema(tmp_path, monkeypatch):
    path = tmp_path / "store"
    with closing(SqliteStore(path)) as store:
        site = new_site(store)
    with monkeypatch.context() as later:
        later.setattr(migrations, "SQLITE", (*migrations.SQLITE, ("CREATE TABLE later (x)",)))
        with closing(SqliteStore(path)) as store, closing(sqlite3.connect(path)) as db:
            assert store.sites() == [site]
            assert db.execute("SELECT * FROM later").fetchall() == []
    with pytest.raises(FootfallError, match="Upgrade Footfall"):
        SqliteStore(path)


def test_neo4j_refuses_a_newer_schema(neo4j_store, stack, monkeypatch):
    monkeypatch.setattr(migrations, "NEO4J", migrations.NEO4J[:-1])
    with pytest.raises(FootfallError, match="Upgrade Footfall"):
        Neo4jStore(stack.env["FOOTFALL_NEO4J"], "neo4j", stack.env["FOOTFALL_NEO4J_PASSWORD"])


def test_workers_can_create_one_sqlite_file_together(tmp_path):
    def join(_):
        with closing(SqliteStore(tmp_path / "store")) as store:
            return new_site(store).name

    with ThreadPoolExecutor(6) as pool:
        names = sorted(pool.map(join, range(6)))
    with closing(SqliteStore(tmp_path / "store")) as store:
        assert [site.name for site in store.sites()] == names


def test_a_file_that_is_no_store_is_named(tmp_path):
    (tmp_path / "store").write_text("not a database, " * 100)
    with pytest.raises(FootfallError, match="store: file is not a database"):
        SqliteStore(tmp_path / "store")
