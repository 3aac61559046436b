"""A decoder's rule and arithmetic, and what counts as an error, as settings."""

from typing import TYPE_CHECKING, Any, Literal, TypedDict

from design.text.settings import SettingError, Settings, setting
from design.workflows.channel_settings import ChannelOptions
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.codes.decoding.spec import DecoderSpec


class RuleOptions(TypedDict, total=False):
    """The keywords that choose a decoder's rule, spelled out for editors and type checkers."""

    decoder: str | None
    offset: float | None
    scale: float | None
    message_bits: int | None
    sum_bits: int | None
    llr_step: float | None


class SimulationOptions(ChannelOptions, RuleOptions, total=False):
    judge: str | None


class DecoderSettings(Settings):
    decoder: Literal["sum-product", "min-sum"] | None = setting("Decoder", usual="sum-product")
    """The rule of the checks. An option of min-sum alone also selects it."""
    offset: float | None = setting("Offset", usual="0.5, or 0 with a scale")
    """The LLR that min-sum takes off each message."""
    scale: float | None = setting("Scale", usual="1")
    """The factor by which min-sum weakens each message."""
    message_bits: int | None = setting("Bits of a message", usual="floats")
    """The width of min-sum's messages and channel values, which puts it in fixed point."""
    sum_bits: int | None = setting("Bits of a sum", usual="two more")
    """The width of a column's sum in fixed point."""
    llr_step: float | None = setting("LLR step", usual="0.5 at 6 bits")
    """The LLR that one unit of fixed point stands for. The default halves with every second bit."""
    judge: Literal["word", "message"] | None = setting("Errors in the", usual="word")
    """Whether errors count in the whole codeword, or in the message alone, as the standards count them."""

    def spec(self, schedule: str, iterations: int) -> "DecoderSpec":
        from design.codes.decoding.min_sum.rule import MinSum  # the command line starts without NumPy
        from design.codes.decoding.spec import DecoderSpec

        options = self.model_dump(include={*RuleOptions.__optional_keys__} - {"decoder"}, exclude_none=True)
        if options and self.decoder == "sum-product":
            name = min(options)
            raise SettingError(name, f"{name} must be left out with sum-product, since it belongs to min-sum")
        try:
            rule = MinSum.of(**options) if options or self.decoder == "min-sum" else None
        except InputError as error:  # a message starts with its subject
            raise SettingError(str(error).partition(" ")[0], str(error)) from None
        return DecoderSpec(schedule, iterations, rule, self.judge or "word")


def take_decoder(keywords: Any, schedule: str, iterations: int) -> "DecoderSpec":
    """The decoder that a function's keywords ask for. They are removed, which leaves those of the channel."""
    own = {name: keywords.pop(name, None) for name in DecoderSettings.model_fields}
    return DecoderSettings.parse(own).spec(schedule, iterations)


def rule_alone(keywords: RuleOptions, schedule: str, iterations: int) -> "DecoderSpec":
    """For a function that has no other keywords, and no choice of what to judge."""
    if unknown := keywords.keys() - RuleOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return take_decoder(keywords, schedule, iterations)
