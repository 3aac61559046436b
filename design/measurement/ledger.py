"""What identifies a measurement, and where its sums are kept."""

from collections.abc import MutableMapping
from dataclasses import asdict, dataclass, field
from typing import Any

from design.channels.channel import Channel
from design.codes.construction.encoder import information_columns
from design.codes.decoding.decoder import FrameLaw
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.measurement.methods import Method
from design.measurement.points import Point, Total, point_of
from design.runtime.seeds import derive_seed, digest


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """One stream of frames, which can always be continued."""

    matrix: ParityCheckMatrix
    channel: Channel
    at: float
    decoder: DecoderSpec
    seed: int
    method: Method

    @property
    def key(self) -> str:
        return digest(self.matrix.digest, self.channel.spec(), self.at, self.decoder.key, self.seed, self.method.name)

    @property
    def noise_seed(self) -> int:
        """Stored counts continue this noise, so it must never change."""
        return derive_seed(self.seed, self.method.name, self.matrix.digest, self.at)

    @property
    def law(self) -> FrameLaw:
        return self.channel.frame_law(self.matrix.p, self.at)

    @property
    def judged_symbols(self) -> int:
        return information_columns(self.matrix) if self.decoder.judge == "message" else self.matrix.length

    def point(self, total: Total) -> Point:
        return point_of(self.at, total, self.judged_symbols)


@dataclass(frozen=True)
class Ledger:
    """Keeps the total of each measurement, as plain values in `entries`."""

    entries: MutableMapping[str, Any] = field(default_factory=dict, kw_only=True)

    def total(self, measurement: Measurement) -> Total:
        return measurement.method.total(**self.entries.get(measurement.key, {}))

    def save(self, measurement: Measurement, total: Total) -> None:
        self.entries[measurement.key] = asdict(total)

    def pooled(self, measurement: Measurement) -> Total:
        """The total, with those of any other seeds that the ledger can find."""
        return self.total(measurement)
