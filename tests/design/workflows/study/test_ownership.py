"""A study whose lock is lost: its connection is ended on PostgreSQL, or its file is deleted beside SQLite."""

import shutil
import time
from contextlib import ExitStack

import pytest
from sqlalchemy import text

import design
from design.workflows.study.search.trial_records import stored_trials
from results_db.store import open_store

STUDY = {"name": "s", "channel": "gaussian", "checks": 2, "trials": 8, "batch": 4, "effort": 0.01}
STUDY |= {"finalists": 1, "precision": 0.05, "validate": False}


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request):
    return "zpdesign.db" if request.param == "sqlite" else request.getfixturevalue("postgres_url")


class LockBreaker(design.Progress):
    def __init__(self, db, then=lambda: None):
        self.db, self.then, self.broken = db, then, False

    def step(self, stage, done=0, total=None, detail=""):
        if (stage, done) == ("searching", 2) and not self.broken:
            self.broken = True
            if self.db == "zpdesign.db":
                shutil.rmtree("zpdesign.db-locks")
            else:
                with open_store(self.db) as store, store.database.engine.connect() as connection:
                    ended = "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory'"
                    ended += " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
                    assert connection.scalars(text(ended)).all() == [True]
            self.then()


def slots(db):
    with open_store(db) as store:
        return [trial.user_attrs["slot"] for trial in stored_trials(store, "s")]


def test_it_takes_the_lock_again(db):
    class Watcher(LockBreaker):
        def step(self, stage, done=0, total=None, detail=""):
            super().step(stage, done)
            if stage == "certifying":
                with pytest.raises(design.InputError, match="already running"):
                    design.optimize(name="s", db=db)

    design.optimize(**STUDY, db=db, progress=(watcher := Watcher(db)))
    assert (watcher.broken, slots(db)) == (True, list(range(8)))


def test_it_stops_if_another_owner_has_come_and_gone(db):
    with pytest.raises(design.ZpdesignError, match="lost its lock"):
        design.optimize(**STUDY, db=db, progress=LockBreaker(db, lambda: design.optimize(name="s", db=db)))
    assert slots(db) == list(range(8))
    assert [(study.state, study.trials) for study in design.list_studies(db=db)] == [("finished", 8)]


def test_it_stops_if_another_owner_has_the_lock(db):
    with ExitStack() as held:

        def take():
            held.enter_context(held.enter_context(open_store(db)).studies.lock("s"))

        with pytest.raises(design.ZpdesignError, match="lost its lock"):
            design.optimize(**STUDY, db=db, progress=LockBreaker(db, take))
    assert len(slots(db)) == 2


def test_postgresql_does_not_end_an_idle_holder(postgres_url):
    with open_store(postgres_url, create=True) as store:
        with store.database.writing() as connection:
            name = connection.scalar(text("SELECT current_database()"))
            connection.execute(text(f"ALTER DATABASE {name} SET idle_session_timeout = '300ms'"))
        with store.studies.lock("s") as retake_if_lost:
            time.sleep(1)
            assert not retake_if_lost()
