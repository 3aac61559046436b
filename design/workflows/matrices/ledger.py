"""The store's error rates as a ledger."""

from dataclasses import asdict, dataclass, replace

from design.measurement.ledger import Ledger, Measurement
from design.measurement.points import Total
from design.version import __version__
from design.workflows.designs.views import curve_id, total_of
from results_db.records import WEIGHTS, CountRecord
from results_db.store import Store


def count_record(measurement: Measurement, total: Total) -> CountRecord:
    sums = {"squared_symbol_errors": 0} | asdict(total)
    weights = {name: sums.pop(name) for name in WEIGHTS if name in sums}
    return CountRecord(
        matrix=measurement.matrix.digest,
        channel=measurement.channel.spec(),
        at=measurement.at,
        decoder=measurement.decoder.name,
        schedule=measurement.decoder.schedule,
        iterations=measurement.decoder.iterations,
        seed=measurement.seed,
        symbols_per_frame=measurement.judged_symbols,
        version=__version__,
        weights=weights or None,
        **sums,
    )


@dataclass(frozen=True)
class StoredLedger(Ledger):
    store: Store

    def total(self, measurement: Measurement) -> Total:
        return self._sum(measurement, seed=measurement.seed)

    def save(self, measurement: Measurement, total: Total) -> None:
        self.store.counts.save(count_record(measurement, total))

    def pooled(self, measurement: Measurement) -> Total:
        return self._sum(measurement, seed=None)

    def _sum(self, measurement: Measurement, seed: int | None) -> Total:
        empty = count_record(measurement, measurement.method.total())
        streams = [
            each
            for each in self.store.counts.of_matrix(empty.matrix)
            if (each.at, each.channel) == (empty.at, empty.channel)
            and curve_id(each) == curve_id(replace(empty, channel=each.channel))
            and seed in (None, each.seed)
        ]
        return total_of(streams or [empty])


@dataclass(frozen=True)
class PublishedLedger(Ledger):
    """It reads only its own sums, which nothing else in the database can change. The store gets copies."""

    store: Store

    def save(self, measurement: Measurement, total: Total) -> None:
        self.store.counts.save(count_record(measurement, total))
        super().save(measurement, total)
