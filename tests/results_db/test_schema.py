import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import optuna
import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import MetaData, insert, inspect, select

from results_db.engine import sqlite_file
from results_db.engine.database import Database
from results_db.engine.location import parse_location
from results_db.engine.migrate import CONTEXT_OPTIONS, configuration
from results_db.errors import MissingDatabaseError, UnusableDatabaseError
from results_db.records import DesignQuery
from results_db.schema import OPTUNA_TABLES
from results_db.store import memory_store, open_store
from results_db.tables import REVISION, VERSION_TABLE, metadata
from results_db.transfer.dump_writing import VERSION
from results_db.transfer.loading import dump, load

FIXTURES = Path(__file__).with_name("fixtures")
LISTER = """
import sys
from results_db.records import DesignQuery
from results_db.store import open_store
from results_db.transfer.loading import dump, restored
with open_store(sys.argv[1], create=True) as store, restored(dump(store)) as catalogue:
    print(len(catalogue.designs.find(DesignQuery(pareto=True))))
print(*{"alembic", "optuna", "numpy", "scipy", "pydantic"} & sys.modules.keys())
"""


def old_file(folder, revision):
    with closing(sqlite3.connect(folder / "old.db")) as connection:
        connection.executescript((FIXTURES / f"schema_{revision:04}.sql").read_text())
    return folder / "old.db"


def check_fixture_content(store):
    (best,) = store.designs.find(DesignQuery(study="first", tags=("kept",), max_fer=0.02, pareto=True))
    assert (best.name, best.notes, best.protograph.punctured) == ("best", "A note.", (2,))
    assert [evaluation.method for evaluation in store.designs.evaluations(best.id)] == ["exit", "de"]
    assert store.matrices.get("m1").data == b"\0\xffdata"
    assert store.counts.of_matrix("m1")[0].seed == 2**63 - 1
    assert store.studies.get("first").best == best.id
    study = optuna.load_study(study_name="first", storage=store.optuna_storage())
    assert [trial.user_attrs for trial in study.trials] == [{"design": best.id}] * 2


def test_the_revision_is_alembics_head():
    assert ScriptDirectory.from_config(configuration()).get_heads() == [REVISION]


def test_the_migrations_give_the_tables_and_ignore_optunas(store):
    store.optuna_storage()
    with store.database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=CONTEXT_OPTIONS), metadata) == []
        assert set(inspect(connection).get_table_names()) == {*metadata.tables, VERSION_TABLE, *OPTUNA_TABLES}


@pytest.mark.parametrize("revision", range(1, int(REVISION) + 1))
def test_every_schema_version_opens(tmp_path, revision):
    with open_store(old_file(tmp_path, revision)) as store:
        check_fixture_content(store)
        with store.database.reading() as connection:
            assert compare_metadata(MigrationContext.configure(connection, opts=CONTEXT_OPTIONS), metadata) == []
            filled = all(connection.execute(select(table)).all() for table in metadata.tables.values())
        assert filled or revision < int(REVISION), "the newest fixture must have a row in every table"


@pytest.mark.parametrize("reason", ["read-only", "untouched"])
def test_an_older_file_that_may_not_change_is_read_through_a_copy(tmp_path, monkeypatch, reason):
    before = (path := old_file(tmp_path, 1)).read_bytes()
    monkeypatch.setattr(sqlite_file, "is_writable", lambda _: reason != "read-only")
    with open_store(path, untouched=reason == "untouched") as store:
        check_fixture_content(store)
        with pytest.raises(UnusableDatabaseError, match="read-only"):
            store.check_writable()
    assert path.read_bytes() == before


def test_a_store_of_the_first_schema_gains_todays_rules_and_continues_its_counts(location, sample):
    if not location.startswith("postgresql"):
        Path(location).touch()
    with memory_store() as new:
        for precision in (0.05, 0.01):
            figures = {"method": "de", "threshold": precision, "settings": {"precision": precision}}
            new.designs.add(sample.design(evaluation=sample.evaluation(**figures)))
        new.matrices.add(sample.matrix())
        new.counts.save(sample.count(total_iterations=1000))
        with new.database.reading() as source, Database(parse_location(location)).engine.begin() as target:
            command.upgrade(configuration(target), "0001")
            (old := MetaData()).reflect(target)
            for table in old.sorted_tables:
                for row in source.execute(select(table)).mappings() if table.name != VERSION_TABLE else ():
                    target.execute(insert(table), dict(row))
            target.exec_driver_sql("UPDATE zp_designs SET headline = 0, threshold = 0.05, proven_fer = 0.004")
    with open_store(location) as store:
        assert store.designs.get("000000000001").evaluation.threshold == 0.01
        assert store.designs.count(DesignQuery(max_fer=0.5)) == 0
        store.counts.save(sample.count(frames=2000))
        assert store.counts.of_matrix("m1") == [sample.count(frames=2000)]


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_dump_version_loads(store, version):
    data = (FIXTURES / f"dump_{version}.json").read_text().encode()
    load(store, data)
    check_fixture_content(store)
    assert version < VERSION or dump(store) == data


def test_listing_imports_no_heavy_library(store, location, sample):
    store.designs.add(sample.design())
    store.matrices.add(sample.matrix())
    store.counts.save(sample.count(frame_errors=10))
    store.studies.save(sample.study())
    assert subprocess.check_output([sys.executable, "-c", LISTER, location], text=True).split() == ["1"]


def test_a_file_of_optunas_is_welcome_and_stays_optunas(tmp_path):
    url = f"sqlite:///{tmp_path}/shared.db"
    optuna.create_study(storage=url, study_name="theirs")
    with pytest.raises(MissingDatabaseError):
        open_store(url)
    with open_store(url, create=True) as store:
        optuna.create_study(storage=store.optuna_storage(), study_name="ours")
    assert optuna.get_all_study_names(url) == ["theirs", "ours"]


def test_any_file_name_works_with_a_write_ahead_log(tmp_path):
    path = tmp_path / "100% {odd} #1 é@home.db"
    with open_store(path, create=True) as store, store.optuna_storage().engine.connect() as connection:
        assert store.display_name == str(path)
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        assert connection.exec_driver_sql("PRAGMA busy_timeout").scalar() == 60_000
    assert [found for found in tmp_path.iterdir() if found.is_file()] == [path]
