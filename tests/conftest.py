import json
import os
import subprocess
import sys
import uuid
from pathlib import Path

import pytest
from hypothesis import settings
from sqlalchemy import NullPool, create_engine, make_url

from design.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def samples():
    if "ZPDESIGN_SAMPLES" not in os.environ:
        pytest.skip("ZPDESIGN_SAMPLES is not set")
    return Path(os.environ["ZPDESIGN_SAMPLES"])


@pytest.fixture
def postgres_url():
    """A fresh database on the server that ZPDESIGN_TEST_POSTGRES names."""
    if not os.environ.get("ZPDESIGN_TEST_POSTGRES"):
        pytest.skip("ZPDESIGN_TEST_POSTGRES names no server")
    server = make_url(os.environ["ZPDESIGN_TEST_POSTGRES"])
    name = f"zpdesign_test_{uuid.uuid4().hex}"
    engine = create_engine(
        server.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT", poolclass=NullPool
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield server.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


class Command:
    """Runs `zpdesign` in this process, so that compiled kernels are shared."""

    def __init__(self, capsys, monkeypatch):
        self._capsys, self._monkeypatch = capsys, monkeypatch

    def run(self, *arguments):
        self._monkeypatch.setattr(sys, "argv", ["zpdesign", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(arguments, stop.value.code, *self._capsys.readouterr())

    def __call__(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"))

    def refuses(self, *arguments):
        """Expect exit code 2 and one line, which is returned."""
        done = self.run(*arguments)
        assert (done.returncode, done.stdout) == (2, ""), done
        assert len(done.stderr.splitlines()) == 1, done.stderr
        return done.stderr


@pytest.fixture
def zpdesign(capsys, monkeypatch):
    return Command(capsys, monkeypatch)
