"""A channel that the product has never heard of, with more outputs than inputs, works once it is registered."""

from dataclasses import dataclass

import numpy as np
import pytest

import design
from design.channels.channel import Channel
from design.channels.law import Law
from design.channels.registry import KINDS


class Erasures(Law):
    """Output 0 is the symbol, and output p is nothing."""

    def __init__(self, p, lost):
        self.p, self.lost = p, lost
        self.probabilities = np.array([1 - lost, *[0] * (p - 1), lost])

    likelihoods = property(lambda self: np.vstack((np.eye(self.p), np.ones(self.p))))
    key = property(lambda self: b"erasures" + self.probabilities.tobytes())

    def rounded(self):
        return Erasures(self.p, round(self.lost, 11))


@dataclass(frozen=True)
class Eraser(Channel):
    kind = "eraser"
    parameter = "erasure probability"
    is_noisier_upwards = True

    def span(self, p):
        return 1.0, 0.0

    def law(self, p, at):
        return Erasures(p, at)


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(KINDS, "eraser", Eraser)


@pytest.mark.slow
def test_the_3_6_code_has_the_published_erasure_threshold():
    found = design.threshold("3 3", p=3, channel="eraser", method="de", precision=0.005)
    assert found.threshold == pytest.approx(0.4294, abs=0.004)
    assert (found.decodes_at(0.4), found.decodes_at(0.45)) == (True, False)


def test_it_is_simulated_and_printed_in_its_own_unit(zpdesign):
    zpdesign("add", "3 3", "--p", 3, "--channel", "eraser", "--name", "e")
    quiet, noisy = design.simulate("e", [0.33, 0.5], length=2000, max_frames=32).points
    assert (quiet.fer, noisy.fer) == (0, 1)
    assert "dB" not in zpdesign("show", "e")
