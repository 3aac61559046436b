import gzip
import json
import math
import random

import optuna
import pytest

from results_db.records import DesignQuery
from results_db.store import memory_store
from results_db.transfer import dump_reading
from results_db.transfer.loading import COUNTED, checked_content, dump, load, merge
from search_spaces.errors import InputError

NOTHING = dict.fromkeys(COUNTED, 0)


def objective(trial):
    trial.set_user_attr("base", [[4, trial.suggest_int("degree", 2, 9)]])
    trial.set_constraint("stable", -1.0)
    trial.report(math.nan, 0)
    trial.suggest_categorical("family", ["ra", "ira", None])
    value = trial.suggest_float("x", 1e-3, 1, log=True)
    return math.inf if trial.number == 1 else value


def run(store, sample, trials, seed=1, name="first"):
    """Start or resume a study."""
    sampler = optuna.samplers.RandomSampler(seed)
    study = optuna.create_study(storage=store.optuna_storage(), study_name=name, sampler=sampler, load_if_exists=True)
    study.set_user_attr("seed", seed)
    study.optimize(objective, trials)
    store.studies.save(sample.study(name, trials=len(study.trials)))


def trials_of(store, name="first"):
    found = optuna.load_study(study_name=name, storage=store.optuna_storage()).trials
    return [repr({**vars(trial), "_trial_id": None}) for trial in found]


@pytest.fixture
def filled(other, sample):
    other.designs.add(sample.design(1, name="best", tags=("a",), notes="ours"), "first")
    other.designs.add_many([sample.design(1, evaluation=sample.evaluation(method="de")), sample.design(2)])
    other.matrices.add(sample.matrix())
    other.counts.save(sample.count())
    other.counts.save(sample.count(matrix="from a file"))
    run(other, sample, 2)
    return other


def test_a_dump_loads_whole_and_only_once(store, filled, sample):
    data = dump(filled)
    new = {"designs": 2, "evaluations": 3, "studies": 1, "trials": 2, "matrices": 1, "counts": 2}
    assert load(store, gzip.compress(data)) == new
    assert load(store, data) == merge(store, store) == merge(filled, store) == NOTHING
    assert dump(store) == data
    assert trials_of(store) == trials_of(filled)
    run(store, sample, 1)
    assert store.studies.get("first").trials == 3


def test_a_dump_of_some_designs_has_only_what_is_theirs(filled, sample):
    filled.studies.save(sample.study("unrelated"))
    sections = ("designs", "matrices", "counts", "studies")
    best = json.loads(dump(filled, designs=["best", "000000000001"], trials=False))
    assert [len(best[section]) for section in sections] == [1, 1, 1, 1]
    assert best["studies"][0]["optuna"] is None
    plain = json.loads(dump(filled, designs=["000000000002"]))
    assert [len(plain[section]) for section in sections] == [1, 0, 0, 0]


def test_names_tags_and_notes_of_both_sides_survive(store, other, sample):
    store.designs.add_many([sample.design(1, name="ours", tags=("a",), notes="x"), sample.design(2, name="best")])
    other.designs.add_many([sample.design(1, name="theirs", tags=("b",), notes="y"), sample.design(3, name="best")])
    merge(store, other)
    once = dump(store)
    merge(store, other)
    assert dump(store) == once
    first, second, third = store.designs.find(DesignQuery())
    assert (first.name, first.other_names, first.tags, first.notes) == ("ours", ("theirs",), ("a", "b"), "x\n\ny")
    assert (second.name, third.name) == ("best", "best~2")


def test_no_frame_counts_twice_and_no_matrix_is_lost(store, other, sample):
    for side, matrix, lengths in ((store, "m1", (10, 40)), (other, "m2", (30, 20))):
        side.designs.add(sample.design())
        side.matrices.add(sample.matrix(id=matrix))
        for seed, frames in enumerate(lengths):
            side.counts.save(sample.count(seed=seed, frames=frames))
    assert merge(store, other) == NOTHING | {"matrices": 1, "counts": 1}
    assert [count.frames for count in store.counts.of_matrix("m1")] == [30, 40]
    assert [matrix.id for matrix in store.matrices.of_design("000000000001")] == ["m1", "m2"]


