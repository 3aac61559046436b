"""The keys and types that a dump must have, and what Optuna must be able to read back.

The values of our own records are checked where they become rows, as those from any other source are.
"""

import json
import math
import reprlib
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal, Self, get_type_hints

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    create_model,
    model_validator,
)

from results_db.records import FIRST_DECODER, CountRecord, EvaluationRecord, MatrixRecord, StudyRecord
from results_db.transfer.dump_writing import FORMAT, VERSION, Document
from results_db.values import mapping, refusal, timestamp, whole
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_COLUMNS


def _as_tuple(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


Key = Annotated[str, Field(max_length=512, pattern=r"^[^\x00]*$")]
Number = Annotated[float, Field(ge=-math.inf)]
Time = Annotated[str, Field(min_length=1), AfterValidator(partial(timestamp, "time"))]
Attributes = Annotated[dict[Key, Any], AfterValidator(partial(mapping, "attributes"))]
Report = Annotated[tuple[Annotated[int, Field(ge=0, lt=2**31)], float], BeforeValidator(_as_tuple)]

_LACKING_IN_VERSION_1: dict[str, dict[str, Any]] = {
    "designs": {"other_names": []},
    "counts": {"decoder": FIRST_DECODER, "weights": None},
}


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


def _like(record: type, **changes: Any) -> Any:
    """The fields of a record, all required. A change gives a field another type, or None to leave it out."""
    fields: dict[str, Any] = {name: (kind, ...) for name, kind in (get_type_hints(record) | changes).items() if kind}
    return create_model(record.__name__, __base__=_Entry, **fields)


class _Trial(_Entry):
    state: Literal["WAITING", "RUNNING", "COMPLETE", "PRUNED", "FAIL"]
    started: Time | None
    completed: Time | None
    values: list[Number]
    intermediate_values: list[Report]
    params: dict[Key, Number]
    distributions: dict[Key, Attributes]
    user_attrs: Attributes
    system_attrs: Attributes

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        from optuna.distributions import json_to_distribution

        if len(dict(self.intermediate_values)) != len(self.intermediate_values):
            raise refusal("intermediate_values", "have each step once", self.intermediate_values)
        for name in self.params | self.distributions:
            try:
                json_to_distribution(json.dumps(self.distributions[name])).to_external_repr(self.params[name])
            except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError):
                given = (self.params.get(name), self.distributions.get(name))
                raise refusal(f"parameter {name!r}", "fit an Optuna distribution", given) from None
        return self


class _History(_Entry):
    directions: list[Literal["MINIMIZE", "MAXIMIZE"]] = Field(min_length=1)
    user_attrs: Attributes
    system_attrs: Attributes
    trials: list[_Trial]

    @model_validator(mode="after")
    def _has_a_value_for_each_direction(self) -> Self:
        for trial in self.trials:
            if len(trial.values) != len(self.directions) and (trial.values or trial.state == "COMPLETE"):
                raise refusal("trial values", f"number {len(self.directions)}, one for each direction", trial.values)
        return self


_Evaluation, _Count, _Matrix = _like(EvaluationRecord), _like(CountRecord), _like(MatrixRecord, data=str)
_StudyRecord = _like(StudyRecord, name=None, origin=str)


class _Design(_Entry):
    id: str
    p: int
    q: int | None = None  # versions 1 and 2 have only prime fields
    base: list[list[int]]
    punctured: list[Annotated[int, Field(ge=1, le=MAX_COLUMNS)]]
    family: str
    channel: dict[str, Any]
    name: str | None
    notes: str
    created: str
    other_names: list[str]
    tags: list[str]
    studies: list[str]
    evaluations: list[_Evaluation] = Field(min_length=1)  # type: ignore[valid-type]


class _Study(_Entry):
    name: str
    record: _StudyRecord | None  # type: ignore[valid-type]
    optuna: _History | None


class _Dump(_Entry):
    format: str
    version: int
    designs: list[_Design]
    matrices: list[_Matrix]  # type: ignore[valid-type]
    counts: list[_Count]  # type: ignore[valid-type]
    studies: list[_Study]


def checked_document(document: Any) -> Document:
    """A decoded dump of any version, in today's form."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'dump must come from zpdesign, but lacks "format": "{FORMAT}"')
    if (version := whole("dump version", document.get("version"), 1)) > VERSION:
        raise InputError(
            f"dump comes from a newer zpdesign (format {version}, where this one reads up to {VERSION}); "
            "upgrade zpdesign"
        )
    for section, lacking in _LACKING_IN_VERSION_1.items():
        if version == 1 and isinstance(entries := document.get(section), list):
            document[section] = [lacking | entry if isinstance(entry, dict) else entry for entry in entries]
    try:
        checked = _Dump.model_validate(document)
    except ValidationError as failure:
        raise InputError(_complaint(min(failure.errors(), key=lambda error: str(error["loc"])))) from None
    for entry, study in zip(document["studies"], checked.studies, strict=True):
        entry["optuna"] = study.optuna and study.optuna.model_dump()  # whole numbers have become floats
    return document


def _complaint(error: Mapping[str, Any]) -> str:
    steps = [f"entry {step + 1}" if isinstance(step, int) else reprlib.repr(step)[1:-1] for step in error["loc"]]
    if error["type"] in ("missing", "extra_forbidden"):
        fault = f" must {'' if error['type'] == 'missing' else 'not '}have the key '{steps.pop()}'"
    elif isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        fault = f": {cause}"
    else:
        fault = f": {error['msg'].replace('Input should', 'it must')}, not {reprlib.repr(error['input'])}"
    return (f"dump's {', '.join(steps)}" if steps else "dump") + fault
