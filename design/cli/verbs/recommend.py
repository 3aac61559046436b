"""`zpdesign recommend`"""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from design.channels.registry import kind_of
from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.text.numbers import parse_primes
from design.workflows.channel_wording import fading_advice_notes, fading_advice_table, fading_study_text
from design.workflows.json_form import to_json
from design.workflows.wording import METHOD_NAMES, channel_text
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.workflows.system.advice import Choice, Recommendation


@with_flags(decoder_flags, channel_flags)
def command(
    at: Annotated[str | None, Option(metavar="SNR", help="The SNR in dB. Required.")] = None,
    adc_bits: Annotated[float | None, Option(help="The converter's bits, which limit p and its levels.")] = None,
    backhaul: Annotated[float | None, Option(metavar="BITS", help="Most bits a symbol from the relay.")] = None,
    margin: Annotated[float, Option(metavar="DB", help="It must also decode this far below the SNR, up to 20.")] = 0.0,
    length: Annotated[int | None, Option(help="Choose a matrix of this many sent symbols, by simulation.")] = None,
    target_fer: Annotated[
        float | None,
        Option("--target-fer", "--outage", help="The frame error rate to reach: 1e-4, and any under fading."),
    ] = None,
    p: Annotated[str | None, Option("--p", metavar="5,7", help="Only these primes.")] = None,
    iterations: flag.Iterations = 200,
    schedule: flag.Schedule = "layered",
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Which p, rate and design to use for your gains and SNR."""
    if at is None:
        raise InputError("at must be given: the SNR in dB, as in --at 25")
    arguments = flag.passed_on(locals(), p=None if p is None else parse_primes(p))
    with reporting() as progress:
        from design.workflows.system.recommend import recommend

        result = recommend(**arguments, progress=progress)
    if json:
        return print_json(result)
    print(f"At {result.at:g} dB on {channel_text(result.channel)}\n")
    (_print_fading_advice if kind_of(result.channel).fades else _print_advice)(result)


def _row(label: str, choice: "Choice") -> tuple[Any, ...]:
    design, point = choice.design, choice.error_rate
    return (
        label,
        ("member of " if choice.mother else "") + (design.name or design.id),
        design.p,
        choice.levels,
        choice.rate,
        f"{choice.bits:.3f}",
        f"{choice.capacity:.3f}",
        None if choice.mother else f"{design.threshold:.2f} dB",
        f"{choice.margin_db:.2f} dB"
        + (" ({:.2f} to {:.2f})".format(*ends) if (ends := choice.margin_interval) else ""),
        *(("low" if choice.low_floor else "may be high",) if point is None else (choice.length, _measured(point))),
        None if choice.mother else METHOD_NAMES[design.method],
    )


def _measured(point: Any) -> str:
    method = "counted" if not hasattr(point, "trusted") else "estimated" if point.trusted else "estimate not trusted"
    return f"{point.fer:.2g} ({point.fer_low:.2g} to {point.fer_high:.2g}, {method})"


def _print_advice(result: "Recommendation") -> None:
    if best := result.best:
        evidence = ("length", "frame error rate") if result.length else ("floor",)
        header = ("", "design", "p", "levels", "rate", "bits", "capacity", "threshold", "margin", *evidence, "method")
        choices = (("use", best), ("next", result.runner_up))
        print_table(header, [_row(label, choice) for label, choice in choices if choice])
        for start, end in [] if best.mother else best.design.fails_between:
            print(f"\nThe first does not decode from {start:.2f} to {end:.2f} dB, where the integer vector changes.")
        caution = "Thresholds hold for long codes; for a short one, give --length. "
        if result.length:
            caution = f"The margin is how far the SNR can fall before the matrix misses {result.target_fer:g}. "
        print(f"\n{caution}Measure it, and export it, with:")
        print(*(f"  {command}" for command in best.commands), sep="\n")
    else:
        print("No stored or catalogue design serves here within these limits.")
    if study := result.study:
        print(
            f"\nA study is likely to reach {study['bits']:.3f} bits with p = {study['p']}, "
            f"{study['levels']} levels and rate {study['rate']}, where the capacity is {study['capacity']:.3f}:"
            f"\n  {study['command']}"
        )
    else:
        print(f"\nNo study at a rate from 1/10 to 9/10 is likely to {'carry more bits' if best else 'find one'}.")


def _print_fading_advice(result: "Recommendation") -> None:
    advice = to_json(result)
    if result.best:
        print_table(*fading_advice_table(advice))
        print("", *fading_advice_notes(advice), "Measure it, and export it, with:", sep="\n")
        print(*(f"  {command}" for command in result.best.commands), sep="\n")
    else:
        print("No stored or catalogue design serves here within these limits.")
    for study in filter(None, (result.study, result.nested_study)):
        print(f"\n{fading_study_text(study)}:\n  {study['command']}")
