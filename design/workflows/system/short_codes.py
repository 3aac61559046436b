"""Judging designs at the user's length: the finite-length model shortlists, and simulation decides."""

import itertools
from contextlib import suppress
from dataclasses import dataclass, replace

from design.channels.branches import branches, code_bits, limit
from design.channels.channel import Channel
from design.codes.construction.nesting import member
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.measurement.points import Point
from design.measurement.simulator import Simulator
from design.measurement.tracing import Budget, Tracer
from design.runtime.parallel import Pool
from design.runtime.progress import Progress, watching
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.scaling import Scaling, error_rate
from design.thresholds.stability import arrays
from design.workflows.designs.database import Database, holding
from design.workflows.designs.views import Design
from design.workflows.matrices.wanted import Lifting
from results_db.records import MatrixRecord
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import PRIMES

_SAME_LENGTH = 0.05
_MOST_JUDGED = 100
_HOPELESS = 100  # times the target, by the model
_PLAIN_TRIED, _HURRIED_TRIED, _MEMBERS_TRIED = 2, 6, 4
_EFFORT = 0.3
_COUNTED = 3000  # frames, which settle most cases without an estimate


@dataclass(frozen=True)
class SimulatedDesign:
    """A design's matrix and its error rate. `matrix` is its id if it is stored, and else it is the usual lifting.

    For a member of a nested code, it is the id of the mother. With `lengths`, all those members serve.
    """

    design: Design
    length: int
    matrix: str | None
    point: Point
    lifted: ParityCheckMatrix
    decoder: DecoderSpec
    is_member: bool = False
    lengths: tuple[int, ...] = ()


@dataclass(frozen=True)
class Requirement:
    """A frame error rate to reach with `length` sent symbols, at the parameter `at`."""

    channel: Channel
    at: float
    length: int
    target: float
    decoder: DecoderSpec
    db: Database
    pool: Pool
    progress: Progress

    def best(
        self, known: list[Design], plain: list[Design], mothers: list[tuple[Design, MatrixRecord]]
    ) -> SimulatedDesign | None:
        """At one p and rate: the model's favourite, its favourite with a study's matrix, a plain design or a member.

        The model knows only a patient sum-product, so a hurried decoder tries more of the studies' matrices.
        """
        hopeful, stored = self._hopeful(known[:_MOST_JUDGED]), {each.id: each for each in known}
        most = _HURRIED_TRIED if self.decoder.is_hurried else 1
        chosen = list(itertools.islice(filter(self._chosen_matrix, hopeful), most))
        textbook = [stored.get(each.id, each) for each in self._hopeful(plain)[:_PLAIN_TRIED]]
        tried = [self._try(each) for each in {each.id: each for each in chosen + hopeful[:1] + textbook}.values()]
        tried += itertools.starmap(self._try_member, mothers[:_MEMBERS_TRIED])
        return min(
            (each for each in tried if each.point.fer <= self.target), key=lambda each: each.point.fer, default=None
        )

    def margin(self, tried: SimulatedDesign, snr: float) -> tuple[float, list[float]] | None:
        """How far the SNR can fall before the matrix misses the target, with a 95% interval, if that was found."""
        tracer = self._tracer(tried.lifted, seed=1)
        tracer.measure(self.at, self.target)
        crossing = tracer.settle()
        if crossing.gap is None or crossing.always_below or not crossing.is_trusted:
            return None
        margin, *ends = (
            _fall_to(self.channel, tried.design.p, snr, tracer.axis.bits + gap)
            for gap in (crossing.gap, crossing.high, crossing.low)
        )
        return margin, ends

    def _tracer(self, matrix: ParityCheckMatrix, seed: int) -> Tracer:
        decoder, budget = (
            self.decoder.build(matrix),
            replace(Budget.usual(matrix.q, matrix.sent.size, _EFFORT), reserve=1),
        )
        simulator = Simulator(decoder=decoder, channel=self.channel, seed=seed, pool=self.pool, progress=self.progress)
        return Tracer(simulator, budget, self.target, guess=simulator.axis.gap(self.at))

    def _hopeful(self, designs: list[Design]) -> list[Design]:
        """Those to which the model gives a chance, its favourite first."""
        guesses = {design.id: self._guess(design) for design in designs if self._fits(design)}
        hopeful = [each for each in designs if guesses.get(each.id, 1) < min(_HOPELESS * self.target, 0.9)]
        return sorted(hopeful, key=lambda each: guesses[each.id])

    def _fits(self, design: Design) -> bool:
        try:
            Lifting(self.length).check_decodable(design.protograph, design.p, self.decoder)
        except InputError:
            return False
        if design.q > design.p and not self._chosen_matrix(design):  # its field was chosen for one length
            return False
        return design.bits < self.channel.capacity(design.p, self.at)

    def _guess(self, design: Design) -> float:
        """The model knows only prime fields, so a code over another is simply tried."""
        if design.q not in PRIMES:
            return 0.0
        p, law = design.p, self.channel.law(design.p, self.at)
        at_limit = self.channel.law(p, limit(self.channel, p, code_bits(p, design.rate)))
        scaling = Scaling.of(at_limit, float(design.rate), self.length)
        return error_rate(*arrays(design.protograph), ladder_of([law, law]), 0.0, scaling)

    def _chosen_matrix(self, design: Design) -> ParityCheckMatrix | None:
        """A matrix of about this length that a study chose, and if possible one that it measured."""
        with suppress(NotFoundError), holding(design.name or design.id, self.db) as (store, _):
            records = store.matrices.of_design(design.id)
            for record in sorted(records, key=lambda each: not store.counts.of_matrix(each.id)):
                is_plain = "repairs" in record.settings and "lengths" not in record.settings
                if is_plain and abs(record.length / self.length - 1) <= _SAME_LENGTH:
                    return ParityCheckMatrix.from_bytes(store.matrices.get(record.id).data)
        return None

    def _try(self, design: Design) -> SimulatedDesign:
        watch = watching(self.progress, "lifting", detail=design.name or design.id)
        stored = self._chosen_matrix(design)
        matrix = stored or self.pool.map(Lifting(self.length).lift, [(design.protograph, design.p)], watch=watch)[0]
        return self._simulated(design, matrix, stored.digest if stored else None)

    def _try_member(self, design: Design, mother: MatrixRecord) -> SimulatedDesign:
        matrix = member(ParityCheckMatrix.from_bytes(mother.data), self.length)
        return replace(self._simulated(design, matrix, mother.id), is_member=True)

    def _simulated(self, design: Design, matrix: ParityCheckMatrix, stored: str | None) -> SimulatedDesign:
        """Count a few frames, and go on only if they leave the matter open. Nothing is stored."""
        tracer = self._tracer(matrix, seed=0)
        point = tracer.count(self.at, _COUNTED if tracer.budget.can_estimate else tracer.budget.frames)
        if point.fer_low <= self.target < point.fer_high:
            point = tracer.measure(self.at, self.target)
        return SimulatedDesign(design, matrix.sent_length, stored, point, matrix, self.decoder)


def _fall_to(channel: Channel, p: int, snr: float, bits: float) -> float:
    """How far the SNR can fall before the capacity is below `bits`. It can be so just past a change of equation."""
    edge = snr
    for number, branch in enumerate(branches(channel, p, bits)):
        if branch.start > snr:
            break
        if number == 0 or branch.least < bits:
            edge = branch.parameter(bits)
    return max(snr - edge, 0.0)
