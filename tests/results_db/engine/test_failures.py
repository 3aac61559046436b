"""Each failure gives one clear line and leaves the file as it was."""

import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import traceback
from contextlib import closing
from pathlib import Path

import optuna
import pytest
from sqlalchemy import event

from results_db.errors import MissingDatabaseError, StoreError, UnusableDatabaseError
from results_db.records import DesignQuery
from results_db.store import open_store
from results_db.transfer.loading import dump
from search_spaces.errors import InputError, ZpdesignError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")

READER = """
import os, sys
from results_db.store import open_store
from results_db.transfer.loading import dump
from search_spaces.errors import InputError
with open_store(sys.argv[1] + ".warm") as store:  # Imports all, while the installation can be read.
    expected = dump(store)
if os.getuid() == 0:
    os.setgid(65534)
    os.setuid(65534)
with open_store(sys.argv[1]) as store:
    print(dump(store) == expected)
    for write in (store.check_writable, lambda: store.designs.annotate("0", name="new")):
        try:
            write()
        except InputError as error:
            print(error)
"""
FILLER = """
import resource, sys
from results_db.records import MatrixRecord
from results_db.store import open_store
from search_spaces.errors import ZpdesignError
with open_store(sys.argv[1]) as store:
    resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))
    try:
        store.matrices.add(MatrixRecord("large", "000000000001", 1, {}, {}, "1", bytes(10**6)))
    except ZpdesignError as error:
        print(error)
"""


def run(script, path):
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    return done.stdout.splitlines()


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.endswith("-shm")}


def assert_refused(path, message):
    before = contents(path.parent)
    for create in (False, True):
        with pytest.raises(UnusableDatabaseError, match=message) as refusal, open_store(path, create=create) as store:
            store.designs.find(DesignQuery())
        assert str(path) in str(refusal.value) and "\n" not in str(refusal.value)
    assert contents(path.parent) == before


@pytest.fixture
def path(tmp_path, sample):
    with open_store(tmp_path / "ours.db", create=True) as store:
        store.designs.add(sample.design())
    return tmp_path / "ours.db"


def test_reading_where_there_is_no_store_creates_none(location, tmp_path):
    for _ in range(2):
        with pytest.raises(MissingDatabaseError):
            open_store(location)
    assert not list(tmp_path.iterdir())


def test_folders_are_refused(tmp_path):
    with pytest.raises(UnusableDatabaseError, match="must be a file, not a folder"):
        open_store(tmp_path, create=True)
    with pytest.raises(UnusableDatabaseError, match="in a folder that exists"):
        open_store(tmp_path / "typo" / "new.db", create=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("data", [b"x", b"some notes\n" * 500], ids=["one byte", "text"])
def test_other_files_are_refused(tmp_path, data):
    (tmp_path / "notes").write_bytes(data)
    assert_refused(tmp_path / "notes", "not an SQLite file")


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
@pytest.mark.parametrize("table", ["addresses", "studies"])
def test_another_programs_database_is_refused(tmp_path, journal, table):
    execute(tmp_path / "theirs.db", f"PRAGMA journal_mode = {journal}; CREATE TABLE {table} (x)")
    assert_refused(tmp_path / "theirs.db", f"not a zpdesign database: it has a table '{table}'")


def test_another_programs_pending_log_is_left_alone(tmp_path):
    (tmp_path / "live").mkdir()
    with closing(sqlite3.connect(tmp_path / "live" / "theirs.db")) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE addresses (x)")
        shutil.copytree(tmp_path / "live", tmp_path / "crashed")
    assert_refused(tmp_path / "crashed" / "theirs.db", "not a zpdesign database")


def test_a_newer_database_is_refused(path):
    execute(path, "UPDATE zp_version SET version_num = '9999'")
    assert_refused(path, "newer zpdesign")


@pytest.mark.parametrize("kept", [600, 4096, 20_000])
def test_a_truncated_database_is_refused(path, kept):
    path.write_bytes(path.read_bytes()[:kept])
    assert_refused(path, "is damaged")


def test_an_overwritten_table_is_reported(path):
    with closing(sqlite3.connect(path)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'zp_designs'").fetchone()
    with path.open("r+b") as file:
        file.seek(4096 * (page - 1))
        file.write(b"\xff" * 4096)
    assert_refused(path, "is damaged")


@posix_only
@pytest.mark.parametrize(("file_mode", "folder_mode"), [(0o444, 0o777), (0o666, 0o555)])
def test_read_only_databases_can_be_read(path, file_mode, folder_mode):
    with tempfile.TemporaryDirectory() as name:
        folder, copy = Path(name), Path(name, "copy.db")
        for target in (copy, folder / "copy.db.warm"):
            shutil.copy(path, target)
        copy.chmod(file_mode)
        folder.chmod(folder_mode)
        before = contents(folder)
        same, *refusals = run(READER, copy)
        assert same == "True"
        assert [line.partition(";")[0] for line in refusals] == [f"database {copy} is read-only"] * 2
        assert contents(folder) == before


@posix_only
def test_a_full_disk_loses_nothing(path):
    with open_store(path) as store:
        before = dump(store)
    (message,) = run(FILLER, path)
    assert "the disk is full" in message
    with open_store(path) as store, store.database.reading() as connection:
        assert dump(store) == before
        assert connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"


def test_a_full_disk_under_optuna_is_translated_and_other_errors_are_not(path):
    with open_store(path) as store:
        study = optuna.create_study(storage=store.optuna_storage())
        engine = store.optuna_storage().engine
        event.listen(engine, "checkout", lambda connection, *_: connection.execute("PRAGMA max_page_count = 1"))
        with pytest.raises(StoreError, match="the disk is full"), store.translating_errors():
            study.set_user_attr("large", "x" * 10**6)
        with pytest.raises(KeyError), store.translating_errors():
            optuna.load_study(study_name="absent", storage=store.optuna_storage())
    with pytest.raises(StoreError, match="is closed"):
        store.studies.all()


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ada:{secret}@{server}/codes",
        "postgresql://ada:a%40{secret}@{server}/codes",
        "postgresql://{server}/codes?password={secret}&sslpassword={secret}",
        "postgresql://{server}/codes?password=a&{secret}=b",
        "postgresql://{server}/codes?password=a@{secret}",
        "postgresql://{server}/codes&password={secret}",
        "postgresql://ada:a@{secret}@{server}/codes",
        "postgresql://ada:a/{secret}@{server}/codes",
        "postgresql://ada:{secret}/codes",
        "postgresql:/ada:{secret}@{server}/codes",
        "postgresql//ada:{secret}@{server}/codes",
        "postgersql://ada:{secret}@{server}/codes",
        "ada:{secret}@{server}/codes",
        "sqlite:///codes.db?password={secret}",
        "user=ada password={secret}",
    ],
)
def test_passwords_never_appear(url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    secret = "sesame"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        location = url.format(secret=secret, server=f"127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(ZpdesignError) as failure:
            open_store(location, create=True)
    assert secret not in "".join(traceback.format_exception(failure.value))
    assert "\n" not in str(failure.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("location", ["", "a\0b", ":memory:", "sqlite://", "x" * 5000], ids=range(5))
def test_locations_that_name_no_file_are_refused(location):
    with pytest.raises(InputError, match=r"^database "):
        open_store(location, create=True)
