"""The knobs of a search for one length. `benchmarks/studies.py` measures what each part is worth."""

import math
from dataclasses import dataclass, replace

_LEAST_LOAD = 0.1  # below it, drawing a frame takes longer than decoding it
_LEAST_CLIMB_LOAD = 0.04  # below it, making the neighbours takes longer than their duel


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
    guide_iterations: float = 1.0
    """For each flooding iteration of the decoder, or half a layered one, the most of `usual_iterations`.

    For 10 layered iterations, limits of 22 to 28 bred the best designs, and 16 bred ones that lost twice the frames.
    """
    edge_price: tuple[float, float] = (0.0, 1.0)
    """The range of the power of its edges by which a design's gap is multiplied, since edges close short cycles.

    The best is near 1 on `qcof` at p = 7, and near 0 on `qsc` at p = 3.
    """
    tilt: tuple[float, float] = (-0.7, 0.7)
    """The range of the logarithm of a factor on the longest member's share in annealing, and against the shortest's.

    EXIT cannot tell which member will lie farthest from its bound, so simulation chooses among the balances.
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
    challengers: int = 27
    """The neighbours of a matrix that meet it in one generation of a climb."""
    climb_errors: float = 40
    """Those of each on the first rung, on average over the climb. The last challenger has 27 times as many."""
    rule_load: float = 2
    """Likewise for each rule of min-sum, times the load of a frame. Sums that saturate show only in a long count."""
    climb_load: float = 2.5
    """The generations of a climb, times the load of its frames."""
    fewest_generations: int = 4
    """A shorter climb is left out."""

    def rule_errors(self, load: float) -> float:
        return max(self.rule_load / max(load, _LEAST_CLIMB_LOAD), 1)

    def generations(self, load: float, changes_degrees: bool) -> int:
        """Most of a climb's gain is in the degrees, so one that keeps them is shorter."""
        count = round(self.climb_load / max(load, _LEAST_CLIMB_LOAD) / (1 if changes_degrees else 4))
        return count if count >= self.fewest_generations else 0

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
            climb_errors=self.climb_errors * scale,
            rule_load=self.rule_load * scale,
            climb_load=self.climb_load * scale,
        )


TUNING = Tuning()
