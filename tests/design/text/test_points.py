import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.text.points import parse_points
from design.text.values import typed_value
from search_spaces.errors import InputError


@pytest.mark.parametrize(
    ("text", "points"),
    [
        *((text, [20, 21, 22]) for text in ("20:22", "20 : 22", "[20:1:22]", "20..22", "20 to 22 dB", "20dB:22dB")),
        ("20:0.5:21.2", [20, 20.5, 21]),
        ("22:-1:20", [22, 21, 20]),
        ("-2:-1, 4", [-2, -1, 4]),
        ("25dB,26 db", [25, 26]),
        ("20 -25", [20, -25]),
        ("1e-3", [0.001]),
        ("SNR (dB)\n20\n21\n", [20, 21]),
    ],
)
def test_points(text, points):
    assert parse_points(text, "at", decibels=True) == points


@given(st.integers(-600, 600), st.integers(1, 50), st.integers(1, 40))
def test_a_range_gives_the_numbers_that_would_be_typed(first, step, count):
    typed = [f"{(first + k * step) / 100:.2f}" for k in range(count + 1)]
    assert parse_points(f"{typed[0]}:{step / 100}:{typed[-1]}", "at", True) == list(map(float, typed))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "20:25") for text in ("20-25", "20 - 25", "20\N{EN DASH}25", "20-25 dB", "10, 20-25", "(20-25)")),
        ("-5--2", "-5:-2"),
        *((text, "first:step:last") for text in ("20:25:0.5", "0.01:0.05", "25:20", "1:0:2", "1:2:3:4", "20:0,5:25")),
        ("6,5:7,5", "ambiguous"),
        ("0:1e-9:100", "at most 1000"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_points(text, "at", decibels=None)


@pytest.mark.parametrize(
    ("name", "kind", "text", "value"),
    [
        *(("length", int, text, 10_000) for text in ("10000", "10,000", "10 000", "10_000", "1e4", "10k", "10^4")),
        ("length", int | None, "4.8k", 4800),
        ("seed", int, str(2**63 - 1), 2**63 - 1),
        ("timeout", float, "1.5 h", 5400),
        ("timeout", float, "500ms", 0.5),
        ("max_gap", float, "0,5 dB", 0.5),
        ("max_fer", float, "10^-3", 0.001),
        ("stability_margin", float, "1-0.75", 0.25),
        ("schedule", str, "Flooding", "flooding"),
        ("name", str, "Mine", "Mine"),
    ],
)
def test_values(name, kind, text, value):
    assert typed_value(name, kind, text) == value


@pytest.mark.parametrize(
    ("name", "kind", "text"),
    [
        *(("length", int, text) for text in ("1.000", "1.5", "2000-1000", "10,00", "1kk", "", "1e400")),
        ("max_gap", float, "0.1 bit"),
        ("precision", float, "0.01dB"),
        ("timeout", float, "2m"),
        ("effort", float, "3-1"),
    ],
)
def test_doubtful_values_are_refused(name, kind, text):
    with pytest.raises(InputError, match=f"^{name} "):
        typed_value(name, kind, text)
