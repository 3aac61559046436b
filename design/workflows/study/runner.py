"""A study's simulations of one matrix.

The study keeps all its counts in its own notebook, so that nothing else in the database can change them. Only those
that chose nothing also go among the stored error rates.
"""

from dataclasses import asdict, dataclass

from design.codes.decoding.counts import Counts
from design.codes.decoding.decoder import DECODER
from design.codes.rare.tally import Tally
from design.runtime.seeds import digest
from design.workflows.designs.views import Point
from design.workflows.matrices.experiment import Experiment
from design.workflows.study.ownership import Notebook
from results_db.records import MatrixRecord


@dataclass(frozen=True)
class Runner(Experiment):
    """A matrix on one of the study's two streams of noise."""

    notebook: Notebook
    record: MatrixRecord
    is_reported: bool = False

    def _key(self, at: float, *, rare: bool) -> str:
        return digest(self.record.id, at, self.seed, DECODER, *["rare"] * rare)[:16]

    def counts(self, at: float) -> Counts:
        return Counts(**self.notebook.entries.get(self._key(at, rare=False), {}))

    def tally(self, at: float) -> Tally:
        return Tally(**self.notebook.entries.get(self._key(at, rare=True), {}))

    def save(self, at: float, total: Counts | Tally) -> None:
        if self.is_reported:
            super().save(at, total)
        self.notebook.write(self._key(at, rare=isinstance(total, Tally)), asdict(total))

    def reported(self, at: float, total: Counts | Tally) -> Point:
        """Stored once more: a resumed study has it in its notebook, but it may have been deleted since."""
        super().save(at, total)
        return super().reported(at, total)
