"""The knobs of a search for one length. `benchmarks/studies.py` measures what each part is worth."""

import math
from dataclasses import dataclass, replace

_LEAST_LOAD = 0.1  # below it, drawing a frame takes longer than decoding it


def usual_iterations(p: int, rate: float, length: int) -> float:
    """About the limit on the flooding iterations that breeds the best designs: a line through eight measured settings.

    >>> [round(usual_iterations(*code)) for code in ((7, 1 / 2, 1000), (7, 1 / 2, 4800), (2, 5 / 6, 648))]
    [48, 95, 14]
    """
    return 8 + 1.5 * (1 - rate) * math.sqrt(length * math.log2(p))


@dataclass(frozen=True)
class Tuning:
    """The defaults are those of an effort of 1, for frames as slow as those of a length of 1,000 at p = 7."""

    trials: int = 24
    """Later ones seldom find a better base matrix than these."""
    fewest_trials: int = 8
    """However slow the frames, each size of base matrix is tried."""
    annealing: float = 0.5
    """A trial's effort, where 1 is that of a study for the threshold. More only finds the same designs again."""
    pace: tuple[float, float] = (0.7, 2.2)
    """The range of a trial's limit on the iterations, in units of `usual_iterations`.

    Few iterations breed a wide tunnel and a low floor, and many a good threshold. Simulation finds the balance.
    """
    edge_price: tuple[float, float] = (0.0, 1.0)
    """The range of the power of its edges by which a design's gap is multiplied, since edges close short cycles.

    The best is near 1 on `qcof` at p = 7, and near 0 on `qsc` at p = 3.
    """
    cautions: tuple[float, ...] = (0.0, 0.5, 0.7)
    """Below the usual target, trials take turns among these limits on the floor risk, as in `risk_limit`.

    The first rungs see little of a floor, so trials compete only with those of their own limit until the finals.
    """
    fewest_finalists: int = 3
    """They meet on a third rung, whose count can show a floor that the second missed."""
    liftings: int = 3
    """Of each rival, so that none stands or falls by one."""
    rung_frames: int = 300
    """The frames at each level of the first rung's estimate, which is then good to about a factor of two."""
    trap_effort: float = 0.05
    """Of the first rung's search for traps, which then takes about as long as its estimate."""
    floor_symbols: float = 0.25
    """An error of the floor leaves fewer wrong symbols than this share of those that the channel leaves uncertain."""
    floor_channel: float = 1e-2
    """The error rate at which a floor is counted. There its errors are commoner, and frames are still quick."""
    repair_effort: float = 0.1
    """Of repair's search for traps, in a graph of up to `small_graph` checks."""
    small_graph: int = 500
    """A larger graph has longer traps, so its search grows in proportion. A circulant counts as one check."""
    repaired_traps: int = 25
    """The most traps that one round of repair treats."""
    repair_rounds: int = 1
    """Each finds the traps anew."""

    def scaled(self, effort: float, load: float) -> "Tuning":
        """The number of trials and the work of each both grow with the root of the effort.

        Slow frames cost trials. Quick ones buy longer estimates, which took a fifth off the error rate at length 128.

        >>> scaled = [Tuning().scaled(effort, load) for effort, load in ((1, 0.25), (4, 1), (1, 4), (0.01, 1))]
        >>> [(each.trials, each.rung_frames) for each in scaled]
        [(24, 600), (48, 600), (12, 300), (8, 30)]
        """
        scale = math.sqrt(effort)
        return replace(
            self,
            trials=max(round(self.trials * scale / math.sqrt(max(load, 1))), self.fewest_trials),
            annealing=self.annealing * scale,
            liftings=round(self.liftings * max(scale, 1)),
            rung_frames=round(self.rung_frames * scale / math.sqrt(min(max(load, _LEAST_LOAD), 1))),
            trap_effort=self.trap_effort * scale,
            repair_effort=self.repair_effort * scale,
            repaired_traps=math.ceil(self.repaired_traps * min(scale, 1)),
            repair_rounds=math.ceil(self.repair_rounds * scale),
        )


TUNING = Tuning()
