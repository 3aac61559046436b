import optuna
from hypothesis import given
from hypothesis import strategies as st

from design.search.halving import BestThird, successive_halving


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 5)), min_size=1, max_size=20))
def test_the_best_third_of_each_group_goes_on_whatever_the_order(entrants):
    study = optuna.create_study(pruner=BestThird(lambda trial: entrants[trial.number][0]))
    trials, met = {key: study.ask() for key in range(len(entrants))}, []

    def scores(rung, keys):
        met.append(keys)
        return {key: entrants[key][1] for key in keys}

    ended = list(successive_halving(trials, range(2), scores))
    groups = [sorted((score, key) for key, (own, score) in enumerate(entrants) if own == group) for group in (0, 1)]
    best = sorted(key for group in groups for _, key in group[: (len(group) + 2) // 3])
    assert met == [list(trials), best]
    assert sorted(ended) == [(key, key not in best) for key in trials]
