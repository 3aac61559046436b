"""Queries against plain Python on the same random designs."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from results_db.records import SORT_KEYS, DesignQuery
from results_db.removal import Selection, remove
from results_db.shipped import Shipped
from results_db.store import memory_store
from results_db.union import count_in_both, find_in_both
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph

SHAPES = [Protograph([[4, 2]]), Protograph([[3, 3, 2]]), Protograph([[2, 1, 1, 0], [1, 2, 1, 1]])]
FIGURES = ("gap_bits", "decoding_cost", "floor_risk")
SORT_VALUES = {
    "gap": lambda d: d.evaluation.gap_bits,
    "gap_db": lambda d: d.evaluation.gap_db,
    "threshold": lambda d: d.evaluation.threshold,
    "p": lambda d: d.p,
    "rate": lambda d: d.protograph.rate,
    "bits": lambda d: d.protograph.rate * math.log2(d.p),
    "size": lambda d: d.protograph.checks * d.protograph.columns,
    "cost": lambda d: d.evaluation.decoding_cost,
    "risk": lambda d: d.evaluation.floor_risk,
    "family": lambda d: d.family,
    "name": lambda d: d.name,
    "created": lambda d: d.created,
}
FILTERS = [
    ({}, lambda d: True),
    ({"p": (5, 11)}, lambda d: d.p == 5),
    ({"rate": (Fraction(2, 3),)}, lambda d: d.protograph.rate == Fraction(2, 3)),
    ({"family": ("ira",)}, lambda d: d.family == "ira"),
    ({"channel": "qsc"}, lambda d: d.channel["kind"] == "qsc"),
    ({"method": "exit"}, lambda d: d.evaluation.method == "exit"),
    ({"max_gap_db": 2}, lambda d: (d.evaluation.gap_db or 9) <= 2),
    ({"max_gap_bits": 3}, lambda d: (d.evaluation.gap_bits or 9) <= 3),
    ({"checks": (2,)}, lambda d: d.protograph.checks == 2),
    ({"max_checks": 1}, lambda d: d.protograph.checks == 1),
    ({"tags": ("a",)}, lambda d: "a" in d.tags),
    ({"tags": ("a", "b")}, lambda d: d.tags == ("a", "b")),
    ({"study": "even"}, lambda d: int(d.id, 16) % 2 == 0),
    ({"study": "even", "tags": ("b",)}, lambda d: int(d.id, 16) % 2 == 0 and "b" in d.tags),
]


def random_evaluation(sample, generator, **fixed):
    names = (*FIGURES, "threshold", "gap_db")
    if generator.random() < 0.1:
        return sample.evaluation(**dict.fromkeys(names), **fixed)
    figures = {name: generator.randint(1, 5) for name in names}
    if generator.random() < 0.2:
        figures[generator.choice(("gap_db", "floor_risk"))] = None
    return sample.evaluation(**figures, **fixed)


@pytest.fixture
def designs(store, sample):
    generator = random.Random(7)
    records = [
        sample.design(
            number,
            p=generator.choice((5, 7, 7, 7)),
            protograph=generator.choice(SHAPES),
            family=generator.choice(("ra", "ira")),
            channel=generator.choice((sample.channel, sample.channel, {"kind": "qsc"})),
            evaluation=random_evaluation(sample, generator),
            tags=tuple(tag for tag in "ab" if generator.random() < 0.6),
            name=f"{generator.choice('aBc')} {number}" if number % 9 == 0 else None,
        )
        for number in generator.sample(range(10**6), 200)
    ]
    store.designs.add_many([record for record in records if int(record.id, 16) % 2 == 0], "even")
    store.designs.add_many(records)
    return records


def figures(design):
    return [getattr(design.evaluation, name) or math.inf for name in FIGURES]


def front(designs):
    def beats(one, other):
        is_rival = (one.p, one.protograph.rate, one.channel) == (other.p, other.protograph.rate, other.channel)
        is_better = figures(one) != figures(other) and all(map(float.__le__, figures(one), figures(other)))
        return is_rival and is_better and (one.evaluation.method, other.evaluation.method) != ("exit", "de")

    return [design for design in designs if not any(beats(rival, design) for rival in designs)]


def check_filters(store):
    everything = store.designs.find(DesignQuery())
    for conditions, holds in FILTERS:
        query, matches = DesignQuery(**conditions), list(filter(holds, everything))
        assert 0 < len(matches) == store.designs.count(replace(query, limit=1))
        assert store.designs.find(replace(query, limit=20, offset=3)) == matches[3:23]
        best = front(matches)
        assert store.designs.find(replace(query, pareto=True)) == best
        assert store.designs.find(replace(query, pareto=True, limit=2, offset=1)) == best[1:3]
        assert store.designs.count(replace(query, pareto=True)) == len(best)


def test_filters_and_fronts_hold_as_headlines_and_tags_change(store, sample, designs):
    check_filters(store)
    generator = random.Random(8)
    winners = store.designs.find(DesignQuery(pareto=True))
    store.designs.add_many(
        replace(design, evaluation=random_evaluation(sample, generator, method=method, samples=999, seed=2))
        for design in winners + designs[:40]
        for method in [generator.choice(("de", "exit"))]
    )
    for design in store.designs.find(DesignQuery(pareto=True, tags=("a",), limit=15)):
        store.designs.annotate(design.id, remove_tags=["a"], add_tags=["b"])
    check_filters(store)
    remove(store, Selection(designs=[design.id for design in winners]), Shipped(memory_store()), dry_run=False)
    check_filters(store)


def test_every_sort_puts_failures_last_and_estimates_after_facts_and_breaks_ties_by_id(store, sample, designs):
    certified = [random_evaluation(sample, random.Random(seed), method="de") for seed in range(40)]
    store.designs.add_many(replace(design, evaluation=each) for design, each in zip(designs, certified, strict=False))
    by_id = sorted(store.designs.find(DesignQuery()), key=lambda design: design.id)
    assert len(by_id) == len(designs)
    for key in SORT_KEYS:
        value = SORT_VALUES[key]
        for sort in (key, f"-{key}"):
            expected = sorted((d for d in by_id if value(d) is not None), key=value, reverse=sort != key)
            expected += [d for d in by_id if value(d) is None]
            if key in ("gap", "gap_db", "threshold", "cost", "risk"):
                expected.sort(key=lambda d: d.evaluation.method != "de")
            expected.sort(key=lambda d: d.evaluation.threshold is None)
            assert store.designs.find(DesignQuery(sort=sort)) == expected


@pytest.mark.parametrize(
    "bad",
    [
        {"sort": "id; --"},
        {"sort": "--gap"},
        {"limit": -1},
        {"limit": 2**63},
        {"offset": -1},
        {"offset": 1.5},
        {"p": (10**30,)},
        {"max_fer": math.nan},
        {"study": "a\0"},
        {"tags": ("a",) * 201},
    ],
)
def test_bad_queries_name_the_argument(other, bad):
    for ask in (other.designs.find, other.designs.count):
        with pytest.raises(InputError, match=f"^{next(iter(bad))} must"):
            ask(DesignQuery(**bad))


def test_a_name_is_sought_as_plain_text_in_any_case(store, sample):
    store.designs.add_many([sample.design(1, name="Half_50%"), sample.design(2, name="halfway", other_names=("b/c",))])
    for text, numbers in {"HALF": [1, 2], "f_": [1], "%": [1], "/": [2], "000000000002": [2], "x": []}.items():
        assert [int(each.id, 16) for each in store.designs.find(DesignQuery(name=text))] == numbers


@pytest.mark.parametrize("conditions", [{}, {"sort": "-name"}, {"sort": "cost", "tags": ("a",)}, {"pareto": True}])
def test_two_stores_answer_as_one_that_has_the_designs_of_both(store, other, designs, conditions):
    other.designs.add_many(designs[:20])
    with memory_store() as own:
        own.designs.add_many(designs[15:])
        for offset in (0, 3, 19, 20, 21, 60, 195):
            query = DesignQuery(**conditions, limit=9, offset=offset)
            assert [each.id for each in find_in_both(own, other, query)] == [
                each.id for each in store.designs.find(query)
            ]
        assert count_in_both(own, other, query) == store.designs.count(query)
