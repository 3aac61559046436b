"""Seeds derived from what a piece of work is, never from where or when it runs."""

import hashlib
import json
from typing import Any

from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError


def digest(*parts: Any) -> str:
    """A hash of JSON values, the same in every release."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def derive_seed(*parts: Any) -> int:
    """A 60-bit seed from JSON values.

    >>> derive_seed(1, "trial", 0) != derive_seed(1, "trial", 1)
    True
    """
    return int(digest(*parts)[:15], 16)


def check_seed(seed: int) -> int:
    check_numbers(seed=seed)
    if not 0 <= seed < 2**63 or seed % 1:
        raise InputError(f"seed must be a whole number from 0 to 2^63 - 1, not {seed}")
    return int(seed)
