"""Messages that were written for the command line, as the service gives them."""

import re
from collections.abc import Collection

_QUOTED = r"(?<!\w)'[^']*'|" + r'"[^"]*"'
_FLAG = re.compile(rf"{_QUOTED}|(?<![\w-])--(no-)?([a-z][a-z0-9-]*)")
_ASIDE = re.compile(rf"{_QUOTED}| \([^()]*\)")
_CLAUSE = re.compile(rf"(?:^|[;:] )(?:{_QUOTED}|(?![;:] ).)*", re.DOTALL)


def without_flags(message: str, keys: Collection[str] = ()) -> str:
    """A flag that is among a request's `keys` becomes that key. A remark or clause about any other is left out.

    >>> without_flags("it is taken as binary (--p sets another); say which with --no-transpose", ["transpose"])
    'it is taken as binary; say which with `transpose` false'
    >>> without_flags("the name '--x; y' is taken: give --force")
    "the name '--x; y' is taken"
    """

    def is_foreign(text: str) -> bool:
        return any(flag[2] and flag[2].replace("-", "_") not in keys for flag in _FLAG.finditer(text))

    def as_key(flag: re.Match[str]) -> str:
        return f"`{flag[2].replace('-', '_')}`{' false' * bool(flag[1])}" if flag[2] else flag[0]

    first, *rest = _CLAUSE.findall(_ASIDE.sub(lambda aside: "" if is_foreign(aside[0]) else aside[0], message))
    return _FLAG.sub(as_key, first + "".join(clause for clause in rest if not is_foreign(clause)))
