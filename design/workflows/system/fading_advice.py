"""The code with the most throughput under fading.

A code loses the frames whose capacity is below its *need*: the capacity at which it loses half its frames to fixed
Gaussian noise. A few hundred frames find that, and the same draws then rank all codes. A simulation with fading gives
the figures of those that are chosen.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from design.channels.branches import code_bits
from design.channels.kinds.fading import USUAL_DRAWS, Fading
from design.channels.kinds.gaussian import Gaussian
from design.channels.relays.outage import Sample, sample
from design.codes.construction.encoder import dimension
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.measurement.axis import GapAxis
from design.measurement.tracing import frame_load
from design.runtime.parallel import Pool
from design.runtime.progress import Progress
from design.search.duel import gap_losing
from design.workflows.designs.database import Database
from design.workflows.designs.evaluate import design_id
from design.workflows.designs.views import Design
from design.workflows.matrices.incremental import throughput_points
from design.workflows.system.advice import (
    NEARLY_AS_GOOD,
    STUDY_GAP,
    STUDY_RATES,
    WORTH_A_STUDY,
    Choice,
    Recommendation,
    choice_of,
    command_line,
    keep,
)
from design.workflows.system.known_designs import closest_first, has_low_floor, judged_on, plain_designs, stored_mothers
from design.workflows.system.short_codes import Requirement, SimulatedDesign
from design.workflows.wording import flags

USUAL_LENGTH, LEAST_TARGET = 1000, 1e-4

_SAME_LENGTH = 1.05
_MOST_TRIED = 6  # pairs of a field and a rate
_LOSSES = 30  # frames or draws, at the least, behind a share that must meet the target
_FRAMES, _LEAST_FRAMES = 4000, 300  # the first is for a load of 1, and gives the throughput to about 2%
_NESTED_RATES = tuple(map(Fraction, ("9/10", "4/5", "2/3", "1/2", "1/3", "1/4")))
_MEMBERS = 3

Groups = dict[tuple[int, Fraction], list[Design]]


@dataclass(frozen=True, eq=False)
class _Candidate:
    design: Design
    code: NestedCode
    stored: str | None
    throughput: float


@dataclass(frozen=True)
class FadingAdviser:
    """The `relays` are the `channel` with the converter of each field. A frame has at most `length` symbols."""

    channel: Fading
    relays: dict[int, Fading]
    at: float
    margin: float
    length: int
    target: float | None
    backhaul: float
    decoder: DecoderSpec
    db: Database
    pool: Pool
    progress: Progress

    def advise(self, groups: Groups, plain_fields: list[int]) -> Recommendation:
        nested, single = list(self._nested(groups)), list(self._single(groups, plain_fields))
        chosen: list[Choice] = []
        for each in sorted(nested + single, key=lambda each: -each.throughput):
            is_wanted = not chosen or (len(chosen) == 1 and each in single)
            if is_wanted and each.throughput and (choice := self._confirmed(each)):
                chosen.append(choice)
        best, runner_up = [*chosen, None, None][:2]
        to_beat = [max((each.throughput for each in codes), default=0) for codes in (single, nested + single)]
        windows = zip(*(_NESTED_RATES[first:] for first in range(_MEMBERS)), strict=False)
        study, nested_study = map(self._study, ([(rate,) for rate in STUDY_RATES], list(windows)), to_beat)
        facts = (self.length, self.target, self.decoder.keywords())
        return Recommendation(self.channel.spec(), self.at, best, runner_up, study, *facts, nested_study)

    @property
    def _worst_snr(self) -> float:
        return max(self.at - self.margin, min(self.channel.span(2)))

    @cached_property
    def _samples(self) -> dict[int, Sample]:
        draws, samples = max(USUAL_DRAWS, math.ceil(_LOSSES / (self.target or 1))), {}
        tasks = [(relay, p, self._worst_snr, draws) for p, relay in self.relays.items()]
        for index, drawn in self.pool.as_completed(sample, tasks):
            samples[tasks[index][1]] = drawn
            self.progress.step("drawing gains", len(samples), len(tasks))
        return samples

    def _throughput(self, p: int, k: float, lengths: Sequence[int], gaps: Sequence[float]) -> float:
        """Of members that need these gaps. It is 0 if they pass the backhaul or miss the target."""
        bits, draws = k * math.log2(p), self._samples[p]
        needs = [bits / length + gap for length, gap in zip(lengths, gaps, strict=True)]
        if bits / lengths[0] > self.backhaul or np.mean(draws.capacities < min(needs)) > (self.target or 1):
            return 0.0
        return draws.throughput(bits, lengths, needs)

    def _promise(self, p: int, rates: Sequence[Fraction]) -> float:
        """What a study's code of these rates, from the highest on, is likely to give."""
        k = self.length * rates[-1]
        lengths = [round(k / rate) for rate in rates]
        return self._throughput(p, float(k), lengths, [_usual_gap(p, length) for length in lengths])

    def _axis(self, p: int, bits: float, length: int) -> GapAxis:
        return GapAxis(Gaussian(self.relays[p].levels), p, bits, length)

    def _candidate(self, design: Design, code: NestedCode, stored: str | None) -> _Candidate:
        self.progress.step("finding the waterfall", detail=design.name or design.id)
        p, k = design.p, dimension(code.mother)
        tasks = [
            (self.decoder.build(matrix), self._axis(p, code_bits(p, k / length), length))
            for matrix, length in zip(code.members, code.lengths, strict=True)
        ]
        return _Candidate(design, code, stored, self._throughput(p, k, code.lengths, self.pool.map(_half_gap, tasks)))

    def _nested(self, groups: Groups) -> Iterator[_Candidate]:
        """Their designs leave the `groups`."""
        for design, mother in list(stored_mothers(itertools.chain(*groups.values()), self.db)):
            groups[design.p, design.rate].remove(design)
            if mother.length <= _SAME_LENGTH * self.length:
                code = NestedCode(ParityCheckMatrix.from_bytes(mother.data), tuple(mother.settings["lengths"]))
                yield self._candidate(design, code, mother.id)

    def _single(self, groups: Groups, plain_fields: list[int]) -> Iterator[_Candidate]:
        """The best at each p and rate, in the order of their promise, until the rest promise less than two gave."""
        plain, found = set(itertools.product(plain_fields, STUDY_RATES)), [0.0, 0.0]
        promises = {(p, rate): self._promise(p, [rate]) for p, rate in sorted(groups.keys() | plain)}
        known = sorted(groups, key=lambda key: -promises[key])[: _MOST_TRIED // 2]
        others = sorted(promises.keys() - {*known}, key=lambda key: (-promises[key], key))
        for p, rate in known + others[: _MOST_TRIED - len(known)]:
            if promises[p, rate] <= sorted(found)[-2]:
                continue
            axis = self._axis(p, code_bits(p, rate), self.length)
            at = axis.parameter(_usual_gap(p, self.length) + 2 * axis.deviation)
            requirement = Requirement(axis.channel, at, self.length, 1, self.decoder, self.db, self.pool, self.progress)
            textbook = plain_designs(p, rate, axis.channel) if (p, rate) in plain else []
            if tried := requirement.best(closest_first(groups.get((p, rate), []), axis.channel), textbook, []):
                candidate = self._candidate(tried.design, NestedCode(tried.lifted, (tried.length,)), tried.matrix)
                found.append(candidate.throughput)
                yield candidate

    def _confirmed(self, candidate: _Candidate) -> Choice | None:
        """With the figures of a simulation on other draws, unless that misses the target."""
        code, relay = candidate.code, self.relays[candidate.design.p]
        frames = max(round(_FRAMES / frame_load(code.mother.q, code.mother.sent.size)), _LEAST_FRAMES)
        frames = max(min(frames, _FRAMES), math.ceil(_LOSSES / (self.target or 1)))
        decoders, rule = list(map(self.decoder.build, code.members)), StopRule(frames, frames)
        (point,) = throughput_points(decoders, relay, [self._worst_snr], rule, 1, self.pool, self.progress)
        if point.fer > (self.target or 1):
            return None
        self.progress.step("EXIT", detail=candidate.design.name or candidate.design.id)
        (design,) = self.pool.map(judged_on, [(candidate.design, relay)])
        if candidate.design.threshold is None:
            design = replace(design, id=design_id(design.protograph, design.p, relay))
            keep(design, self.db, self.progress)
        lengths = code.lengths if len(code.lengths) > 1 else ()
        tried = SimulatedDesign(
            design, code.lengths[-1], candidate.stored, point, code.mother, self.decoder, lengths=lengths
        )
        choice = choice_of(design, has_low_floor(design), relay, self._worst_snr, self.db, tried)
        return replace(choice, margin_db=self.margin)

    def _study(self, choices: Sequence[Sequence[Fraction]], to_beat: float) -> dict[str, Any] | None:
        """In the smallest field that does nearly as well as any."""
        bests = {p: max((self._promise(p, rates), rates) for rates in choices) for p in self.relays}
        least = max(NEARLY_AS_GOOD * max(bests.values())[0], WORTH_A_STUDY * to_beat)
        if (p := next((p for p, (promise, _) in bests.items() if promise > least), None)) is None:
            return None
        (promise, rates), relay = bests[p], self.relays[p]
        study: dict[str, Any] = {
            "p": p,
            "levels": relay.levels or p,
            "rate": rates[-1],
            "bits": code_bits(p, rates[-1]),
        }
        study |= {"capacity": float(self._samples[p].capacities.mean()), "throughput": promise}
        size: list[Any] = ["--rate", rates[0], "--length", self.length]
        if len(rates) > 1:
            k = int(self.length * rates[-1])
            study |= {"k": k, "lengths": (lengths := [round(k / rate) for rate in rates])}
            size = ["--k", k, "--lengths", ",".join(map(str, lengths))]
        aim = [*(["--target-fer", f"{self.target:g}"] if self.target else []), *flags(self.decoder.keywords())]
        return study | {"command": command_line(["optimize", "--p", p, *size, *aim], relay, self.db)}


def _usual_gap(p: int, length: int) -> float:
    """That at which a study's code loses half its frames."""
    return (STUDY_GAP + 0.1 / math.sqrt(length)) * math.log2(p)


def _half_gap(decoder: Decoder, axis: GapAxis) -> float:
    gap = gap_losing(0.5, decoder, axis, _usual_gap(axis.p, axis.length), seed=0)
    lost = decoder.decode_noise(axis.law(gap), 1, 0, _LEAST_FRAMES)[:, WRONG_SYMBOLS] > 0
    return axis.gap_for(0.5, gap, float(lost.mean()))
