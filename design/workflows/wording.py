"""Results in words and tables, for the terminal, notebooks and the pages alike."""

from collections.abc import Iterable, Sequence
from typing import Any

from design.channels.axes import axis_of, parameter_name
from design.channels.registry import kind_of
from design.measurement.points import NEAR
from results_db.records import FIRST_DECODER
from search_spaces.field import field_text

Table = tuple[Sequence[str], Sequence[Sequence[Any]]]
"""A header and rows."""

METHOD_NAMES = {"exit": "EXIT", "de": "density evolution"}
FADING_THRESHOLDS = (
    "No threshold exists under fading. In its place stands the mean SNR at which very long codes lose 1 frame in 100, "
    "and in the limit's that at which ideal codes do."
)
_SHOWN_LAYERS = 48


def cell(value: Any) -> str:
    """Text for one value. Control characters in users' text must not reach the terminal."""
    text = "-" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def fixed(value: float | None, digits: int) -> str | None:
    return None if value is None else f"{value:.{digits}f}"


def parameter(design: Any, value: float | None) -> str | None:
    """A value of the design's channel parameter."""
    return None if value is None else parameter_on(design.channel, value)


def parameter_on(channel: dict[str, Any], value: float) -> str:
    return f"{value:.2f} dB" if kind_of(channel).in_decibels else f"{value:.4g}"


