from collections import Counter
from fractions import Fraction

import optuna

from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.sampler import Space, StructureSampler
from search_spaces.space import Cell


def test_every_cell_is_tried_and_the_best_is_favoured():
    template = find_family("ira").template
    space = Space([Cell(p, Fraction(1, 2), "ira", template(m, 2 * m), Limits()) for p in (5, 7) for m in (2, 4, 8)], 1)
    study, chosen = optuna.create_study(sampler=StructureSampler(space, 0)), []
    for _ in range(100):
        trial = study.ask(space.distributions())
        chosen.append(space.cell_index(trial.params))
        trial.set_user_attr("cell", chosen[-1])
        study.tell(trial, abs(chosen[-1] - 4))
    assert sorted(chosen[:6]) == list(range(6))
    assert Counter(chosen).most_common(1)[0][0] == 4
    assert sum(index < 3 for index in chosen) > 10


def test_knobs_are_spread_at_first_and_then_gather_at_the_best():
    cells = [Cell(7, Fraction(1, 2), "ira", find_family("ira").template(m, 2 * m), Limits()) for m in (8, 6, 2)]
    space = Space(cells, 1, {"x": (0.0, 1.0), "y": (2.0, 4.0)}, deferred=[2])
    study, batches = optuna.create_study(sampler=StructureSampler(space, 0)), []
    for _ in range(3):
        batches.append([study.ask(space.distributions()) for _ in range(16)])
        for trial in batches[-1]:
            trial.set_user_attr("cell", space.cell_index(trial.params))
            study.tell(trial, abs(trial.params["x"] - 0.8) + abs(trial.params["y"] - 2.4) / 2)
    first, last = ([trial.params for trial in batch] for batch in batches[::2])
    quarters = Counter((each["x"] < 0.5, each["y"] < 3) for each in first)
    assert len(quarters) == 4 and min(quarters.values()) >= 3
    assert {each["checks"] for each in first} == {8, 6}
    assert sum(each["x"] > 0.5 and each["y"] < 3 for each in last) >= 12
