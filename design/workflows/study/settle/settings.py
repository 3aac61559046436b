"""A study's settings, each declared here alone, with its help as its docstring."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from design.channels.registry import channel_named, name_taking
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET, GIRTHS, MAX_LENGTH, MAX_MEMBERS, Size
from design.runtime.seeds import digest
from design.text.numbers import parse_integers, parse_primes, parse_rate, parse_rates
from design.text.points import parse_point
from design.text.settings import Settings, listed, listed_codes, setting
from design.text.vectors import parse_vector
from design.thresholds.result import MAX_BUDGET, PRECISION_RANGE, default_precision
from design.workflows.channel_settings import CHANNEL_OPTIONS, ChannelSettings
from design.workflows.decoder_settings import DecoderSettings
from search_spaces.field import check_order, powers_of
from search_spaces.limits import DEFAULT_COLUMN_DEGREE, DEFAULT_ENTRY
from search_spaces.protograph import MAX_CHECKS, MAX_EDGES, MAX_ENTRY

DEFAULT_TRIALS = 48
LARGE_FIELD, HUGE_FIELD = 19, 67
"""The least primes at which a study for the threshold takes other defaults."""
MAY_CHANGE = ("name", "trials", "timeout", "validation", "rival")
"""What a resumed study may set anew."""


def _whole_numbers(name: str) -> BeforeValidator:
    def read(value: Any) -> list[Any]:
        return [n for item in listed(value) for n in (parse_integers(item, name) if isinstance(item, str) else [item])]

    return BeforeValidator(read)


def _weights(value: Any) -> list[Any]:
    return parse_vector(value, "weights") if isinstance(value, str) else listed(value)


def _primes(value: Any) -> list[int]:
    primes = [p for item in listed(value) for p in (parse_primes(item) if isinstance(item, str) else [item])]
    return sorted(set(map(check_order, primes)))


def _orders(orders: list[int]) -> list[int]:
    return sorted({check_order(each, "q") for each in orders})


def _rates(value: Any) -> list[str]:
    rates = {
        rate for item in listed(value) for rate in (parse_rates(item) if isinstance(item, str) else [parse_rate(item)])
    }
    return [str(rate) for rate in sorted(rates)]


def _words(value: Any) -> list[Any]:
    return sorted({word for item in listed(value) for word in str(item).lower().replace(",", " ").split()})


Primes = Annotated[list[int], BeforeValidator(_primes), Field(min_length=1)]
Orders = Annotated[list[int], _whole_numbers("q"), AfterValidator(_orders), Field(min_length=1, max_length=16)]
Rates = Annotated[list[str], BeforeValidator(_rates), Field(max_length=32)]
Families = Annotated[list[str], BeforeValidator(_words), Field(min_length=1, max_length=16)]
Checks = Annotated[
    list[Annotated[int, Field(ge=1, le=MAX_CHECKS)]], _whole_numbers("checks"), Field(min_length=1, max_length=64)
]
Lengths = Annotated[list[int], _whole_numbers("lengths"), Field(max_length=MAX_MEMBERS)]
Weights = Annotated[
    list[Annotated[float, Field(ge=1e-3, le=1e3)]], BeforeValidator(_weights), Field(max_length=MAX_MEMBERS)
]
Starts = Annotated[list[Any], BeforeValidator(listed_codes), Field(max_length=64)]
Rivals = Annotated[list[Any], BeforeValidator(listed_codes), Field(max_length=80)]


class CodeSettings(Settings):
    name: str | None = setting(
        "Name", usual="derived from the settings", min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]*$"
    )
    """The study's name, which its winner takes too. An existing name resumes its study."""
    p: Primes | None = setting("Primes p", usual="7", typed_as="5,7")
    """The size of the channel's alphabet: one prime or several. On qsc, erasure and table it may be a prime's power."""
    q: Orders | None = setting("Field orders q", usual="p", typed_as="7,49")
    """The fields to search, each a power of p. A symbol of GF(p^m) is sent as m symbols of the channel."""
    rate: Annotated[Rates, Field(min_length=1)] | None = setting("Rates", usual="1/2", typed_as="1/2,2/3")
    """One rate or several."""
    family: Families | None = setting(
        "Families", usual="ira, with raptor at p = 2, but protograph for the gap above p = 61", typed_as="LIST"
    )
    """Any of ra, ira, ara, raptor, protograph and punctured."""
    checks: Checks | None = setting(
        "Rows of the base matrix", usual="1 to 8 for a length, else about 4 and 8, more above p = 17", typed_as="4,8"
    )
    """The sizes to search. Those that do not fit a rate are skipped."""
    max_checks: int | None = setting("Most rows", ge=1, le=MAX_CHECKS)
    """Search this many rows, and half and a quarter as many where that leaves 4."""