def test_two_studies_of_one_name_both_survive(store, filled, sample):
    run(store, sample, 1, seed=2)
    ours = trials_of(store)
    merge(store, filled)
    assert merge(store, filled) == NOTHING
    assert (trials_of(store), trials_of(store, "first~2")) == (ours, trials_of(filled))
    assert store.designs.studies("best") == ["first~2"]
    run(filled, sample, 1)
    assert merge(store, filled) == NOTHING | {"studies": 1, "trials": 1}
    merge(filled, store)
    assert [len(side.studies.all()) for side in (store, filled)] == [2, 2]


def test_the_copy_further_along_wins_unless_ours_is_running(store, filled, sample):
    earlier = dump(filled)
    load(store, earlier)
    run(filled, sample, 1)
    filled.designs.add(sample.design(9))
    with store.studies.lock("first"), pytest.raises(InputError, match="already running"):
        merge(store, filled)
    assert dump(store) == earlier
    merge(store, filled)
    assert load(store, earlier) == NOTHING
    assert dump(store) == dump(filled)


def test_copies_continued_differently_both_survive(store, filled, sample):
    merge(store, filled)
    run(store, sample, 1, seed=2)
    run(filled, sample, 2, seed=3)
    merge(store, filled)
    assert merge(store, filled) == NOTHING
    assert [(study.name, study.trials) for study in store.studies.all()] == [("first", 3), ("first~2", 4)]
    merge(filled, store)
    assert [(study.name, study.trials) for study in filled.studies.all()] == [("first", 4), ("first~2", 3)]


def test_trials_join_a_record_that_came_without_them(filled):
    with memory_store() as store:
        load(store, dump(filled, trials=False))
        assert merge(store, filled)["trials"] == 2
        assert dump(store) == dump(filled)


def test_a_failure_late_in_a_load_undoes_all_of_it(store, filled, monkeypatch):
    def fail(*arguments):
        raise KeyboardInterrupt

    empty = dump(store)
    monkeypatch.setattr("results_db.transfer.loading.refresh_proven_rates", fail)
    with pytest.raises(KeyboardInterrupt):
        merge(store, filled)
    assert dump(store) == empty


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "must be JSON"),
        (b"\x80\x81\x82", "not other binary data"),
        (b"[" * 100_000, "very deep nesting"),
        (b"[]", "must come from zpdesign"),
        (b'{"format": "zpdesign-dump", "version": 99, "more": 1}', "newer zpdesign"),
        (b'{"format": "zpdesign-dump", "version": 1}', "must have the key 'counts'"),
        (gzip.compress(b"{}")[:-4], "cut short"),
        (gzip.compress(b" " * 2**22), "unpack to at most 1 MiB"),
    ],
    ids=range(8),
)
def test_what_is_not_a_dump_is_refused(other, monkeypatch, data, message):
    monkeypatch.setattr(dump_reading, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match=message):
        load(other, data)


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


@pytest.mark.filterwarnings("ignore:Choices for a categorical")
def test_a_dump_with_any_value_spoilt_is_refused_whole_or_is_readable(filled):
    generator = random.Random(1)
    document = json.loads(dump(filled))
    spoilers = [None, True, -1, 2**64, 10**400, math.nan, 0.5, "", "a\nb", "\0", "\ud800", [], [[]], {}]
    with memory_store() as store:
        empty, accepted = dump(store), []
        for node, key in places(document):
            original = node[key]
            for node[key] in generator.sample(spoilers, 3):
                data = json.dumps(document).encode()
                try:
                    checked_content(dump_reading.decode(data))
                    accepted.append(data)
                except InputError:
                    with pytest.raises(InputError, match=r"\Adump[^\n]*\Z"):
                        load(store, data)
            node[key] = original
        assert dump(store) == empty
    for data in generator.sample(accepted, 4):
        with memory_store() as store:
            load(store, data)
            assert len(store.designs.find(DesignQuery())) == len(trials_of(store)) == 2
