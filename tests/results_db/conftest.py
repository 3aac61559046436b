"""Fresh databases, on SQLite and on the server that ZPDESIGN_TEST_POSTGRES names, and sample records."""

import os
import uuid
from dataclasses import replace

import pytest
from sqlalchemy import NullPool, create_engine, make_url

from results_db.records import CountRecord, DesignRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.store import memory_store, open_store
from search_spaces.protograph import Protograph


class Samples:
    channel = {"kind": "qcof", "h": [1.0, 0.75]}  # noqa: RUF012

    def evaluation(self, **changes):
        plain = EvaluationRecord("exit", 24.5, 23.3, 1.2, 0.1, 1.5, 0.5, 80.0, None, 100, {}, {}, 1, "1.0")
        return replace(plain, **changes)

    def design(self, number=1, **changes):
        plain = DesignRecord(f"{number:012x}", 7, Protograph([[4, 2]]), "ra", self.channel, self.evaluation())
        return replace(plain, **changes)

    def study(self, name="first", **changes):
        return replace(StudyRecord(name, {"p": [7]}, "1.0"), **changes)

    def matrix(self, number=1, **changes):
        plain = MatrixRecord("m1", f"{number:012x}", 100, {"seed": 1}, {"girth": 6}, "1.0", b"\0\xffdata")
        return replace(plain, **changes)

    def count(self, **changes):
        plain = CountRecord("m1", self.channel, 26.0, "layered", 50, 1, 100, 1000, 0, 0, 0, 0, 9000, "1.0")
        return replace(plain, **changes)


@pytest.fixture
def sample():
    return Samples()


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """A place that holds no store yet."""
    if request.param == "sqlite":
        yield str(tmp_path / "test.db")
        return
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


@pytest.fixture
def store(location):
    with open_store(location, create=True) as opened:
        yield opened


@pytest.fixture
def other():
    with memory_store() as opened:
        yield opened