class GoalSettings(Settings):
    objective: Literal["length", "gap", "bits", "pareto"] | None = setting(
        "Goal", usual="length with a length, bits with a point, else gap"
    )
    """The best code at a length, the least gap, the most bits at one point, or a front of gap, cost and risk."""
    at: float | None = setting("Operating point", typed_as="SNR")
    """Seek the most bits a symbol that decode at this parameter."""
    merged_rates: Rates = setting("Merged rates", default=[], typed_as="2/3,4/5")
    """Higher rates that the one matrix must also give. With a length, they are the members of a nested code."""
    length: int | None = setting("Length", usual=f"{DEFAULT_LENGTH}, less in the largest fields", ge=2, le=MAX_LENGTH)
    """The sent symbols to design for. With another objective, only the winner's matrix has this length."""
    k: int | None = setting("Information symbols", usual="the rate times the length", ge=1, le=MAX_LENGTH)
    """The exact number of information symbols, which sets the rate."""
    lengths: Lengths | None = setting("Lengths of a nested code", typed_as="768,1024,1536")
    """Design one code with this k for all these lengths. Each codeword is the start of the next longer one."""
    weights: Weights | None = setting("Weights of its members", usual="equal", typed_as="2,1,1")
    """A factor on each member's distance from its bound, in the order of `lengths`, or else from the shortest on."""
    target_fer: float | None = setting(
        "Target frame error rate", usual=f"{DEFAULT_TARGET:g}; 0.01 with fading", ge=1e-7, le=0.5
    )
    """The error rate to design for. With the objective gap, giving it races the finalists to it."""
    construction: Literal["peg", "qc"] | None = setting("Construction", usual="peg")
    """How matrices are lifted. Choose qc for a quasi-cyclic matrix, as hardware needs."""
    lifting_size: int | None = setting("Circulant size", typed_as="Z", ge=2, le=MAX_LENGTH)
    """The size of the circulants. It implies the construction qc."""
    min_girth: int | None = setting("Least girth", usual="6 where there is room", ge=GIRTHS[0], le=GIRTHS[-1])
    """The shortest cycle that the matrix may have."""
    rival: Rivals = setting("Rivals", default=[], typed_as="FILE|ID")
    """A code to beat: a design, a base matrix or a matrix file. A start is a rival too."""


class LimitSettings(Settings):
    max_entry: int | None = setting(
        "Most parallel edges", usual=f"{DEFAULT_ENTRY}, more below 4 rows", ge=1, le=MAX_ENTRY
    )
    """The largest entry of the base matrix."""
    max_column_degree: int | None = setting("Most column degree", usual=str(DEFAULT_COLUMN_DEGREE), ge=2, le=MAX_EDGES)
    """The most edges on a searched column."""
    max_check_degree: int | None = setting("Most check degree", ge=2, le=MAX_EDGES)
    """The most edges on any check."""
    max_edges: float | None = setting("Most edges", gt=0, le=MAX_EDGES)
    """The most edges for each information symbol."""
    iterations: int | None = setting(
        "Most decoder iterations", usual="200, and any for thresholds", ge=1, le=MAX_BUDGET
    )
    """The decoder stops after so many. With sum-product, thresholds must hold within as many flooding ones."""
    max_floor_risk: float | None = setting("Most floor risk", usual="suits the channel", gt=0, le=1)
    """The floor risk runs from 0 to 1, and a higher one brings a higher error floor. With 1, the floor is ignored."""
    stability_margin: float | None = setting("Stability margin", ge=0, lt=1)
    """Another way to give `max_floor_risk`, as 1 less that. Studies store it in this form."""


