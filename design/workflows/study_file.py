"""A study's settings from a TOML file."""

from pathlib import Path
from typing import Any

from design.runtime.progress import SILENT, Progress
from design.text.settings import listed_codes
from design.text.settings_file import read_settings
from design.workflows.channel_settings import with_vectors_read
from search_spaces.errors import InputError


def read_study_file(path: str | Path, progress: Progress = SILENT) -> dict[str, Any]:
    """A TOML file's settings. Tables only group keys; files that it names are relative to it."""
    values: dict[str, Any] = {}
    for key, value in read_settings(path).items():
        for name, item in value.items() if isinstance(value, dict) else [(key, value)]:
            name = (
                "channel"
                if (key, name) in (("channel", "kind"), ("channel", "name"))
                else name.replace("-", "_").lower()
            )
            if name in values:
                raise InputError(f"{name} must be set once in {path}, not twice")
            values[name] = item

    def beside(text: Any) -> Any:
        near = Path(path).parent / text if isinstance(text, str) and len(text) < 200 and "\0" not in text else None
        return str(near) if near and near.is_file() else text

    def placed(code: Any) -> Any:
        return (
            code | {"source": beside(code["source"])} if isinstance(code, dict) and "source" in code else beside(code)
        )

    for key in values.keys() & {"start", "rival", "codes"}:
        values[key] = list(map(placed, listed_codes(values[key])))
    return with_vectors_read(values, beside, progress.note)
