"""A study's settings: one model behind flags, TOML files, HTTP requests and Python."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from design.text.numbers import parse_integers, parse_number, parse_primes, parse_rate, parse_rates
from design.text.points import parse_point
from design.text.settings_file import nearest, read_settings
from design.text.vectors import parse_vector, read_vector
from design.workflows.channels import channel_named
from design.workflows.typed_model import TypedModel
from search_spaces.errors import InputError
from search_spaces.field import check_prime
from search_spaces.protograph import MAX_CHECKS, MAX_EDGES, MAX_ENTRY

CHANNEL_OPTIONS = ("h", "noise", "choose", "a", "pmf", "gamma", "users", "power_allocation")
MAY_CHANGE = ("name", "trials", "timeout", "validation")
"""What a resumed study may set anew."""

DEFAULT_TRIALS = 48


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) or getattr(value, "ndim", False) else [value]


def _integers(name: str) -> BeforeValidator:
    def convert(value: Any) -> list[Any]:
        return [n for item in _listed(value) for n in (parse_integers(item, name) if isinstance(item, str) else [item])]

    return BeforeValidator(convert)


def _primes(value: Any) -> list[int]:
    primes = [p for item in _listed(value) for p in (parse_primes(item) if isinstance(item, str) else [item])]
    return sorted(set(map(check_prime, primes)))


def _rates(value: Any) -> list[str]:
    rates = {
        rate for item in _listed(value) for rate in (parse_rates(item) if isinstance(item, str) else [parse_rate(item)])
    }
    return [str(rate) for rate in sorted(rates)]


def _words(value: Any) -> list[Any]:
    words = [word for item in _listed(value) for word in str(item).lower().replace(",", " ").split()]
    return sorted(set(words))


def _vector(name: str) -> BeforeValidator:
    def convert(value: Any) -> list[Any]:
        if isinstance(value, str):
            return parse_vector(value, name)
        return [parse_number(item, name) if isinstance(item, str) else item for item in _listed(value)]

    return BeforeValidator(convert)


def _starts(value: Any) -> list[Any]:
    items = _listed(value)
    one_matrix = (
        bool(items) and isinstance(items[0], list | tuple) and not any(isinstance(x, list | tuple) for x in items[0])
    )
    return [items] if one_matrix else items


Rates = Annotated[list[str], BeforeValidator(_rates), Field(max_length=32)]
Degree = Annotated[int, Field(ge=2, le=MAX_EDGES)]


class StudySettings(TypedModel):
    """A list may also be one value, or text such as "5,7". None takes the default that the manual gives."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, validate_by_name=True)

    name: Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]*$")] | None = None
    p: Annotated[list[int], BeforeValidator(_primes), Field(min_length=1)] | None = None
    rate: Annotated[Rates, Field(min_length=1)] | None = None
    family: Annotated[list[str], BeforeValidator(_words), Field(min_length=1, max_length=16)] | None = None
    checks: (
        Annotated[
            list[Annotated[int, Field(ge=1, le=MAX_CHECKS)]],
            _integers("checks"),
            Field(min_length=1, max_length=64),
        ]
        | None
    ) = None
    max_checks: Annotated[int, Field(ge=1, le=MAX_CHECKS)] | None = None

    channel: str | None = None
    h: Annotated[list[float], _vector("h")] | None = None
    noise: str | None = None
    choose: str | None = None
    a: Annotated[list[int], _vector("a")] | None = None
    pmf: Annotated[list[float], _vector("pmf")] | None = None
    gamma: float | None = None
    users: int | None = None
    power_allocation: bool | None = None

    objective: Literal["gap", "bits", "pareto"] | None = None
    at: float | None = None
    merged_rates: Rates = Field([])
    length: Annotated[int, Field(ge=2, le=1_000_000)] | None = None
    target_fer: Annotated[float, Field(ge=1e-7, le=0.5)] | None = None

    max_entry: Annotated[int, Field(ge=1, le=MAX_ENTRY)] | None = None
    max_column_degree: Degree | None = None
    max_check_degree: Degree | None = None
    max_edges: Annotated[float, Field(gt=0, le=MAX_EDGES)] | None = None
    iterations: Annotated[int, Field(ge=1, le=10_000)] | None = None
    stability_margin: Annotated[float, Field(ge=0, lt=1)] | None = None

    start: Annotated[list[Any], BeforeValidator(_starts), Field(max_length=64)] = Field([])
    sampler: Literal["structure", "tpe", "random", "nsga2"] = "structure"
    trials: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    timeout: Annotated[float, Field(gt=0, le=1e8)] | None = None
    effort: Annotated[float, Field(ge=0, le=1000)] = 1.0
    batch: Annotated[int, Field(ge=1, le=4096)] = 16
    finalists: Annotated[int, Field(ge=1, le=64)] | None = None
    precision: Annotated[float, Field(ge=0.0002, le=0.05)] | None = None
    validation: bool = Field(True, alias="validate")
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0

    @model_validator(mode="before")
    @classmethod
    def _at_in_its_unit(cls, values: Any) -> Any:
        """A start or a stored study may bring the channel, and then either unit passes."""
        if not isinstance(values, dict) or not isinstance(values.get("at"), str):
            return values
        kind = values.get("channel") or ("pmf" if values.get("pmf") else None)
        is_open = kind is None and bool(values.get("start") or values.get("name"))
        decibels = None if is_open else channel_named(kind or "qcof").in_decibels
        return values | {"at": parse_point(values["at"], "at", decibels)}

    def given(self) -> dict[str, Any]:
        """The settings that were stated rather than defaulted."""
        return {name: getattr(self, name) for name in self.model_fields_set if getattr(self, name) is not None}


class SettingError(InputError):
    """Bad input that belongs to one setting."""

    def __init__(self, setting: str, message: str) -> None:
        super().__init__(message)
        self.setting = setting


def parse_settings(values: Mapping[str, Any]) -> StudySettings:
    """Validate settings, with one clear line for the first that is wrong. None stands for not given."""
    renamed = {str(key).replace("-", "_").lower(): value for key, value in values.items() if value is not None}
    try:
        return StudySettings.model_validate(renamed)
    except ValidationError as failure:
        error = failure.errors()[0]
    key = str(error["loc"][0]) if error["loc"] else "at"
    if error["type"] == "extra_forbidden":
        guess = nearest(key, [field.alias or name for name, field in StudySettings.model_fields.items()])
        raise SettingError(key, f"{key[:60]!r} is not a setting" + (f": did you mean {guess!r}?" if guess else ""))
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        raise SettingError(key, str(cause))
    rule = "must have no control characters" if error["type"] == "string_pattern_mismatch" else error["msg"]
    rule = rule.split(" ", 1)[1].replace("should", "must") if rule[0].isupper() else rule
    raise SettingError(
        key, f"{key} {rule.split(', unable')[0].split(' after validation')[0]}, not {str(error['input'])[:60]!r}"
    )


def read_study_file(path: str | Path) -> dict[str, Any]:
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

    for name in ("h", "pmf"):
        if isinstance(values.get(name), str):
            values[name] = read_vector(beside(values[name]), name)
    if "start" in values:
        values["start"] = [beside(item) for item in _starts(values["start"])]
    return values
