import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kstest

import design
from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.channels.relays.draws import Equations, drawn_gains
from design.channels.relays.equation import ComplexEquation
from design.channels.relays.outage import Sample

GAIN = st.complex_numbers(min_magnitude=0.1, max_magnitude=2).filter(lambda gain: abs(gain.imag) > 1e-3)
RAYLEIGH = Fading("rayleigh", 2)


@given(st.tuples(GAIN, GAIN), st.floats(0, 12))
def test_both_searches_find_the_gaussian_integers_that_brute_force_does(h, at):
    snr, gains = 10 ** (at / 10), np.array(h)
    grid = np.array([each for each in itertools.product(range(-7, 8), repeat=4) if any(each)], float).view(complex)
    least = (
        snr * ((abs(grid) ** 2).sum(1) - snr * abs(grid @ gains.conj()) ** 2 / (1 + snr * sum(abs(gains) ** 2))).min()
    )
    assert Qcof(h).equation(7, at).variance == pytest.approx(least)
    assert Equations(gains[None], at).each()[0].variance == pytest.approx(least)


@pytest.mark.parametrize(
    ("p", "h", "at", "capacity"),
    [
        (7, "1+0.5j,-0.3+0.9j", 20, 1.96983),
        (3, "0.8-0.2i, 0.1+1.1i, -0.6+0.4i", 22, 1.10322),
        (17, [1.2j, 0.7 + 0.7j], 30, 2.53128),
    ],
)
def test_complex_capacities_match_independent_values(p, h, at, capacity):
    assert design.capacity(at, p=p, h=h).points[0]["capacity"] == pytest.approx(capacity, abs=1e-4)


def test_real_gains_keep_their_spelling_and_a_common_phase_changes_nothing():
    assert Qcof((1 + 0j, 0.5)).spec() == Qcof((1, 0.5)).spec()
    assert Qcof((1j, 0.75j)).capacity(7, 25) == pytest.approx(Qcof((1, 0.75)).capacity(7, 25))


@pytest.mark.parametrize("steps", [1, 3])
def test_each_draw_has_the_noise_of_its_own_fixed_channel(steps):
    equations = Equations(drawn_gains(Fading("rayleigh", 3), 1, np.arange(20)), 24)
    laws, own = equations.laws(5, steps), [each.law(5, "exact", steps) for each in equations.each()]
    assert all(isinstance(each, ComplexEquation) for each in equations.each())
    assert laws.pmfs == pytest.approx(np.array([each.probabilities for each in own]), abs=1e-9)
    assert laws.capacities == pytest.approx([each.capacity for each in own], abs=1e-8)


def test_rayleigh_gains_have_unit_power_and_follow_from_the_frame_alone():
    gains = drawn_gains(RAYLEIGH, 3, np.arange(4000))
    assert kstest(abs(gains.ravel()) ** 2, "expon").pvalue > 0.01
    assert kstest(np.angle(gains.ravel()), "uniform", (-np.pi, 2 * np.pi)).pvalue > 0.01
    assert np.array_equal(drawn_gains(RAYLEIGH, 3, np.array([7, 2])), gains[[7, 2]])


@pytest.mark.slow
@pytest.mark.parametrize(("p", "users", "at", "mean", "outage"), [(7, 2, 20, 1.623, 0.2668), (3, 3, 20, 1.02, 0.2055)])
def test_outages_match_independent_values_of_4000_draws(p, users, at, mean, outage):
    (point,) = design.capacity(at, p=p, rate="1/2", fading="rayleigh", users=users).points
    assert point["outage"] == pytest.approx(outage, abs=0.02) and point["capacity"] == pytest.approx(mean, abs=0.02)
    assert point["outage_low"] < point["outage"] < point["outage_high"]


def test_measured_gains_are_each_taken_once():
    rows = [[1, 0.5j], [0.02, 0.01], [0, 0], [1 + 1j, -0.3]]
    own = [Qcof(tuple(row)).capacity(7, 25) if any(row) else 0 for row in rows]
    (point,) = design.capacity(25, rate="1/2", fading=rows).points
    assert (point["draws"], point["outage"], point["capacity"]) == (4, 0.5, pytest.approx(np.mean(own)))


def test_the_throughput_of_ideal_members_counts_every_sent_symbol():
    draws = Sample(np.array([2.5, 1.2, 1.2, 0.1]), np.zeros(4), np.ones(1))
    assert draws.throughput(200, [100, 200]) == pytest.approx(3 * 200 / (100 + 3 * 200))


@pytest.mark.parametrize(
    "text",
    [
        "1+0.5j,-0.3\n0,2j\n",
        "h1;h2\r\n1+0,5i;-0,3\r\n0;2i\r\n",
        "re1,im1,re2,im2\n1,0.5,-0.3,0\n0,0,0,2\n",
        " (1.0e+00+5.0e-01j)  (-3.0e-01+0.0e+00j)\n (0.0+0.0j)  (0.0+2.0j)\n",
        "H = [1 + 0.5i  -0.3 + 0i; 0 + 0i  0 + 2i];",
    ],
)
def test_a_file_of_gains_reads_as_people_save_it(tmp_path, text):
    (path := tmp_path / "gains.txt").write_text(text)
    assert design.capacity(20, fading=path).channel["fading"] == [["1+0.5j", -0.3], [0, "2j"]]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--h", "1+nanj,2"], "finite"),
        (["--h", ",".join(["1j"] * 13)], "12 complex"),
        (["--fading", "1,2j;3"], "equally long"),
        (["--fading", "1,inf;3,1"], "finite"),
        (["--fading", "rayleigh", "--users", 9], "from 1 to 8"),
        (["--fading", "h1,h2\n1j,\n2j,\n"], "headings"),
        (["--fading", "1j,(0.3)\n2j,1\n"], "(0.3)"),
        (["--fading", "rice"], "rayleigh"),
        (["--fading", "rayleigh", "--h", "1,2"], "left out"),
        (["--draws", 100], "Rayleigh"),
    ],
)
def test_bad_gains_are_refused(zpdesign, flags, words):
    assert words in zpdesign.refuses("capacity", "--at", 20, *flags)
