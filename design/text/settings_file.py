"""TOML study files, with the slips of hand-written ones put right or explained."""

import difflib
import json
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from design.text.decoding import decode_text, is_legacy, quoted, read_bytes
from search_spaces.errors import InputError

MAX_SETTINGS_BYTES = 1 << 18
MAX_REPAIRS = 100

_QUOTES = str.maketrans(dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"') | dict.fromkeys("\u2018\u2019", "'"))
_UNQUOTED = re.compile(r"(\s*[\w.-]+\s*=)([^\"'#={]+|[^\"'#=]*\\[^\"'#=]+)(?:#.*)?")


def read_settings(path: str | Path) -> dict[str, Any]:
    """The keys of a TOML file. A value that lacks its quotes, such as `1/2`, comes back as a string."""
    data = read_bytes(path, MAX_SETTINGS_BYTES)
    try:
        settings = _parse(decode_text(data))
    except InputError as error:
        hint = " (the file is also not UTF-8; save it as UTF-8)" if is_legacy(data) else ""
        raise InputError(f"{path}: {error}{hint}") from None
    if is_legacy(data):
        for key, value in settings.items():
            if not f"{key}{value}".isascii():
                raise InputError(
                    f"{path}: the file is not UTF-8, so the letters of {quoted(key)} = {quoted(value)} "
                    "are uncertain; save it as UTF-8"
                )
    return settings


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most probably misspells.

    >>> nearest("Trails", ["trials", "timeout"]), nearest("colour", ["trials"])
    ('trials', None)
    """
    by_key = {choice.lower().replace("-", "_"): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower().replace("-", "_"), by_key, n=1, cutoff=0.6)
    return by_key[matches[0]] if matches else None


def _parse(text: str) -> dict[str, Any]:
    """Only lines that TOML rejects are touched, so a valid file keeps its meaning."""
    original = text.split("\n")
    lines = original.copy()
    for _ in range(MAX_REPAIRS):
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            cause, _at, place = str(error).partition(" (at ")
        except (ValueError, RecursionError):
            raise InputError("a value is nested too deeply or has too many digits") from None
        found = re.match("line ([0-9]+)", place)
        if not found:
            raise InputError(f"a quote or a bracket is still open at the end of the file ({cause.lower()})")
        index = min(int(found[1]), len(lines)) - 1
        repaired = _repair(lines[index])
        if repaired == lines[index]:
            shown = original[index].strip()
            raise InputError(f"line {index + 1}: cannot read {quoted(shown)}: {_advice(shown, cause)}")
        lines[index] = repaired
    raise InputError(f"more than {MAX_REPAIRS} lines are not valid TOML; put text values in quotes")


def _repair(line: str) -> str:
    if line.startswith("```"):
        return ""
    if (straight := line.translate(_QUOTES)) != line:
        return straight
    match = _UNQUOTED.fullmatch(line)
    value = match[2].strip().removesuffix(";") if match else ""
    if not match or not value or value.count("[") != value.count("]"):
        return line
    if value.lower() in ("true", "false"):
        return f"{match[1]} {value.lower()}"
    if re.fullmatch(r"\[[A-Za-z_, -]+\]", value):
        return f"{match[1]} {json.dumps(re.findall('[A-Za-z_-]+', value))}"
    return f"{match[1]} {json.dumps(value, ensure_ascii=False)}"


def _advice(line: str, cause: str) -> str:
    if "overwrite" in cause or "twice" in cause:
        return "the key is given twice; keep one"
    if "\\" in line:
        return "put a value with backslashes in single quotes"
    if "Expected '='" in cause:
        return "write key = value, and begin comments with #"
    return f'{cause[0].lower()}{cause[1:]}; close all brackets and put text in quotes, as in rate = "1/2"'
