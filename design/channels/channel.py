"""What every channel declares, and what it provides at each value of its one parameter."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import MISSING, Field, dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, get_args, get_origin, get_type_hints

from design.channels.gains import spelled
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.channels.law import Law
    from design.channels.relays.draws import BlockFading


def option(label: str, help: str, *, default: Any = MISSING, usual: str = "", stored_as: str = "") -> Any:
    """A field of a channel. Its flag, its setting, its form field and its row in the manual follow from this.

    `usual` spells the default for users. `stored_as` is the key in the channel's JSON, if not the field's name.
    """
    return field(default=default, metadata={"label": label, "help": help, "usual": usual, "stored_as": stored_as})


def _listed(value: Any) -> Any:
    if isinstance(value, complex):
        return spelled(value)
    return list(map(_listed, value)) if isinstance(value, tuple) else value


@dataclass(frozen=True)
class Channel(ABC):
    """A subclass's fields that come from `option` are its options, and its docstring describes it in the manual."""

    kind: ClassVar[str]
    title: ClassVar[str]
    parameter: ClassVar[str]
    """The parameter's name and unit, as on the axis of a plot."""
    in_decibels: ClassVar[bool] = False
    is_noisier_upwards: ClassVar[bool] = False
    """Whether a larger parameter means more noise."""
    is_bell_shaped: ClassVar[bool] = False
    """Whether the noise is near Gaussian. A design needs about the same capacity on all such channels."""
    fades: ClassVar[bool] = False
    """Whether each frame has its own law. Then `law` only stands in for them, and frames follow `frame_law`."""
    usual_at: ClassVar[float | None] = None
    """The parameter to use where none is given, if one is natural."""
    only_prime: ClassVar[int | None] = None
    """For a name that settles the field."""
    takes_any_field: ClassVar[bool] = False
    """Whether p may be a prime's power too. The noise of the others is added mod p."""
    scan_step: ClassVar[float | None] = None
    """For a channel with several regimes, the step at which to look for a change."""

    def __post_init__(self) -> None:
        for name, kind in self.option_types().items():
            if get_origin(kind) is Literal and (value := getattr(self, name)) not in get_args(kind):
                raise InputError(f"{name} must be {' or '.join(get_args(kind))}, not {value!r}")

    @classmethod
    def options(cls) -> list[Field[Any]]:
        return [each for each in fields(cls) if each.metadata]

    @classmethod
    def option_types(cls) -> dict[str, Any]:
        hints = get_type_hints(cls)
        return {each.name: hints[each.name] for each in cls.options()}

    @abstractmethod
    def span(self, p: int) -> tuple[float, float]:
        """The parameter's values with the most noise and with the least. A field that does not fit is refused."""

    @abstractmethod
    def law(self, p: int, at: float) -> Law:
        """The channel at a value within the span."""

    def frame_law(self, p: int, at: float) -> Law | BlockFading:
        """What simulated frames meet."""
        return self.law(p, at)

    def refuse_fading(self, purpose: str, instead: str) -> None:
        if self.fades:
            raise InputError(f"fading must be left out {purpose}: {instead}")

    @property
    def usual_prime(self) -> int:
        """The field to use where none is given."""
        return self.only_prime or 7

    @property
    def axis(self) -> str:
        """`parameter`, as the options make it."""
        return self.parameter

    @property
    def counts_rate(self) -> bool:
        """Whether the parameter is for each information bit. Its values then mean something only after `for_code`."""
        return False

    def for_code(self, p: int, bits: float) -> Self:
        """The channel as a code of so many bits a sent symbol meets it, in its one spelling for this field."""
        return self

    def needs_coset(self, p: int) -> bool:
        """Whether it is not symmetric, so that users must add a known random symbol to each one that they send."""
        return False

    def regime(self, p: int, at: float) -> Hashable:
        """The receiver's discrete choice. While it stays the same, the channel improves smoothly."""
        return None

    def details(self, p: int, at: float) -> dict[str, Any]:
        """What else a user wants to know at this point, for JSON."""
        return {}

    def capacity(self, p: int, at: float) -> float:
        return self.law(p, at).capacity

    def check_parameter(self, p: int, at: float) -> float:
        low, high = sorted(self.span(p))
        if not low <= at <= high:
            raise InputError(f"at must be from {low:g} to {high:g} ({self.axis}), not {at:g}")
        return float(at) + 0.0

    def settings(self) -> dict[str, Any]:
        """The channel as a study's settings: its name under `channel`, and the options that are not None."""
        options = {each.name: value for each in self.options() if (value := getattr(self, each.name)) is not None}
        return {"channel": self.kind} | {name: _listed(value) for name, value in options.items()}

    def spec(self) -> dict[str, Any]:
        """The channel as JSON. It goes into ids, so an option added later must default to None."""
        keys = {"channel": "kind"} | {each.name: each.metadata["stored_as"] or each.name for each in self.options()}
        return {keys[name]: value for name, value in self.settings().items()}
