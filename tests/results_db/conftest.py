"""Fresh databases, on SQLite and on the server that ZPDESIGN_TEST_POSTGRES names, and sample records."""

from dataclasses import replace

import pytest

from results_db.records import FIRST_DECODER, CountRecord, DesignRecord, EvaluationRecord, MatrixRecord, StudyRecord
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
        plain = CountRecord(
            "m1", self.channel, 26.0, "layered", 50, 1, 100, 1000, 0, 0, 0, 0, 9000, "1.0", FIRST_DECODER
        )
        return replace(plain, **changes)


@pytest.fixture
def sample():
    return Samples()


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """A place that holds no store yet."""
    return str(tmp_path / "test.db") if request.param == "sqlite" else request.getfixturevalue("postgres_url")


@pytest.fixture
def store(location):
    with open_store(location, create=True) as opened:
        yield opened


@pytest.fixture
def other():
    with memory_store() as opened:
        yield opened
