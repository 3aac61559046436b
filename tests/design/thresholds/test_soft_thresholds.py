import pytest

import design
from tests import known

AR4JA, AR3A = "00102/11013/12021", "01102/11012/12011"

# Pradhan, Thangaraj and Subramanian (2016).
BEST_FOR_ERASURES = (
    "31000000000000021010000001000000/40200000010100000000000000000000/10001111000011010010000010000120/"
    "40001101000000000000000000000010/21111000000001000200000001000000/20000112100010000011000000011100/"
    "42000000000000000000000000100000/41110000002001000000000100000000/40101010000000011000011000001000/"
    "40001002010010000000000102000001/00000001000003000010100001000010/20000100000121100000000000010100/"
    "10101101100020200001101011001031/40000000000102000020000000000000/40100000000111000110000000000100/"
    "30200000001001020000010000100000"
)
BEST_FOR_GAUSSIAN_NOISE = (
    "01001021000020201102100020200000/00010000000000010401000001000000/00121000200000001000000000000000/"
    "00011020100010100001000010000022/10100000001010001301100000000000/00110000120000000310010001001110/"
    "10000000000310000100021001000000/00200001000000001400000000000000/00200001011001002000000100120021/"
    "00210101000001010200000000000000/00110020000000000400000000000001/00000001000010000401000200000001/"
    "00001000100000100121001010002100/00200120000000200100000100000000/10122000000000010400000000000000/"
    "01000001100010000120000000010002"
)


@pytest.mark.parametrize(
    "rows",
    [known.SOFT_THRESHOLDS[:1], pytest.param(known.SOFT_THRESHOLDS[1:], marks=pytest.mark.slow)],
    ids=["one", "all"],
)
def test_both_methods_give_the_known_thresholds(rows):
    for p, channel, base, limit, bits in rows:
        for method, tolerance in (("exit", 0.006), ("de", 0.002)):
            found = design.threshold(known.protograph(base), p=p, channel=channel, method=method, precision=0.003)
            assert found.limit == pytest.approx(limit, abs=0.003)
            assert found.capacity_at_threshold == pytest.approx(bits, abs=tolerance)


@pytest.mark.parametrize(
    ("base", "punctured", "published", "tolerance"),
    [
        ("33", [], 1.102, 0.01),
        (AR4JA, [4], 0.628, 0.01),
        (AR3A, [4], 0.516, 0.01),
        pytest.param(BEST_FOR_GAUSSIAN_NOISE, [], 0.285, 0.02, marks=pytest.mark.slow, id="best"),
    ],
)
def test_published_thresholds_of_bpsk(base, punctured, published, tolerance):
    found = design.threshold(known.protograph(base, punctured), p=2, channel={"ebn0": True}, method="de")
    assert found.threshold == pytest.approx(published, abs=tolerance)


@pytest.mark.parametrize(
    ("base", "punctured", "published"),
    [
        ("33", [], 0.42944),
        (AR3A, [4], 0.453),
        pytest.param(BEST_FOR_ERASURES, [], 0.4952, id="best"),
        ("22", [], 1 / 3),
    ],
)
def test_published_thresholds_of_erasures_hold_in_every_field(base, punctured, published):
    for p, method in ((2, "exit"), (251, "de")):
        found = design.threshold(known.protograph(base, punctured), p=p, channel="erasure", method=method)
        assert found.threshold == pytest.approx(published, abs=0.0002)


def test_ebn0_is_the_snr_for_each_information_bit():
    snr, ebn0 = (design.threshold("3 3 3 3", p=2, channel={"kind": "awgn", "ebn0": each}) for each in (False, True))
    assert (ebn0.limit, snr.threshold - ebn0.threshold) == pytest.approx((1.626, 1.761), abs=0.001)
    assert snr.channel == {"kind": "awgn"}


@pytest.mark.slow
def test_a_table_of_a_known_channel_has_its_threshold():
    crossings, erasures = [[0.9, 0.1], [0.1, 0.9]], [[0.6, 0.4, 0], [0, 0.4, 0.6]]
    for table, kind in ((crossings, "qsc"), (erasures, "erasure")):
        own, named = (design.threshold("3 3", p=2, channel=each, method="de") for each in ({"table": table}, kind))
        assert own.capacity_at_threshold == pytest.approx(named.capacity_at_threshold, abs=0.001)


@pytest.mark.slow
def test_a_search_on_erasures_needs_no_tables_and_beats_the_regular_code():
    result = design.optimize(
        p=2, channel="erasure", checks=4, stability_margin=0, trials=2, effort=0.1, length=400, objective="gap"
    )
    assert 0.47 < result.best.threshold < 0.5
    assert all(point.undetected_errors == 0 for point in result.validation.points)