class StudyDecoderSettings(DecoderSettings):
    offset: float | None = setting("Offset", usual="chosen by the study, or 0 with a scale")
    """The LLR that min-sum takes off each message."""
    scale: float | None = setting("Scale", usual="chosen by the study, or 1 with an offset")
    """The factor by which min-sum weakens each message."""
    llr_step: float | None = setting("LLR step", usual="chosen by the study")
    """The LLR that one unit of fixed point stands for."""
    schedule: Literal["layered", "flooding"] | None = setting("Schedule", usual="layered")
    """The order of the decoder's updates."""


class SearchSettings(Settings):
    start: Starts = setting("Start from", default=[], typed_as="BASE")
    """A base matrix or a stored design to begin with. Outside the service it may be a file."""
    sampler: Literal["structure", "tpe", "random", "nsga2"] = setting("Sampler", default="structure")
    """Our own sampler, or one of Optuna's."""
    trials: int | None = setting(
        "Trials",
        usual=f"{DEFAULT_TRIALS}; for a length 24, more with effort, fewer if frames are slow",
        ge=1,
        le=1_000_000,
    )
    """The trials to finish, earlier runs included. With a timeout there is no default."""
    timeout: float | None = setting("Search time (seconds)", typed_as="SECONDS", gt=0, le=1e8)
    """End the search after this long. Certification and validation follow."""
    effort: float = setting("Effort", default=1.0, ge=0, le=1000)
    """The work of each trial and each simulation, and for a length the usual number of trials too."""
    batch: int = setting("Batch", default=16, ge=1, le=4096)
    """The trials that are chosen together, and so the most that run at once."""
    finalists: int | None = setting(
        "Finalists",
        usual="4, or 2 above p = 61; 8 for a race or a front; for a length, 3 or a ninth of the trials",
        ge=1,
        le=64,
    )
    """The designs to certify, with at least one for each p and rate by default."""
    precision: float | None = setting(
        "Precision (bits)",
        usual=f"{default_precision(7)} at p = 7",
        typed_as="BITS",
        ge=PRECISION_RANGE[0],
        le=PRECISION_RANGE[1],
    )
    """The half-width of density evolution's interval."""
    validation: bool = setting("Lift and simulate the winner", default=True, alias="validate")
    """Lift and simulate the winner."""
    seed: int = setting("Seed", default=0, ge=0, lt=2**63)
    """The same seed gives the same study."""


class StudySettings(SearchSettings, LimitSettings, StudyDecoderSettings, GoalSettings, ChannelSettings, CodeSettings):
    """A list may also be one value, or text such as "5,7". What is left out takes its default."""

    model_config = ConfigDict(frozen=True)

    @property
    def automatic_name(self) -> str:
        """The same settings give the same name, so repeating a command resumes its study."""
        fixed = self.model_dump(exclude_defaults=True, exclude={*MAY_CHANGE})
        return f"p{'-'.join(map(str, (self.p or [])[:3]))}-{digest(fixed)[:6]}"

    @property
    def fields(self) -> list[tuple[int, int]]:
        """Each p, with the digits in a symbol of each of its fields."""
        return [(p, m) for p in self.p or () for m, q in enumerate(powers_of(p), 1) if q in (self.q or [p])]

    def size(self, rate: Fraction, usual_length: int = DEFAULT_LENGTH) -> Size:
        """That of the study's matrices at one of its rates."""
        digits = math.lcm(*(digits for _, digits in self.fields))
        step = digits * rate.denominator if digits > 1 else 1
        size = Size.at_rate(
            self.length or step * math.ceil(usual_length / step), rate, self.lifting_size, self.min_girth
        )
        if not self.is_nested:
            return size
        merged = {size.length, *(size.length_at(Fraction(each), digits) for each in self.merged_rates)}
        return replace(size, lengths=tuple(self.lengths or sorted(merged)))

    @property
    def is_nested(self) -> bool:
        """Whether each member of a nested code is to be designed for its own length."""
        return bool(self.lengths or self.merged_rates) and self.objective == "length"

    @model_validator(mode="before")
    @classmethod
    def _at_in_its_unit(cls, values: Any) -> Any:
        """A start or a stored study may bring the channel, and then either unit passes."""
        if not isinstance(values, dict) or not isinstance(values.get("at"), str):
            return values
        name, options = values.get("channel"), [option for option in CHANNEL_OPTIONS if values.get(option)]
        is_open = not (name or options) and bool(values.get("start") or values.get("name"))
        decibels = None if is_open else channel_named(name or name_taking(options)).in_decibels
        return values | {"at": parse_point(values["at"], "at", decibels)}
