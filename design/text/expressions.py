"""Arithmetic in plain, MATLAB, NumPy or LaTeX spelling, by recursive descent."""

import cmath
import math
import re
from collections.abc import Callable, Mapping
from typing import Any

MAX_CHARACTERS = 200

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{UNSIGNED}|float(?:32|64)|int(?:32|64)|[a-z]+|\S")
_SPELLINGS = (
    (r"\\left|\\right|\\[,;! ]|\$|\b(?:np|numpy|math)\.", " "),
    (r"\\cdot|\\times|[\u00d7\u00b7\u22c5]", "*"),
    (r"\*\*", "^"),
    (r"[\u2044\u00f7]", "/"),
    (r"\\sqrt|\u221a", " sqrt "),
    (r"\\[dt]?frac *([0-9])([0-9])", r" frac{\1}{\2}"),
    (r"\\[dt]?frac", " frac "),
    (r"\\pi|\u03c0", " pi "),
    (r"\\%", "%"),
    ("\u00bd", " (1/2)"),
    ("\u00bc", " (1/4)"),
    ("\u00be", " (3/4)"),
    ("\u2153", " (1/3)"),
    ("\u2154", " (2/3)"),
)
_FUNCTIONS: dict[str, Callable[[float], float]] = {"sqrt": math.sqrt, "exp": math.exp} | dict.fromkeys(
    ("float32", "float64", "int32", "int64"), float
)
_PLAIN_COMPLEX = re.compile(rf"\(?[-+]?{UNSIGNED}(?:[-+]{UNSIGNED})?[ij]\)?|-?{UNSIGNED}")
_CLOSERS = {"(": ")", "{": "}"}


def evaluate(text: str) -> float | None:
    r"""The finite value of an expression, or None if it has none.

    >>> evaluate(r"-\frac{3}{4}"), evaluate("2 sqrt 4"), evaluate("1/0")
    (-0.75, 4.0, None)
    """
    if len(text) > MAX_CHARACTERS:
        return None
    try:
        value = float(text) if re.fullmatch(f"-?{UNSIGNED}", text) else _Parser(text).whole()
    except (ValueError, ArithmeticError, RecursionError):
        return None
    return value if math.isfinite(value) else None


def evaluate_complex(text: str) -> complex | None:
    """As `evaluate`, where i and j are the imaginary unit.

    >>> evaluate_complex("(1+2i)/2"), evaluate_complex("-j*2"), evaluate_complex("nan+1j")
    ((0.5+1j), -2j, None)
    """
    if len(text) > MAX_CHARACTERS:
        return None
    try:
        is_plain = _PLAIN_COMPLEX.fullmatch(text)
        value = complex(text.replace("i", "j")) if is_plain else complex(_ComplexParser(text).whole())
    except (ValueError, ArithmeticError, RecursionError):
        return None
    return value + 0 if cmath.isfinite(value) else None


class _Parser:
    functions: Mapping[str, Callable[[Any], Any]] = _FUNCTIONS
    power: Callable[[Any, Any], Any] = math.pow

    def __init__(self, text: str) -> None:
        text = text.lower()
        for pattern, replacement in _SPELLINGS:
            text = re.sub(pattern, replacement, text)
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def whole(self) -> float:
        value = self.sum()
        if self.tokens[-1]:
            raise ValueError("text follows the expression")
        return value

    def sum(self) -> float:
        value = self.product()
        while sign := self.take("+", "-"):
            value += self.product() if sign == "+" else -self.product()
        return value

    def product(self) -> float:
        value, operator = self.signed(), ""
        while True:
            # A factor may go without its `*`, but not after a division: 1/2 sqrt 2 has two readings.
            if operator != "/" and self.tokens[-1] in ("sqrt", "pi"):
                value *= self.signed()
            elif operator := self.take("*", "/"):
                value = value * self.signed() if operator == "*" else value / self.signed()
            else:
                return value

    def signed(self) -> float:
        sign = -1 if self.take("+", "-") == "-" else 1
        value = self.atom()
        if self.take("^"):
            value = self.power(value, self.signed())
        return sign * (value / 100 if self.take("%") else value)

    def atom(self) -> float:
        if opener := self.take(*_CLOSERS):
            value = self.sum()
            if not self.take(_CLOSERS[opener]):
                raise ValueError("a bracket is not closed")
            return value
        if function := self.take(*self.functions):
            return self.functions[function](self.atom())
        if self.take("frac"):
            return self.atom() / self.atom()
        if self.take("pi"):
            return math.pi
        if not re.fullmatch(UNSIGNED, self.tokens[-1]):
            raise ValueError("a number is missing")
        return float(self.tokens.pop())


class _ComplexParser(_Parser):
    functions = {"sqrt": cmath.sqrt, "exp": cmath.exp, "complex": complex}  # noqa: RUF012
    power = pow

    def __init__(self, text: str) -> None:
        super().__init__(text.replace("complex128", "complex"))

    def atom(self) -> Any:
        if self.take("i", "j"):
            return 1j
        return super().atom() * (1j if self.take("i", "j") else 1)
