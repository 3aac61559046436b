import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import optuna
import pytest

from results_db.records import DesignQuery
from results_db.store import open_store
from search_spaces.errors import InputError, NotFoundError

HOLDER = """
import sys
from results_db.store import open_store
with open_store(sys.argv[1]) as store, store.studies.lock("first"):
    print("held", flush=True)
    sys.stdin.read()
"""
# Forking after the imports starts the four together.
FOUR_USERS = """
import multiprocessing, sys, optuna, optuna.storages._rdb.models, results_db.engine.migrate
from results_db.records import *
from results_db.store import open_store

def use(name):
    barrier.wait()
    with open_store(sys.argv[1], create=True) as store, store.studies.lock(name):
        sampler = optuna.samplers.RandomSampler(1)
        study = optuna.create_study(storage=store.optuna_storage(), study_name=name, sampler=sampler)
        for number in range(3):
            study.optimize(lambda trial: trial.suggest_int("x", 0, 9), 1)
            evaluation = EvaluationRecord("exit", 1, 1, 1, 1, 1, 1, 1, None, 1, {}, {}, int(name), "1")
            design = DesignRecord(f"{number:012}", 7, Protograph([[4, 2]]), "ra", {"kind": "qsc"}, evaluation)
            store.designs.add(design, name)
            store.studies.save(StudyRecord(name, {}, "1", trials=number + 1))

optuna.logging.set_verbosity(optuna.logging.WARNING)
context = multiprocessing.get_context("fork")
barrier = context.Barrier(4)
for name in "1234":
    context.Process(target=use, args=[name]).start()
"""


def start(script, *arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", script, *arguments], text=True, **pipes)


def test_saving_again_keeps_created_and_moves_updated(store, sample):
    first = store.studies.save(sample.study("b"))
    store.studies.save(sample.study("a"))
    store.studies.save(sample.study("b", state="finished", trials=4, outcome={"fer": 0.1}))
    second = store.studies.get("b")
    assert (second.created, second.trials, second.outcome) == (first.created, 4, {"fer": 0.1})
    assert second.updated > first.updated
    assert [study.name for study in store.studies.all()] == ["b", "a"]
    with pytest.raises(NotFoundError, match="no study has the name '%'"):
        store.studies.get("%")
    with pytest.raises(InputError, match="study state must be one of"):
        store.studies.save(sample.study(state="done"))


def test_one_thread_holds_a_study(store, other):
    def take(studies, name):
        with studies.lock(name):
            return studies.is_locked(name)

    for studies in (store.studies, other.studies):
        with studies.lock("a/../b"), ThreadPoolExecutor(1) as pool:
            assert pool.submit(take, studies, "another").result()
            with pytest.raises(InputError, match="already running"):
                pool.submit(take, studies, "a/../b").result()
            assert studies.is_locked("a/../b")
        assert not studies.is_locked("a/../b")
        assert take(studies, "a/../b")


def test_killing_the_holder_frees_the_study(store, location):
    with start(HOLDER, location) as holder:
        assert holder.stdout.readline() == "held\n"
        assert store.studies.is_locked("first")
        with pytest.raises(InputError, match="already running"), store.studies.lock("first"):
            pass
        holder.kill()
    deadline = time.monotonic() + 5
    while store.studies.is_locked("first") and time.monotonic() < deadline:
        time.sleep(0.01)
    with store.studies.lock("first"):
        assert store.studies.is_locked("first")


@pytest.mark.skipif(sys.platform != "linux", reason="forks after importing NumPy")
def test_four_processes_create_and_use_one_database_at_once(location):
    with start(FOUR_USERS, location) as users:
        assert users.communicate(timeout=120) == ("", "")
    with open_store(location) as store:
        assert store.designs.count(DesignQuery()) == 3
        assert len(store.designs.evaluations("000000000002")) == 4
        assert [study.trials for study in store.studies.all()] == [3] * 4
        assert [study.n_trials for study in optuna.get_all_study_summaries(store.optuna_storage())] == [3] * 4
