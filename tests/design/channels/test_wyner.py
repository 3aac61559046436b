import itertools
import json
import subprocess
import sys

import numpy as np
import pytest

from design.channels.branches import branches, limit
from design.channels.kinds.wyner import Wyner
from design.channels.registry import as_channel, make_channel
from search_spaces.errors import InputError


def test_gamma_picks_the_channel_and_its_spec_comes_back():
    channel = make_channel(gamma=1, power_allocation=True)
    assert channel.spec() == {"kind": "wyner", "gamma": 1.0, "users": 10, "power_allocation": True}
    assert {as_channel(json.loads(json.dumps(channel.spec())))} == {channel}
    assert json.loads(json.dumps(channel.details(7, 15.0)))["a"] == [1, 1, 1]


def test_an_odd_ring_has_the_papers_rate_and_an_even_one_falls_short():
    assert Wyner(0.5, 11).capacity(7, 15.0) == pytest.approx(1.142, abs=1e-4)
    assert Wyner(0.5, 10).capacity(7, 15.0) < 0.5


def test_a_rate_past_a_singular_channel_is_refused():
    with pytest.raises(InputError, match="rate must be below"):
        limit(Wyner(0.5, 10), 7, 1.4)


@pytest.mark.parametrize("channel", [Wyner(0.65), Wyner(1, 3), Wyner(0.3, 2), Wyner(0.6, 10, True)], ids=str)
def test_capacity_rises_without_jumps_within_a_branch(channel):
    for branch in itertools.islice(branches(channel, 7, 0.3), 2):
        snrs = np.linspace(branch.start, min(branch.end, branch.start + 12), 13).tolist()
        rises = np.diff([channel.capacity(7, snr) for snr in snrs])
        assert rises.min() > -2e-4
        assert rises.max() < (snrs[1] - snrs[0]) / 4 + 2e-4


@pytest.mark.parametrize(
    "options", [{"gamma": 1.1}, {"gamma": float("nan")}, {"gamma": "x"}, {"users": 1}, {"users": 2.5}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))} must"):
        Wyner(**{"gamma": 0.5} | options)


def test_importing_the_channel_loads_nothing_heavy():
    code = "import sys, design.channels.kinds.wyner; print({'numba', 'scipy', 'matplotlib'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
