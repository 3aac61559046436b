"""An encoder and a decoder that follow docs/decoders.md, share no code with the package, and read only the files."""

import itertools
import re
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import design
from design.codes.construction.lifting import lift
from design.codes.sizes import Size
from tests.known import protograph


def read(name):
    return [[int(word, 16) for word in line.split()] for line in Path("out", name).read_text().splitlines()]


def constants():
    pairs = re.findall(r"#define LDPC_(\w+) (\d+)", Path("out/ldpc.h").read_text())
    assert pairs == re.findall(r"`define LDPC_(\w+) (\d+)", Path("out/ldpc.vh").read_text())
    return SimpleNamespace(**{name: int(value) for name, value in pairs})


def checks_of(c, roles):
    """For each check, its labels by their columns."""
    checks = [{} for _ in range(c.CHECKS)]
    for (row, column, shift, label), i in itertools.product(read("circulants.hex"), range(c.Z)):
        if not roles[at := column * c.Z + (i + shift) % c.Z] & 4:
            checks[row * c.Z + i][at] = label
    return checks


def total(check, word, p):
    return sum(label * word[column] for column, label in check.items()) % p


def encode(c, checks, roles, message):
    word = np.zeros(c.COLUMNS, int)
    word[roles & 1 == 1] = message

    def run_steps():
        for check, column in read("encoder_steps.hex"):
            word[column] = 0
            word[column] = -total(checks[check], word, c.P) * pow(checks[check][column], -1, c.P) % c.P

    run_steps()
    sums = [total(checks[check], word, c.P) for (check,) in read("gap_checks.hex")]
    for (column,), factors in zip(read("gap_columns.hex"), read("gap_inverse.hex"), strict=True):
        word[column] = np.dot(factors, sums) % c.P
    run_steps()
    return word.tolist()


def weakened(c, size):
    return np.clip(size * c.SCALE_NUMERATOR // c.SCALE_DENOMINATOR - c.OFFSET, 0, 2 ** (c.MESSAGE_BITS - 1) - 1)


def held(c, value):
    most = 2 ** (c.SUM_BITS - 1) - 1
    return np.clip(value, -most, most) if c.P == 2 else np.minimum(value - value.min(), most)


def message_to(c, column, check, rests):
    others, most = {each: rest for each, rest in rests.items() if each != column}, 2 ** (c.SUM_BITS - 1) - 1
    if c.P == 2:
        sign = (-1) ** sum(int(rest < 0) for rest in others.values())
        return sign * weakened(c, min(map(abs, others.values()), default=most))
    least = np.r_[0, [most] * (c.P - 1)]
    for each, rest in others.items():
        least = np.min([np.roll(least, check[each] * x) + rest[x] for x in range(c.P)], axis=0)
    return weakened(c, np.minimum(least[-check[column] * np.arange(c.P) % c.P], most))


def decode(c, checks, roles, line):
    half, line = 2 ** (c.MESSAGE_BITS - 1), np.array(line)
    channel = (line + half) % (2 * half) - half if c.P == 2 else line.reshape(-1, c.P)
    sums, messages = channel.copy(), {}
    for iteration in range(1, c.ITERATIONS + 1):
        updated = sums if c.LAYERED else channel.copy()
        for row, check in enumerate(checks):
            rests = {column: held(c, sums[column] - messages.get((row, column), 0)) for column in check}
            for column in check:
                messages[row, column] = message_to(c, column, check, rests)
                updated[column] = held(c, (rests[column] if c.LAYERED else updated[column]) + messages[row, column])
        sums = updated
        word = np.where(roles & 4, 0, sums < 0 if c.P == 2 else sums.argmin(axis=1))
        if not any(total(check, word, c.P) for check in checks):
            return word.tolist(), [iteration, 1]
    return word.tolist(), [c.ITERATIONS, 0]


@pytest.mark.parametrize(
    ("p", "base", "size", "flags"),
    [
        (2, "2111/1211", Size(61, 29, 8), ("--channel", "awgn", "--ebn0")),
        (2, "33", Size(48, 24), ("--channel", "qsc", "--scale", 0.7, "--message-bits", 4, "--schedule", "flooding")),
        (5, "32", Size(24, 12, 3), ("--channel", "gaussian", "--message-bits", 5, "--sum-bits", 6, "--iterations", 4)),
    ],
)
def test_a_decoder_that_follows_the_manual_passes_the_vectors(zpdesign, p, base, size, flags):
    design.export(lift(protograph(base), p, size, "qc" if size.lifting_size else "peg"), "code.json")
    result = zpdesign.json("vectors", "code.json", *flags, "--frames", 12, "-o", "out")
    c, roles = constants(), np.ravel(read("columns.hex"))
    checks = checks_of(c, roles)
    assert (c.K, np.count_nonzero(roles & 6 == 0), c.FRAMES) == (size.k, size.length, 12)
    assert [encode(c, checks, roles, each) for each in read("messages.hex")] == read("codewords.hex")
    words, outcomes = zip(*(decode(c, checks, roles, each) for each in read("inputs.hex")), strict=True)
    assert (list(words), list(outcomes)) == (read("words.hex"), read("outcomes.hex"))
    assert 0 < result["failed"] == sum(a != b for a, b in zip(words, read("codewords.hex"), strict=True)) < 12
    if c.Z > 1:
        shifts, labels = read("shifts.hex"), np.array(read("labels.hex"))
        assert [[i, j, shifts[i][j], labels[i, j]] for i, j in np.argwhere(labels)] == read("circulants.hex")


def test_the_files_are_seeded_and_replace_nothing_unasked(zpdesign):
    files = design.vectors("best-binary-576", "out", frames=4).files
    assert "has files in it" in zpdesign.refuses("vectors", "best-binary-576", "-o", "out")
    assert "must be min-sum" in zpdesign.refuses("vectors", "best-binary-576", "-o", "new", "--decoder", "sum-product")
    zpdesign("vectors", "best-binary-576", "--frames", 4, "-o", "same.zip")
    with zipfile.ZipFile("same.zip") as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == files
    assert design.vectors("best-binary-576", frames=4, seed=1).files["inputs.hex"] != files["inputs.hex"]
