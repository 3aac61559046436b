"""The last rungs of a search for one length: several repaired liftings of each finalist, halved on common noise."""

import math
from dataclasses import dataclass, field, replace

from design.codes.matrix import ParityCheckMatrix
from design.runtime.seeds import derive_seed
from design.search.rungs import RUNGS, Bench, Work, make_matrix, weighted_error_rate
from design.workflows.designs.views import Design
from design.workflows.matrices.stored import matrix_record
from design.workflows.progress import watching
from design.workflows.study.climbing import Climb, lifting_seed
from design.workflows.study.trial_records import Candidate
from search_spaces.protograph import Protograph

_TRIALS_A_LIFTING = 16
_MOST_LIFTINGS = 8
_REDUCTION = 3
_WORK = RUNGS[-1]


@dataclass
class _Entrant:
    """One lifting of a design. `rates` has its weighted error rate in each heat so far."""

    design: Design
    bench: Bench
    seed: int
    matrix: ParityCheckMatrix | None = None
    rates: list[float] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"heat {len(self.rates)} {self.design.id} {self.seed}"

    @property
    def score(self) -> float:
        shares = [_REDUCTION**heat for heat in range(len(self.rates))]
        return self.bench.gap_for(sum(map(math.prod, zip(shares, self.rates, strict=True))) / sum(shares))


def _run(
    bench: Bench, protograph: Protograph, seed: int, matrix: ParityCheckMatrix | None, noise: int, work: Work
) -> tuple[ParityCheckMatrix, float]:
    matrix = matrix or make_matrix(bench, protograph, seed, _WORK.repairs)
    return matrix, weighted_error_rate(bench, matrix, noise, work)


def _heat(entrants: list[_Entrant], search: Climb) -> None:
    """Add an estimate to each entrant. Those in the notebook are not made again."""
    notebook = search.owned.notebook
    heat, waiting = len(entrants[0].rates), [each for each in entrants if each.key not in notebook.entries]
    noise = derive_seed(search.plan.settings.seed, "heat", heat)
    work = replace(_WORK, batches=_WORK.batches * _REDUCTION**heat)
    tasks = [(each.bench, each.design.protograph, each.seed, each.matrix, noise, work) for each in waiting]
    detail = f"{len(entrants)} liftings left"
    search.progress.step("choosing the lifting", 0, len(tasks), detail)
    for done, (index, (matrix, rate)) in enumerate(search.pool.as_completed(_run, tasks), 1):
        waiting[index].matrix = matrix
        notebook.write(waiting[index].key, rate)
        search.progress.step("choosing the lifting", done, len(tasks), detail)
    for each in entrants:
        each.rates.append(notebook.entries[each.key])


def run_finals(designs: list[Design], candidates: list[Candidate], search: Climb) -> Design:
    """The design with the best lifting, which is stored, and entered in the notebook as the design's own."""
    slots = {candidate.record.id: candidate.slot for candidate in reversed(candidates)}
    liftings = min(1 + (search.finished - 1) // _TRIALS_A_LIFTING, _MOST_LIFTINGS)
    entrants = [
        _Entrant(
            design, search.benches[design.p, design.rate], lifting_seed(search.plan.settings.seed, slots[design.id], k)
        )
        for design in designs
        for k in range(liftings)
    ]
    while len(entrants) > 1:
        _heat(entrants, search)
        entrants = sorted(entrants, key=lambda each: each.score)[: round(len(entrants) / _REDUCTION)]
    (winner,) = entrants
    design, bench = winner.design, winner.bench
    task, watch = (bench, design.protograph, winner.seed, _WORK.repairs), watching(search.progress, "lifting")
    matrix = winner.matrix or search.pool.map(make_matrix, [task], watch=watch)[0]
    made = {"construction": bench.construction, "labels": "optimised", "seed": winner.seed}
    (record,) = search.pool.map(matrix_record, [(design.id, matrix, made | {"repairs": bench.repairs(_WORK.repairs)})])
    search.owned.notebook.write(design.id, search.store.matrices.add(record).id)
    return design
