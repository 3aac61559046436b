"""The knobs of a search for one length. `benchmarks/studies.py` measures what each part is worth."""

import math
from dataclasses import dataclass, replace

_LEAST_LOAD = 0.1  # below it, drawing a frame takes longer than decoding it


@dataclass(frozen=True)
class Tuning:
    """The defaults are those of an effort of 1, for frames as slow as those of a length of 1,000 at p = 7."""

    trials: int = 24
    """Later ones seldom find a better base matrix than these."""
    fewest_trials: int = 8
    """However slow the frames, each size of base matrix is tried."""
    annealing: float = 0.5
    """A trial's effort, where 1 is that of a study for the threshold. More only finds the same designs again."""
    model_shifts: tuple[tuple[str, float, float], ...] = (("stiffness_by_pace", 0, 1), ("cycles", 1.5, 6.5))
    """The ranges by which a trial shifts two constants of the finite-length model, so that trials try different trades.

    Unshifted, the model shuns designs that decode slowly, and a search finds those whose floor it puts too low.
    """
    threshold_share: float = 1 / 3
    """Of the fresh trials, which the threshold guides in place of the model. A bred trial keeps its parent's guide.

    The model's winners lose a third as many frames on `qcof`, and twice as many on `qsc` at p = 3.
    """
    fewest_finalists: int = 3
    """They meet on a third rung, whose deeper search for traps can show a floor that the second missed."""
    liftings: int = 3
    """Of each rival, so that none stands or falls by one."""
    rung_frames: int = 300
    """The frames at each level of the first rung's estimate, which is then good to about a factor of two."""
    trap_effort: float = 0.05
    """Of the first rung's search for traps, which then takes about as long as its estimate."""
    floor_weight: float = 4
    """An error of the floor counts so many times, since a short estimate sees only a part of a floor."""
    floor_symbols: float = 0.25
    """Such an error leaves fewer wrong symbols than this share of those that the channel leaves uncertain."""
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
