"""The prime fields that the program supports."""

from numbers import Integral

from search_spaces.errors import InputError

MAX_PRIME = 251
PRIMES = tuple(n for n in range(2, MAX_PRIME + 1) if all(n % d for d in range(2, n)))


def check_prime(p: object) -> int:
    """Return `p` as an int if Z_p is supported.

    >>> check_prime(7)
    7
    """
    if not isinstance(p, Integral) or int(p) not in PRIMES:
        raise InputError(f"p must be a prime from 2 to {MAX_PRIME}, not {p!r}")
    return int(p)
