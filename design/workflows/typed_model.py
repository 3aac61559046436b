"""A pydantic model whose fields take what a user may type for the flag of the same name."""

from typing import Any

from pydantic import BaseModel, ValidationInfo, field_validator

from design.text.values import typed_value


class TypedModel(BaseModel):
    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        return typed_value(name, cls.model_fields[name].annotation, value)
