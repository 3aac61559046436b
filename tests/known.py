"""Figures computed by an independent implementation."""

from design.formats.reading import parse_text
from design.formats.request import Reading
from search_spaces.protograph import Protograph

PAPER_IRA = "10111100/01110110/11010011/00121001"
MANY_CYCLES = "021110110000/301100011000/210001001100/300001000110/301000000011/300010100001"

# Sampled density evolution with the stability bound, good to about 0.003 bit:
# p, channel, base, punctured columns from 0, limit, capacity at the threshold.
THRESHOLDS = [
    (7, "gaussian", "42", [], 4.838, 1.6096),
    (7, "gaussian", "32", [], 4.838, 1.533),
    (7, "gaussian", "33", [], 4.838, 1.6433),
    (7, "gaussian", PAPER_IRA, [], 4.838, 1.5004),
    (7, "gaussian", "30111001/31001100/11110110/30000011", [], 4.838, 1.4506),
    (7, "gaussian", "32001001/30001100/30200110/30120011", [], 4.838, 1.4849),
    (7, "gaussian", "442", [], 8.097, 2.0379),
    (7, "gaussian", "112211/111311", [], 8.097, 1.9644),
    (7, "gaussian", "44442", [], 10.389, 2.3619),
    (7, "gaussian", "22352", [], 10.389, 2.3191),
    (7, "gaussian", "00102/11013/12021", [4], 4.838, 1.7431),
    (3, "gaussian", PAPER_IRA, [], 8.986, 1.002),
    (3, "gaussian", "42", [], 8.986, 0.8944),
    (17, "gaussian", "42", [], 0.4, 2.4642),
    (17, "gaussian", PAPER_IRA, [], 0.4, 2.2528),
    (7, "qcof", "42", [], 23.337, 1.6177),
    (7, "qcof", PAPER_IRA, [], 23.337, 1.5042),
    (7, "qcof", "30111001/31001100/11110110/30000011", [], 23.337, 1.4582),
    (7, "qcof", "442", [], 35.842, 2.0399),
    (7, "qcof", "112211/111311", [], 35.842, 1.9632),
    (7, "qcof", "44442", [], 38.166, 2.3617),
    (7, "qcof", "22352", [], 38.166, 2.3177),
    (3, "qcof", PAPER_IRA, [], 15.342, 1.002),
    (2, "qsc", "33", [], 0.11, 0.5835),
    (3, "qsc", "33", [], 0.1595, 0.9214),
    (5, "qsc", "33", [], 0.2099, 1.348),
    (7, "qsc", "33", [], 0.2372, 1.6298),
]

# The same for soft outputs: p, channel, base, limit, capacity at the threshold.
SOFT_THRESHOLDS = [
    (2, {"kind": "awgn"}, "33", 0.187, 0.5701),
    (7, {"kind": "qcof", "levels": 14}, PAPER_IRA, 21.85, 1.4949),
    (7, {"kind": "qcof", "levels": 28}, "42", 21.547, 1.6161),
    (7, {"kind": "qcof", "levels": "inf"}, PAPER_IRA, 21.452, 1.4946),
    (3, {"kind": "qcof", "levels": 12}, "42", 11.619, 0.8775),
    (7, {"kind": "gaussian", "levels": "inf"}, "33", 3.875, 1.6413),
    (7, {"kind": "gaussian", "levels": "inf"}, PAPER_IRA, 3.875, 1.4919),
    (7, {"kind": "gaussian", "levels": 14}, "442", 7.139, 2.0503),
    (3, {"kind": "awgn"}, "42", 3.283, 0.8766),
    (7, {"kind": "awgn"}, PAPER_IRA, 8.295, 1.4934),
    (7, {"kind": "awgn"}, "442", 11.748, 2.051),
]

# The paper's three users: SNR, integer vector, unquantised rate, then the exact and the Gaussian-noise rates at
# p = 3, 7, 17 and 251.
RATES = [
    (0, [0, 0, 1], 0.4161, [0.1191, 0.2015, 0.2153, 0.2181], [0.1541, 0.2267, 0.2407, 0.2436]),
    (10, [1, 1, -1], 0.9545, [0.4584, 0.6506, 0.6949, 0.7042], [0.4902, 0.6513, 0.6941, 0.7031]),
    (15, [1, 1, -2], 1.288, [0.7757, 0.9534, 1.0222, 1.0372], [0.7955, 0.9508, 1.0188, 1.0334]),
    (20, [3, 2, -4], 1.5093, [1.0142, 1.1445, 1.2349, 1.2548], [1.0149, 1.1445, 1.2348, 1.2546]),
    (25, [3, 2, -4], 1.939, [1.4036, 1.4946, 1.6502, 1.6862], [1.3798, 1.5031, 1.6486, 1.6842]),
    (30, [3, 2, -4], 2.1544, [1.5439, 1.6481, 1.8579, 1.9075], [1.4929, 1.6851, 1.8519, 1.8995]),
    (35, [3, 2, -4], 2.2385, [1.5786, 1.7018, 1.9427, 1.9995], [1.5224, 1.7597, 1.9304, 1.9836]),
    (40, [12, 9, -17], 3.0388, [1.5849, 2.5139, 2.6345, 2.7834], [1.5849, 2.5139, 2.6345, 2.7834]),
]


def parse_protograph(text):
    return parse_text(text, Reading(purpose="threshold")).protograph


def protograph(text, punctured=()):
    return Protograph(parse_protograph(text).base, punctured)


def agree(one, other):
    """Whether the 95% intervals of two points overlap."""
    return one.fer_low < other.fer_high and other.fer_low < one.fer_high
