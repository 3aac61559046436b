"""Declaring a setting once. Its flag, its key in files and requests, its form field and its manual entry follow."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from design.text.settings_file import nearest
from design.text.values import typed_value
from search_spaces.errors import InputError


class SettingError(InputError):
    """Bad input that belongs to one setting."""

    def __init__(self, setting: str, message: str) -> None:
        super().__init__(message)
        self.setting = setting


class TypedModel(BaseModel):
    """A model whose fields take what a user may type for the flag of the same name."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, validate_by_name=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        return typed_value(name, cls.model_fields[name].annotation, value)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Validate, with one clear line for the first value that is wrong. None stands for not given."""
        renamed = {str(key).replace("-", "_").lower(): value for key, value in values.items() if value is not None}
        try:
            return cls.model_validate(renamed)
        except ValidationError as failure:
            raise cls._explained(failure.errors()[0]) from None

    @classmethod
    def _explained(cls, error: Mapping[str, Any]) -> SettingError:
        cause = error.get("ctx", {}).get("error")
        key = (
            str(error["loc"][0]) if error["loc"] else str(cause).partition(" ")[0]
        )  # a message starts with its subject
        if isinstance(cause, InputError):
            return SettingError(key, str(cause))
        if error["type"] == "extra_forbidden":
            guess = nearest(key, [field.alias or name for name, field in cls.model_fields.items()])
            return SettingError(key, f"{key[:60]!r} is not a setting" + (f": did you mean {guess!r}?" if guess else ""))
        return SettingError(key, f"{key} must {broken_rule(error)}, not {str(error['input'])[:60]!r}")

    def given(self) -> dict[str, Any]:
        """The settings that were stated rather than defaulted."""
        return self.model_dump(exclude_unset=True, exclude_none=True)


class Settings(TypedModel):
    """Each field comes from `setting`, and has its help as its docstring."""

    model_config = ConfigDict(use_attribute_docstrings=True)


def broken_rule(error: Mapping[str, Any]) -> str:
    """Pydantic's complaint as words that follow "must"."""
    if error["type"] == "string_pattern_mismatch":
        return "have no control characters"
    rule = re.match(r"\w+ should (.*?)(?:, unable.*| after validation.*)?$", error["msg"])
    return rule[1] if rule else f"be valid ({error['msg']})"


def listed(value: Any) -> list[Any]:
    """A list, from a sequence or from one value."""
    return list(value) if isinstance(value, list | tuple) or getattr(value, "ndim", False) else [value]


def listed_codes(value: Any) -> list[Any]:
    """As `listed`, but a list of rows is one base matrix."""
    items = listed(value)
    is_row = bool(items) and isinstance(items[0], list | tuple)
    return [items] if is_row and not any(isinstance(entry, list | tuple) for entry in items[0]) else items


def setting(label: str, *, default: Any = None, usual: str = "", typed_as: str = "", **more: Any) -> Any:
    """A field of `Settings`. `usual` spells a default that is worked out later; `typed_as` shows a flag's form."""
    extra: dict[str, Any] = {"x-default": usual or spelled(default), "x-typed-as": typed_as}
    return Field(default, title=label, json_schema_extra=extra, **more)


def spelled(value: Any) -> str:
    """A default or a limit, for users."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return "2^63" if value == 2**63 else f"{value:,.10g}"
    return str(value or "")


@dataclass(frozen=True)
class Described:
    """A setting as front ends and the manual need it. `schema` is the JSON schema of a value."""

    name: str
    label: str
    help: str
    usual: str
    typed_as: str
    schema: dict[str, Any]

    @property
    def choices(self) -> list[str]:
        return self.schema.get("enum", [])

    @property
    def is_switch(self) -> bool:
        return self.schema["type"] == "boolean"


@cache
def described(model: type[TypedModel]) -> dict[str, Described]:
    return {
        name: Described(
            name=name,
            label=field["title"],
            help=field["description"],
            usual=field["x-default"],
            typed_as=field["x-typed-as"],
            schema=field.get("anyOf", [field])[0],
        )
        for name, field in model.model_json_schema()["properties"].items()
    }
