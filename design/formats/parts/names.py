"""What the names of variables and sheets, and the remarks in a text, say about a table."""

import re

from design.text.decoding import quoted
from design.text.numbers import parse_columns
from search_spaces.errors import InputError

CIRCULANT_NAME = re.compile(
    r"(?i)z_?c?|circulant(?:[ _]?size)?|(?:sub)?block[ _]?size|(?:lifting|expansion)[ _]?(?:size|factor)"
)

_MEANING_OF_NAME = {
    "shifts": re.compile(r"(?i).*(?:shift|exponent).*"),
    "base": re.compile(r"(?i)b|h_?bm?|bg_?[0-9]?|.*(?:base|proto).*"),
    "matrix": re.compile(r"(?i)h(?:_?(?:mat|matrix|full|dense|sparse))?|pcm|(?:parity|check)[\w -]*"),
}
_CIRCULANT = rf"\b(?:{CIRCULANT_NAME.pattern.removeprefix('(?i)')}) ?[:=] ?([0-9]{{1,7}})\b(?![.,][0-9])"
_COLUMNS = r"([0-9](?:[-0-9:,; \t]|\.\.|and)*)"
_KIND = r"(?:[ _]?(?:block )?(?:blocks?|columns?|cols?|(?:variable )?nodes?|bits|positions?))?"
_PUNCTURING = (
    re.compile(rf"(?i)punctur\w*{_KIND}(?:,? \(?(?:counting )?from 1\)?)?[ \t]*[:=,;]?[ \t]*[\[(]?{_COLUMNS}[\])]?"),
    re.compile(rf"(?i)(?:columns?|nodes?) {_COLUMNS}(?:is |are )?punctured"),
)
_NO_PUNCTURING = re.compile(r"(?i)(?:un|non-?|no |not |without )punctur|punctur[\w ]*[:=] *(?:none|no\b|\[\]|-?\s*$)")
_SCRIPT_LINE = re.compile(
    r"(?m)^[ \t]*(?:function [^\n]*|end|[\w.]+ ?= ?(?:[0-9/]+|ldpc(?:QuasiCyclicMatrix|\w\wcoderConfig)\([\w., ]*\));)"
    r"(?=[ \t]*(?:%|$))"
)
_PUNCTURING_LINE = re.compile(r"(?im)^[^\n]{0,200}?punctur[^\n]*")


def meaning_of_name(name: str) -> str | None:
    """`base`, `matrix` or `shifts`, if the name says so.

    >>> [meaning_of_name(name) for name in ("H", "Hb", "shifts", "P")]
    ['matrix', 'base', 'shifts', None]
    """
    return next((meaning for meaning, pattern in _MEANING_OF_NAME.items() if pattern.fullmatch(name)), None)


def variable_name(text: str) -> str:
    """The name that a text without comments assigns its table to."""
    match = re.search(r"(\w{1,60})\}? ?=\s*(?:[\[{(\\$]|np\.|numpy\.|array|-?[0-9]+[ \t,]+-?[0-9])", text)
    return match[1] if match else ""


def stated_circulant(text: str) -> int | None:
    """The size that a remark or an assignment such as `Z = 16` gives, if they give just one."""
    sizes = set(re.findall(_CIRCULANT, text, re.IGNORECASE))
    return int(sizes.pop()) if len(sizes) == 1 else None


def stated_puncturing(text: str) -> list[int] | None:
    """The columns, from 0, that remarks call punctured. A remark on puncturing that lists none is refused.

    >>> stated_puncturing("# punctured: 5, 7"), stated_puncturing("% column 2 is punctured")
    ([4, 6], [1])
    """
    lines = [line for line in _PUNCTURING_LINE.findall(text) if not _NO_PUNCTURING.search(line)]
    listed = [
        match[1]
        for line in lines
        for pattern in _PUNCTURING
        if (match := pattern.search(line)) and re.fullmatch(r"[\s.;,\"]*", line[match.end() :])
    ]
    if lines and not listed:
        raise InputError(
            f"the remark {quoted(lines[0].strip())} must list the punctured columns, as in '# punctured: 5'; "
            "or give them with --puncture, which also takes none"
        )
    unit = "blocks:" if any("block" in line.lower() for line in lines) else ""
    return parse_columns(unit + " ".join(listed).replace("and", " ").replace("\t", " ")) if listed else None


def without_statements(text: str) -> str:
    """Less the lines that state the circulant size or puncturing, and those of a script that leave its table as it is.

    The other lines keep their numbers.
    """
    text = re.sub(rf"(?im)^[ \t]*(?:\w+\.)?{_CIRCULANT}[ \t;,]*", "", text)
    text = _SCRIPT_LINE.sub("", text) if "[" in text else text
    return re.sub(r"(?im)^[^\n\[{]{0,80}punctur[^\n]*", "", text)