def channel_text(channel: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        if isinstance(value, list) and isinstance(value[0], list):
            return f"of {len(value)} x {len(value[0])}"
        return ", ".join(map(cell, value[:8])) + "..." * (len(value) > 8) if isinstance(value, list) else cell(value)

    words, draws = {"ebn0": "in Eb/N0"}, channel.get("fading")
    words["fading"] = f"{len(draws):,} measured draws" if isinstance(draws, list) else cell(draws)
    options = "; ".join(words.get(name) or f"{name} {text(value)}" for name, value in channel.items() if name != "kind")
    return channel["kind"] + (f" ({options})" if options else "")


def decodes_everywhere(design: Any) -> bool:
    """Whether the threshold is only the end of the channel's range, at which the capacity still exceeds the rate."""
    return design.threshold == design.limit and design.gap_bits > design.uncertainty_bits


def design_facts(design: Any) -> dict[str, Any]:
    """A design as labelled lines."""
    reach, field = getattr(design, "reach", None), field_text(design.p, design.q)
    facts = {
        "id": design.id,
        "name": design.name,
        "also named": ", ".join(design.other_names),
        "code": f"{design.family}, rate {design.rate} over {field}, {design.bits:.3f} bits a symbol",
        "size": f"{len(design.base)} x {len(design.base[0])}, "
        f"{design.edges_per_information_symbol:.3g} edges per information symbol",
        "punctured": ", ".join(str(column + 1) for column in design.punctured),
        "channel": channel_text(design.channel),
        "parameter": axis_of(design.channel),
        "reaches": reach and reach.at is not None and f"{reach_text(design)}, at length {reach.length}",
        "limit": parameter(design, design.limit),
        "method": f"{METHOD_NAMES[design.method]} of sum-product"
        + (f", within {design.iteration_budget} flooding iterations" if design.iteration_budget else ""),
        "threshold": parameter(design, design.threshold) or f"never decodes: {design.obstacle}",
    }
    if design.threshold is not None:
        low, high = (parameter(design, end) for end in design.interval)
        facts |= {
            "interval": f"{low} to {high} ({'95% confidence' if design.method == 'de' else 'model error'})",
            "gap": (f"{design.gap_db:.2f} dB, which is " if design.gap_db is not None else "")
            + f"{design.gap_bits:.4f} +- {design.uncertainty_bits:.4f} bit"
            + (" at most, since the channel gets no noisier" if decodes_everywhere(design) else ""),
            "fails again": ", ".join(
                f"{parameter(design, a)} to {parameter(design, b)}" for a, b in design.fails_between
            ),
            "floor risk": f"{design.floor_risk:.3f}"
            + (", which sets the threshold" if design.stability_margin < 1e-4 else ", from 0 (safest) to 1"),
            "converges in": design.iterations
            and f"{design.iterations} flooding iterations at {parameter(design, design.iterations_at)}",
        }
    if kind_of(design.channel).fades:
        facts["fading"] = FADING_THRESHOLDS
    return facts | {"tags": ", ".join(design.tags), "notes": design.notes}


def estimates_table(points: Iterable[Any]) -> Table:
    header = ("at", "frame error rate", "95% interval", "undetected", "symbol error rate", "worth", "biased frames", "")
    rows = [
        (
            f"{x.at:g}",
            f"{x.fer:.3g}" if x.frame_errors else "unknown",
            f"{x.fer_low:.2g} to {x.fer_high:.2g}",
            f"{x.undetected_share:.0%}",
            f"{x.ser:.3g}",
            f"{x.effective_errors:.0f} errors",
            x.frames,
            "" if x.trusted else "not trusted",
        )
        for x in points
    ]
    return header, rows


def points_table(points: Sequence[Any]) -> Table:
    is_trusted = [getattr(point, "trusted", True) for point in points]
    header = (
        "at",
        "frames",
        "errors",
        "undetected",
        "frame error rate",
        "95% interval",
        "symbol error rate",
        "iterations",
    )
    rows = [
        (
            f"{x.at:g}",
            x.frames,
            x.frame_errors,
            x.undetected_errors,
            f"{x.fer:.3g}",
            f"{x.fer_low:.2g} to {x.fer_high:.2g}",
            f"{x.ser:.3g}",
            f"{x.mean_iterations:.1f}",
            *(() if all(is_trusted) else ("" if trusted else "not trusted",)),
        )
        for x, trusted in zip(points, is_trusted, strict=True)
    ]
    return header + ("",) * (not all(is_trusted)), rows


def report_text(report: dict[str, Any]) -> str:
    return (
        f"{report['m']} x {report['n']}, rank {cell(report['rank'])}, rate {cell(report['rate'])}, "
        f"girth {cell(report['girth'])} "
        f"({cell(report['degree_2_girth'])} on degree-2 columns), {cell(report['cycles_4'])} 4-cycles, "
        f"{cell(report['cycles_6'])} 6-cycles, minimum distance at most {cell(report['lowest_weight'])}"
    )


def study_headline(result: Any) -> list[str]:
    best, validation = result.best, result.validation
    rate = (validation and validation.report["rate"]) or str(best.rate)
    field = field_text(best.p, best.q)
    lines = [
        f"Study {result.study}: {result.trials} trials on {channel_text(best.channel)}",
        f"The winner has rate {rate} over {field}. The parameter is the {axis_of(best.channel)}.",
    ]
    if validation and validation.members:
        lengths = ", ".join(str(each.length) for each in validation.members)
        code = f"a nested code over {field} with k = {validation.comparison.winner.k} and the lengths {lengths}"
        lines[1] = f"The winner is {code}. The parameter is the {axis_of(best.channel)}."
    elif validation and validation.comparison and (reached := validation.reaches_target_at) is not None:
        has_its_limit = best.gap_db is not None and rate == str(best.rate)
        gap = f", {reached - best.limit:.2f} dB from the limit" if has_its_limit else ""
        codes = (validation.comparison.winner, *validation.comparison.rivals)
        code = next(each for each in codes if each.matrix == validation.matrix)
        if code.outage_at is not None:
            gap = f", {reached - code.outage_at:.2f} dB from where that is the outage"
        target, at = f"a frame error rate of {validation.target_fer:g}", parameter(best, reached)
        claim = f"reaches {target} at {at}{gap}"
        if code.always_below:
            claim = f"stays below {target} even on the noisiest channel tried, at {at}"
        lines.append(f"At length {validation.length}, {code.name} {claim}, by {decoder_text(validation)}.")
    elif validation and validation.comparison and validation.comparison.fer == validation.target_fer:
        lines.append(
            f"It is open where the winner reaches a frame error rate of {validation.target_fer:g} at length "
            f"{validation.length}, since no trusted points lie near that on both sides."
        )
    return lines


def thresholds_heading(design: Any) -> str:
    limit = f"at most {design.iteration_budget} flooding" if design.iteration_budget else "any number of"
    if kind_of(design.channel).fades:
        return f"What stands for the thresholds of sum-product with {limit} iterations, by density evolution"
    return f"Thresholds of sum-product, which hold for very long codes with {limit} iterations, by density evolution"


def threshold_cautions(design: Any, validation: dict[str, Any] | None) -> list[str]:
    """What a reader must know before setting a study's thresholds beside each other, or beside its error rates."""
    cautions = [FADING_THRESHOLDS] * kind_of(design.channel).fades
    if validation and _is_min_sum(validation):
        cautions.append("Thresholds say little about min-sum. Only the error rates are those of this study's decoder.")
    if decodes_everywhere(design):
        cautions.append(
            "The winner decodes even on the noisiest channel, so its gap is an upper bound, and thresholds cannot rank "
            "such designs. The channel can carry a higher rate."
        )
    if (budget := design.iteration_budget) and validation and validation["schedule"] == "layered":
        cautions.append(
            f"The thresholds are for {budget} flooding iterations, and the error rates for {budget} layered ones, "
            f"which do about as much as {2 * budget} flooding ones. So an error rate can be low short of the threshold."
        )
    return cautions


def needs_text(at: str | None, always_below: bool) -> str:
    """Where a code of a comparison reaches its error rate, from that parameter as text."""
    return "not reached" if at is None else f"always below, even at {at}" if always_below else at


def standings_table(comparison: Any, best: Any) -> Table:
    codes = (comparison.winner, *comparison.rivals)
    has_efficiency = any(each.efficiency for each in codes)
    header = [
        "",
        "length",
        f"{parameter_name(best.channel)} needed",
        "95% interval",
        *["efficiency f"] * has_efficiency,
    ]
    rows = [
        (
            each.name,
            each.length,
            needs_text(parameter(best, each.at), each.always_below),
            None
            if each.always_below
            else each.interval and " to ".join(str(parameter(best, x)) for x in each.interval),
            *[fixed(each.efficiency, 3)] * has_efficiency,
            fixed(each.mean_iterations, 1),
            fixed(each.work, 0),
            "" if each.trusted else "not trusted: no trusted points lie near it on both sides",
        )
        for each in codes
    ]
    return [*header, "iterations", "edge updates an information symbol", ""], rows


def recommendation_text(comparison: dict[str, Any], validated: str) -> str | None:
    """What to use in place of a study's winner that has lost. `validated` is the matrix that the study exports."""
    if not (better := [each for each in comparison["rivals"] if each["name"] == comparison.get("recommended")]):
        return None
    name, design, matrix = (better[0][key] for key in ("name", "design", "matrix"))
    if matrix == validated:
        return f"So this study recommends {name}, which is what it exports."
    return f"So use {name}{f' (design {design}, matrix {matrix[:8]})' if design else ''} rather than the winner."


def improvement_table(result: dict[str, Any]) -> Table:
    """From its JSON form."""
    rows = []
    for name, point in (
        ("before", result["before"]),
        ("after" if result["improved"] else "best variant", result["after"]),
    ):
        if point:
            worth = point.get("effective_errors")
            method = f"{point['frame_errors']} errors in {point['frames']:,} frames"
            method = method if worth is None else f"an estimate worth {worth:.0f} errors"
            method += "" if point.get("trusted", True) else ", not trusted"
            rows.append((name, f"{point['fer']:.2g}", f"{point['fer_low']:.2g} to {point['fer_high']:.2g}", method))
    return ("", "frame error rate", "95% interval", "from"), rows


def improvement_text(result: dict[str, Any]) -> str:
    if result["improved"]:
        return f"The new matrix is better. It differs from the old one in {result['changed']:,} entries."
    if result["after"] is None:
        return "No variant kept the girth and the information positions, so the matrix stays as it is."
    return "No variant proved better, so the matrix stays as it is."


def _rests_on_short_estimates(code: dict[str, Any], fer: float) -> bool:
    """Whether no point just below the error rate has the frames in which a count would meet one error at that rate."""
    below = [point for point in code["points"] if fer / NEAR <= point["fer"] < fer]
    return bool(below) and all(point["frames"] * fer < 1 for point in below)


def comparison_notes(comparison: dict[str, Any], channel: dict[str, Any]) -> list[str]:
    """How the liftings of a comparison in JSON form spread, and how far its estimates hold."""
    notes, codes = [], [comparison["winner"], *comparison["rivals"]]
    if (first := codes[0]).get("outage_at") is not None:
        low, high = (parameter_on(channel, end) for end in first["outage_interval"])
        at = parameter_on(channel, first["outage_at"])
        notes.append(f"The outage, below which no long code gets, is {comparison['fer']:g} at {at} ({low} to {high}).")
    for code in codes:
        if len(liftings := code.get("liftings", ())) > 1:
            ends = [parameter_on(channel, pick(each["at"] for each in liftings)) for pick in (min, max)]
            widest = max(each["interval"][1] - each["interval"][0] for each in liftings)
            notes.append(
                f"{code['name'][0].upper()}{code['name'][1:]} is the best of {len(liftings)} "
                f"{'repaired ' * code['repaired']}liftings. They need {ends[0]} to {ends[1]} by the short rare-event "
                "estimates that chose it. Those are rough: their 95% intervals, for sampling noise alone, are up to "
                f"{parameter_on(channel, widest)} wide."
                + " It was fitted to the decoder after that."
                * _is_min_sum(code)
            )
        if order := code.get("order"):
            listed = ", ".join(str(layer + 1) for layer in order[:_SHOWN_LAYERS]) + "..." * (len(order) > _SHOWN_LAYERS)
            notes.append(f"The checks of {code['name']} are taken in a better order than its file's: {listed}.")
    if len({code.get("decoder") for code in codes}) > 1:
        rules = "; ".join(f"{code['name']} has {_rule_text(code)}" for code in codes)
        notes.append(f"Each code has the rule that suits it best: {rules}.")
    return notes + estimate_notes(comparison)


def estimate_notes(comparison: dict[str, Any]) -> list[str]:
    codes = [comparison["winner"], *comparison["rivals"]]
    if not (short := [code["name"] for code in codes if _rests_on_short_estimates(code, comparison["fer"])]):
        return []
    return [
        f"The estimates of {' and '.join(short)} decoded too few frames to meet a floor of unknown traps, so they "
        "may be too low. Confirm the crossing by counting before you publish it."
    ]


def decoder_text(result: Any) -> str:
    """For a result, or its JSON, with a `schedule`, `iterations` and, unless it is sum-product, a `decoder`.

    >>> decoder_text({"decoder": "min-sum 1, scale 0.75, floats", "schedule": "layered", "iterations": 10})
    'min-sum (scale 0.75, floats) with at most 10 layered iterations'
    """
    facts = result if isinstance(result, dict) else vars(result)
    return f"{_rule_text(facts)} with at most {facts['iterations']} {facts['schedule']} iterations"


def _rule_text(facts: dict[str, Any]) -> str:
    name, _, details = cell(facts.get("decoder", FIRST_DECODER)).partition(", ")
    return name.partition(" ")[0] + (f" ({details})" if details else "")


def _is_min_sum(facts: dict[str, Any]) -> bool:
    return _rule_text(facts).startswith("min-sum")


def flags(keywords: dict[str, Any]) -> list[str]:
    """
    >>> flags({"llr_step": 0.5, "judge": "message"})
    ['--llr-step=0.5', '--judge=message']
    """
    return [f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()]


def vectors_text(result: dict[str, Any]) -> str:
    return (
        f"Of {result['frames']:,} frames of matrix {result['matrix']}, {result['failed']:,} fail by "
        f"{decoder_text(result)}. The first are at {parameter_on(result['channel'], result['at'])} on "
        f"{channel_text(result['channel'])}, and the last quarter at the capacity limit."
    )


def curve_text(curve: Any) -> str:
    kind = " of rare-event estimates" if curve.rare else ""
    decoder = f"decoder {cell(curve.decoder)}, {curve.schedule}, at most {curve.iterations} iterations"
    return f"Curve {curve.id}{kind} on {channel_text(curve.channel)}, {decoder}:"


def reach_text(design: Any) -> str:
    """Where a design that has a `reach` meets its error rate."""
    reach = design.reach
    if reach.at is None:
        return f"{reach.fer:g} not measured"
    claim = f"{'below ' * reach.always_below}{reach.fer:g} at {parameter(design, reach.at)}"
    claim += f" at rate {reach.rate}" if reach.rate else ""
    claim += f" (f = {reach.efficiency:.3f})" if reach.efficiency else ""
    claim += "" if reach.decoder == FIRST_DECODER else f" by {decoder_text(reach)}"
    return claim + ("" if reach.trusted else ", not trusted")
