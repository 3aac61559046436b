"""JSON as people paste it."""

import json
import re
from typing import Any

from search_spaces.errors import InputError

_NOT_JSON = re.compile(r"(?m)^[ \t]*(?://|#|```).*")


def is_json_object(text: str) -> bool:
    return bool(re.match(r"\s*\{\s*[\"'\u201c}a-zA-Z/]", _NOT_JSON.sub("", text)))


def load_json(text: str) -> Any:
    """Parse JSON, less any comment lines and code fences."""
    if "//" in text or "#" in text or "```" in text:
        text = _NOT_JSON.sub("", text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = "it ends early" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None
