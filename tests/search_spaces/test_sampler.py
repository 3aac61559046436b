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
