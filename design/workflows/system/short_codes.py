"""Judging known designs at the user's length: the finite-length model shortlists, and simulation decides."""

from dataclasses import dataclass

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.matrix import ParityCheckMatrix
from design.runtime.parallel import Pool
from design.search.scaling import Scaling, error_rate
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.stability import arrays
from design.workflows.designs.database import Database, holding
from design.workflows.designs.views import Design, Point, point_of
from design.workflows.matrices.experiment import Experiment
from design.workflows.matrices.stored import Lifting
from design.workflows.progress import Progress, watching
from design.workflows.study.descent import ERRORS, Budget
from results_db.store import memory_store
from search_spaces.errors import InputError

_SAME_LENGTH = 0.05
_MOST_JUDGED = 100
_HOPELESS = 100  # times the target, by the model
_COUNTED = 3000  # frames, which settle most cases without an estimate


@dataclass(frozen=True)
class Tried:
    """A design's matrix and its error rate. `matrix` is its id if it is stored, and else it is the usual lifting."""

    design: Design
    length: int
    matrix: str | None
    point: Point


@dataclass(frozen=True)
class Trier:
    """A frame error rate to reach with `length` sent symbols, at the parameter `at`."""

    channel: Channel
    at: float
    length: int
    target: float
    db: Database
    pool: Pool
    progress: Progress

    def best(self, designs: list[Design]) -> Tried | None:
        """Of designs of one field and rate: the model's favourite, or its favourite with a repaired matrix."""
        guesses = {design.id: self._guess(design) for design in designs[:_MOST_JUDGED] if self._fits(design)}
        ranked = sorted((each for each in designs if each.id in guesses), key=lambda each: guesses[each.id])
        hopeful = [each for each in ranked if guesses[each.id] < min(_HOPELESS * self.target, 0.9)]
        repaired = next(([each] for each in hopeful if self._repaired(each)), [])
        tried = [self._try(each) for each in {each.id: each for each in repaired + hopeful[:1]}.values()]
        return min(
            (each for each in tried if each.point.fer <= self.target), key=lambda each: each.point.fer, default=None
        )

    def _fits(self, design: Design) -> bool:
        try:
            Lifting(self.length).check_decodable(design.protograph, design.p)
        except InputError:
            return False
        return design.bits < self.channel.capacity(design.p, self.at)

    def _guess(self, design: Design) -> float:
        p, law = design.p, self.channel.law(design.p, self.at)
        at_limit = self.channel.law(p, limit(self.channel, p, code_bits(p, design.rate)))
        scaling = Scaling.of(at_limit, float(design.rate), self.length)
        return error_rate(*arrays(design.protograph), ladder_of([law, law]), 0.0, scaling)

    def _repaired(self, design: Design) -> ParityCheckMatrix | None:
        """A matrix of about this length that a study chose."""
        with holding(design.name or design.id, self.db) as (store, _):
            for record in store.matrices.of_design(design.id):
                if "repairs" in record.settings and abs(record.length / self.length - 1) <= _SAME_LENGTH:
                    return ParityCheckMatrix.from_bytes(store.matrices.get(record.id).data)
        return None

    def _try(self, design: Design) -> Tried:
        """Count a few frames, and go on only if they leave the matter open. Nothing is stored."""
        watch = watching(self.progress, "lifting", detail=design.name or design.id)
        stored = self._repaired(design)
        matrix = stored or self.pool.map(Lifting(self.length).lift, [(design.protograph, design.p)], watch=watch)[0]
        budget = Budget.usual(design.p, self.length, 0.3)
        with memory_store() as store:
            experiment = Experiment(Decoder(matrix), self.channel, 0, store, self.pool, self.progress)
            counts = experiment.extend(
                self.at, StopRule(min(_COUNTED, budget.plain) if budget.rare else budget.plain, ERRORS)
            )
            point = point_of(self.at, counts, matrix.length)
            if point.fer_low <= self.target < point.fer_high and budget.rare:
                tally = experiment.estimate(self.at, StopRule(budget.rare, ERRORS), budget.effort)
                point = point_of(self.at, tally, matrix.length)
        return Tried(design, matrix.sent_length, stored.digest if stored else None, point)
