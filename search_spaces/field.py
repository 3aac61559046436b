"""The orders of the fields that the program supports.

A channel takes symbols from an alphabet of p. A symbol of a code over GF(q), with q = p^m, is sent as m such *digits*.
"""

from numbers import Integral

from search_spaces.errors import InputError

MAX_PRIME, MAX_ORDER = 251, 256
PRIMES = tuple(n for n in range(2, MAX_PRIME + 1) if all(n % d for d in range(2, n)))
CHARACTERISTICS = {p**m: p for p in PRIMES for m in range(1, MAX_ORDER.bit_length()) if p**m <= MAX_ORDER}
"""For each order, the prime of which it is a power."""


def check_prime(p: object) -> int:
    """Return `p` as an int if Z_p is supported.

    >>> check_prime(7)
    7
    """
    if not isinstance(p, Integral) or int(p) not in PRIMES:
        prime = CHARACTERISTICS.get(int(p)) if isinstance(p, Integral) else None
        hint = f"; for a code over GF({p}), give --p {prime} --q {p}" if prime else ""
        raise InputError(f"p must be a prime from 2 to {MAX_PRIME}, not {p!r}{hint}")
    return int(p)


def check_order(order: object, name: str = "p") -> int:
    if not isinstance(order, Integral) or int(order) not in CHARACTERISTICS:
        raise InputError(f"{name} must be a prime, or a prime's power, from 2 to {MAX_ORDER}, not {order!r}")
    return int(order)


def powers_of(p: int) -> list[int]:
    return [p**m for m in range(1, MAX_ORDER.bit_length()) if p**m <= MAX_ORDER]


def digits_of(p: int, q: int | None) -> int:
    """The digits in a symbol. With no `q`, the field is the alphabet.

    >>> digits_of(2, 64), digits_of(4, 64), digits_of(7, None)
    (6, 3, 1)
    """
    if q is not None and check_order(q, "q") not in powers_of(p):
        raise InputError(f"q must be a power of p = {p}, which is one of {', '.join(map(str, powers_of(p)))}, not {q}")
    return powers_of(p).index(q or p) + 1


def field_name(q: int) -> str:
    return f"Z_{q}" if q in PRIMES else f"GF({q})"


def field_text(p: int, q: int) -> str:
    """
    >>> field_text(7, 7), field_text(2, 64)
    ('Z_7', 'GF(64) (6 digits of base 2 a symbol)')
    """
    return field_name(q) + f" ({digits_of(p, q)} digits of base {p} a symbol)" * (q > p)
