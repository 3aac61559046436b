"""The objective that a study's settings ask for, unless they contradict each other."""

import itertools
from fractions import Fraction

from design.channels.channel import Channel
from design.measurement.tracing import MOST_LOAD
from design.text.settings import SettingError
from design.workflows.blame import blaming
from design.workflows.study.settle.length_objectives import Length, Nested
from design.workflows.study.settle.objectives import Bits, Objective, Pareto, Race
from design.workflows.study.settle.settings import StudySettings


def _check_fields(settings: StudySettings) -> None:
    """All the fields meet at one size, so each must be able to have it."""
    fields, alphabets = settings.fields, ", ".join(map(str, settings.p or ()))
    for q in (q for q in settings.q or () if all(q != p**digits for p, digits in fields)):
        raise SettingError("q", f"q must be a power of p, which is {alphabets}, and {q} is not")
    for p in (p for p in settings.p or () if p not in dict(fields)):
        raise SettingError("q", f"q must have a power of each p, and has none of {p}")
    for (_, digits), rate in itertools.product(fields, (settings.rate or ()) if settings.length else ()):
        with blaming(""):
            settings.size(Fraction(rate)).in_columns(digits)


def _check_members(settings: StudySettings) -> None:
    name = settings.objective
    if settings.lengths:
        if settings.merged_rates:
            raise SettingError("merged_rates", "merged_rates must be left out with lengths, which give the members")
        if not settings.k:
            raise SettingError("k", "k must be given with lengths, since all members carry the same message")
        if name != "length":
            raise SettingError("objective", f"objective must be length with lengths, not {name}")
    if settings.merged_rates and name not in ("gap", "length"):
        raise SettingError("objective", f"objective must be gap or length with merged_rates, not {name}")
    if settings.weights and not settings.is_nested:
        raise SettingError("weights", "weights must be left out, except with lengths, or merged_rates and a length")
    for rate in settings.rate or () if settings.is_nested and settings.length else ():
        with blaming("lengths"):
            count = len(settings.size(Fraction(rate)).member_lengths)
        if settings.weights and len(settings.weights) != count:
            raise SettingError("weights", f"weights must number {count}, one a member, not {len(settings.weights)}")


def _check_together(settings: StudySettings) -> None:
    name = settings.objective
    if (name == "bits") != (settings.at is not None):
        raise SettingError("at", f"at goes with the objective bits, and that objective needs it; here it is {name}")
    for exact in (key for key in ("k", "lifting_size", "min_girth") if getattr(settings, key)):
        if not settings.length:
            raise SettingError("length", f"length must be given with {exact}")
        if settings.merged_rates and name == "gap":
            raise SettingError(exact, f"{exact} must be left out with merged_rates and the objective gap")
    _check_members(settings)
    if name == "length":
        if not settings.length:
            raise SettingError("length", "length must be given for the objective length")
    elif settings.target_fer and not (settings.length and settings.validation):
        raise SettingError("target_fer", "target_fer needs a length, and validation left on")
    elif settings.target_fer and name != "gap":
        raise SettingError("objective", f"objective must be length or gap with target_fer, not {name}")


def objective_of(settings: StudySettings, channel: Channel) -> Objective:
    """For complete settings, which are refused if they contradict each other."""
    _check_together(settings)
    _check_fields(settings)
    kinds = {"gap": Race if settings.target_fer else Objective, "bits": Bits, "pareto": Pareto}
    kind = kinds.get(settings.objective or "gap", Nested if settings.is_nested else Length)
    objective = kind(settings, channel)
    if objective.decoder.min_sum and objective.is_by_threshold:
        raise SettingError("length", "length must be the objective with min-sum, since thresholds are sum-product's")
    if objective.decoder.min_sum and not objective.simulates_trials:
        most, name = int(MOST_LOAD * objective.symbols / objective.load), "lengths" if settings.lengths else "length"
        demand = f"{'add up to' if settings.is_nested else 'be'} at most {most:,}"
        raise SettingError(name, f"{name} must {demand} to design for min-sum, not {objective.symbols:,}")
    return objective
