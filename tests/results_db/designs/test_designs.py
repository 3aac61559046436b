from dataclasses import replace

import pytest

from results_db.records import DesignQuery
from search_spaces.errors import InputError, NotFoundError
from search_spaces.protograph import Protograph


def test_a_design_comes_back_as_it_went_in(store, sample):
    evaluation = sample.evaluation(seed=2**63 - 1, floor_risk=float("inf"), details={"z": [1e-300], "a": "é"})
    record = sample.design(
        protograph=Protograph([[1, 2, 0], [1, 1, 3]], [2]),
        evaluation=evaluation,
        name="naïve ✓",
        tags=("a", "b"),
        notes="two\nlines",
        created="2025-01-02T03:04:05+00:00",
    )
    store.designs.add(record)
    assert store.designs.get(record.id) == record


def test_adding_again_keeps_the_first_order_and_family_and_links_the_study(store, sample):
    store.designs.add(sample.design(), "b")
    first = store.designs.get("0")
    store.designs.add_many([sample.design(protograph=Protograph([[2, 4]]), family="ira")] * 2, "a")
    assert store.designs.find(DesignQuery()) == [first]
    assert store.designs.evaluations(first.id) == [first.evaluation]
    assert store.designs.studies(first.id) == ["a", "b"]


def test_the_headline_has_no_budget_then_density_evolution_then_most_samples(store, sample):
    rising = [
        sample.evaluation(method="de", iteration_budget=20, samples=999, seed=1),
        sample.evaluation(samples=10, seed=2),
        sample.evaluation(samples=500, seed=3),
        sample.evaluation(method="de", samples=5, seed=4),
    ]
    for evaluation in rising:
        store.designs.add(sample.design(1, evaluation=evaluation))
        assert store.designs.get("000000000001").evaluation == evaluation
    store.designs.add_many(sample.design(2, evaluation=evaluation) for evaluation in reversed(rising))
    assert store.designs.get("000000000002").evaluation == rising[-1]
    assert store.designs.evaluations("000000000001") == rising


def test_references_are_ids_prefixes_or_names(store, sample):
    store.designs.add_many([sample.design(id="abc000000001"), sample.design(id="abd000000002", name="best")])
    assert store.designs.get("ABC").id == "abc000000001"
    assert store.designs.get("best").id == "abd000000002"
    with pytest.raises(InputError, match="matches abc000000001, abd000000002"):
        store.designs.get("ab")
    for unknown in ("", "%", "ab_", "b_st", "f", "' OR 1=1 --"):
        with pytest.raises(NotFoundError):
            store.designs.get(unknown)


def test_annotations_are_set_kept_and_cleared(store, sample):
    store.designs.add_many([sample.design(1), sample.design(2)])
    store.designs.annotate("000000000001", name="one", add_tags=["a", "b"], notes="good")
    changed = store.designs.annotate("one", add_tags=["a", "c"], remove_tags=["b", "absent"])
    assert (changed.name, changed.tags, changed.notes) == ("one", ("a", "c"), "good")
    with pytest.raises(InputError, match="'one' belongs to design 000000000001"):
        store.designs.annotate("000000000002", name="one")
    cleared = store.designs.annotate("one", name="", notes="")
    assert (cleared.name, cleared.notes) == (None, "")


def test_text_stays_text(store, sample):
    words = ["%", "_", "a", "it's", '"; DROP TABLE zp_tags; --', "%(x)s", ":x", "\\"]
    for number, word in enumerate(words):
        store.designs.add(sample.design(number, name=word, tags=(word,), family=word), word)
    for word in words:
        for query in (DesignQuery(tags=(word,)), DesignQuery(study=word), DesignQuery(family=(word,))):
            assert store.designs.find(query) == [store.designs.get(word)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "x" * 101}, "name must have at most 100 characters, not 101"),
        ({"name": "a\nb"}, "name must be one line"),
        ({"name": "0123456789ab"}, "name must differ from an id"),
        ({"notes": "x" * 10_001}, "notes must have at most 10000"),
        ({"name": "fine", "notes": "a\0b"}, "notes must hold no NUL"),
        ({"add_tags": ["\ud800"]}, "tag must hold no NUL or lone surrogate"),
        ({"add_tags": ["x" * 51]}, "tag must have at most 50"),
        ({"add_tags": "word"}, "tags must be a list"),
    ],
)
def test_bad_annotations_change_nothing(other, sample, changes, message):
    other.designs.add(sample.design())
    before = other.designs.get("0")
    with pytest.raises(InputError, match=message):
        other.designs.annotate("0", **changes)
    assert other.designs.get("0") == before


def test_one_bad_record_keeps_the_whole_batch_out(store, sample):
    good = sample.design(1, name="taken")
    for changes in (
        {"id": "short"},
        {"p": 6},
        {"name": "taken"},
        {"evaluation": sample.evaluation(threshold=float("nan"))},
        {"evaluation": sample.evaluation(details={"set": {1}})},
    ):
        with pytest.raises(InputError):
            store.designs.add_many([good, replace(sample.design(2), **changes)])
    assert store.designs.count(DesignQuery()) == 0
