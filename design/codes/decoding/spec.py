"""Which decoder to use."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from design.codes.decoding.decoder import Decoder
from design.codes.decoding.min_sum.decoder import MinSumDecoder
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.sum_product import SumProductDecoder
from design.codes.matrix import ParityCheckMatrix
from design.runtime.lanes import WIDTH
from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError
from search_spaces.field import field_name

SUM_PRODUCT = "sum-product 1"
"""Stored with all counts. Any change that alters the outcome of a frame needs a new name."""

SCHEDULES = ("layered", "flooding")
JUDGES = ("word", "message")
DEFAULT_ITERATIONS = 200
MAX_ITERATIONS = 100_000
MAX_MEMORY = 4 << 30
_WIDE_MEMORY = 1 << 29
_PATIENT_ITERATIONS = 50


@dataclass(frozen=True)
class DecoderSpec:
    """All that decides how a frame is decoded and judged, except the matrix. Without `min_sum` it is sum-product."""

    schedule: str = SCHEDULES[0]
    iterations: int = DEFAULT_ITERATIONS
    min_sum: MinSum | None = None
    judge: str = JUDGES[0]

    def __post_init__(self) -> None:
        if self.schedule not in SCHEDULES:
            raise InputError(f"schedule must be layered or flooding, not {self.schedule!r}")
        if self.judge not in JUDGES:
            raise InputError(f"judge must be word or message, not {self.judge!r}")
        check_numbers(iterations=self.iterations)
        if not 1 <= self.iterations <= MAX_ITERATIONS:
            raise InputError(f"iterations must be from 1 to {MAX_ITERATIONS:,}, not {self.iterations}")
        object.__setattr__(self, "iterations", int(self.iterations))

    @property
    def name(self) -> str:
        """Counts add up only under one name, schedule and number of iterations."""
        return (self.min_sum.name if self.min_sum else SUM_PRODUCT) + ", message errors" * (self.judge == "message")

    @property
    def key(self) -> tuple[str, str, int]:
        return self.name, self.schedule, self.iterations

    @property
    def is_layered(self) -> bool:
        return self.schedule == "layered"

    @property
    def is_hurried(self) -> bool:
        """Whether it is so cheap that thresholds do not place its waterfall, and the order of the checks counts."""
        return bool(self.min_sum) or self.iterations < _PATIENT_ITERATIONS

    @property
    def patient(self) -> "DecoderSpec":
        """The same rule, which goes on until a frame that is merely late has decoded, and then judges the word."""
        return replace(self, iterations=max(self.iterations, _PATIENT_ITERATIONS), judge=JUDGES[0])

    def keywords(self) -> dict[str, Any]:
        """Those with which `simulate` runs this decoder.

        >>> DecoderSpec(iterations=10, min_sum=MinSum.of(scale=0.75)).keywords()
        {'decoder': 'min-sum', 'offset': 0.0, 'scale': 0.75, 'iterations': 10}
        """
        rule = {"decoder": "min-sum"} | asdict(self.min_sum) if self.min_sum else {}
        stated = rule | {"schedule": self.schedule, "iterations": self.iterations, "judge": self.judge}
        usual = asdict(USUAL_DECODER) | {"scale": 1}
        return {name: value for name, value in stated.items() if value not in (None, usual.get(name))}

    def limited(self, iterations: int) -> "DecoderSpec":
        return replace(self, iterations=min(self.iterations, iterations))

    @property
    def _kind(self) -> type[Decoder]:
        return MinSumDecoder if self.min_sum else SumProductDecoder

    def build(self, matrix: ParityCheckMatrix) -> Decoder:
        return self._kind(matrix, self)

    def frames_at_once(self, p: int, columns: int, edges: int, largest_check: int) -> int:
        """How many floats wide a core's lanes are for such a matrix. One that does not fit in memory is refused."""
        frame_bytes = 4 * sum(self._kind.array_sizes(self, p, columns, edges, largest_check).values())
        width = WIDTH if frame_bytes * WIDTH <= _WIDE_MEMORY else WIDTH // 2
        if frame_bytes * width > MAX_MEMORY:
            raise InputError(
                f"length must let the decoder fit in {MAX_MEMORY >> 30} GB a core, not {columns:,} columns over "
                f"{field_name(p)}, which needs {frame_bytes * width / 2**30:.1f} GB"
            )
        return width


USUAL_DECODER = DecoderSpec()
