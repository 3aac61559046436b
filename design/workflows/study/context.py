"""What every stage of a study works with."""

from collections.abc import MutableMapping
from dataclasses import dataclass
from typing import Any

from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.measurement.ledger import Ledger
from design.measurement.simulator import Simulator
from design.runtime.parallel import Pool
from design.runtime.progress import Progress
from design.workflows.study.settle.plan import Plan
from results_db.store import Store


@dataclass(frozen=True)
class Context:
    plan: Plan
    store: Store
    checkpoint: MutableMapping[str, Any]
    pool: Pool
    progress: Progress

    def simulator(
        self, matrix: ParityCheckMatrix, seed: int, ledger: Ledger, spec: DecoderSpec | None = None
    ) -> Simulator:
        """With the study's decoder, unless the matrix has one of its own."""
        decoder, channel = (spec or self.plan.decoder).build(matrix), self.plan.channel
        return Simulator(
            decoder=decoder, channel=channel, seed=seed, pool=self.pool, ledger=ledger, progress=self.progress
        )
