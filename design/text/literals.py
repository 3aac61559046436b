"""Matrices written in MATLAB, NumPy or LaTeX syntax."""

import re

from design.text.decoding import quoted
from search_spaces.errors import InputError

CONTINUATION = re.compile(r"([^\s.])[ \t]*\.\.\.[ \t]*\n")
"""MATLAB's dots at the end of a line. On a line of their own they stand for rows that NumPy has left out."""

_COMMENT = re.compile(r"(?:#(?![,;\t]|[A-Z/0]+[!?]|N/A)|//|(?<![0-9\\])%(?![,;\t)\]])|%(?= *[A-Za-z])).*")
_ENVIRONMENT = re.compile(r"\\begin\{(array|tabular|[a-zA-Z]{0,5}matrix\*?)\}")
_OPENING = re.compile(r"\[\s*(?:[-+0-9.\[(\\\u221a\]\"']|sqrt|np\.|numpy\.|math\.|pi\b)")
_BEFORE = re.compile(r"(?:[^=]*[=:])?\s*(?:[A-Za-z_][\w.]*\(\s*)*(?:\$|\\left)*")
_AFTER = re.compile(r"(?P<transposed>\.?'|\)?\.T)?(?:,\s*dtype=[\w.'\"]+)?[\s);,.$]*")


def without_comments(text: str) -> str:
    """Drop `#`, `%` and `//` comments. Line numbers stay, and so does the sign in `50%` or `50 %`."""
    text = re.sub(r"(?m)(?<=[0-9]) %(?=[,;\t\"]|$)", "%", text)
    return _COMMENT.sub("", re.sub(r"(?m)^ *%.*", "", text))


def literal_rows(text: str, name: str) -> list[list[str]] | None:
    r"""The cells of a bracketed or LaTeX matrix, or None if the text is neither.

    >>> literal_rows("B = [3 1; 2 1];", "base")
    [['3', '1'], ['2', '1']]
    >>> literal_rows(r"\begin{bmatrix} 4 & 2 \end{bmatrix}", "base")
    [['4', '2']]
    """
    if _ENVIRONMENT.search(text):
        return _latex_rows(text, name)
    text = CONTINUATION.sub(r"\1 ", text)
    text = re.sub(r"\\left(?=[\[(])|\\right(?=[\])])|\$", "", text).strip()
    if "\\" not in text:
        text = text.replace("{", "[").replace("}", "]")
    if "[" not in text and (match := re.fullmatch(r"(?:\w+ *= *)?c?\((.*)\)[;.]?", text, re.DOTALL)):
        inner = re.sub(r"(?<![\w\u221a])\(([^(),]*,[^()]*)\)", r"[\1]", match[1])
        text = f"[{inner}]" if "," in inner else text
    opening = _OPENING.search(text)
    if not opening:
        return None
    start, end = opening.start(), text.rfind("]")
    if end < start or text.count("[", start) != text.count("]", start):
        raise InputError(f"{name} must close every bracket that it opens, not {quoted(text[start:])}")
    *above, before = text[:start].split("\n")
    after = _AFTER.fullmatch(text[end + 1 :])
    numbers_above = any(re.fullmatch(r"[-0-9.,;\s]+", line) and line.strip() for line in above)
    if not after or numbers_above or len(before) > 200 or not _BEFORE.fullmatch(before):
        extra = text[:start] if after else text[end + 1 :]
        raise InputError(f"{name} must be one list in brackets, without {quoted(extra.strip())}")
    rows = _bracket_rows(text[start + 1 : end], name)
    return _transposed(rows, name) if after["transposed"] else rows


def split_words(line: str) -> list[str]:
    """Split at spaces, except those within an expression.

    >>> split_words("1 3 / 4 - 1 -sqrt 2")
    ['1', '3/4-1', '-sqrt2']
    """
    line = re.sub(r" ?([*/^]) ?", r"\1", " ".join(line.split()))
    line = re.sub(r"(?:^| )([-+]) ", r"\1", line)
    line = re.sub(r"(?<=sqrt) |(?<=[\u221a({]) | (?=[)}])", "", line)
    return line.split()


def _cells(row: str) -> list[str]:
    row = re.sub(r"\\[,;! ]|[\"']", " ", row).strip(" \t\n").removesuffix(",")
    return [word for cell in re.split(r",(?!\})|&", row) for word in split_words(cell) or [""]]


def _bracket_rows(body: str, name: str) -> list[list[str]]:
    if "[" not in body:
        # Python and NumPy wrap one long list after a comma or before an indent; MATLAB starts a row.
        wrapped = ";" not in body and re.search(r",[ \t]*\n", body)
        rows = [body] if wrapped else re.split(r"(?<!\\);|\n|\\\\", body)
        return [_cells(row) for row in rows if row.strip()]
    inner = r"\[([^\[\]]*)\]"
    if re.sub(inner, "", body).strip(",; \t\n"):
        raise InputError(f"{name} must be one list of numbers or one list of rows, not {quoted(f'[{body}]')}")
    return [_cells(row) for row in re.findall(inner, body)]


def _latex_rows(text: str, name: str) -> list[list[str]]:
    first, *others = _ENVIRONMENT.finditer(text)
    if others:
        raise InputError(f"{name} must hold one LaTeX matrix, not {len(others) + 1}")
    body, closed, after = text[first.end() :].partition(rf"\end{{{first[1]}}}")
    if not closed:
        raise InputError(rf"{name} must close its LaTeX matrix with \end{{{first[1]}}}")
    if first[1] in ("array", "tabular"):
        body = re.sub(r"^\s*(?:\[\w\])?\{(?:[^{}]|\{[^{}]*\})*\}", "", body)
    body = re.sub(r"\\(?:hline|toprule|midrule|bottomrule)|\$|^\[[lcr]\]", "", body)
    body = re.sub(r"\\(?:mathbf|textbf|mathrm|text|bm)\{([^{}]*)\}", r"\1", body)
    lines = re.split(r"\\\\(?:\[[^\]]{1,12}\])?|\\cr\b", body)
    rows = [[cell.strip() for cell in line.split("&")] for line in lines if line.strip()]
    transposed = re.match(r"\s*(?:\\right[\])])?\^\{?(?:\\\w+[{ ])?(?:T|\\top|\\intercal)", after)
    return _transposed(rows, name) if transposed else rows


def _transposed(rows: list[list[str]], name: str) -> list[list[str]]:
    if len(set(map(len, rows))) > 1:
        raise InputError(f"{name} rows must be equally long, not of {quoted(list(map(len, rows)))} entries")
    return [list(column) for column in zip(*rows, strict=True)]
