"""`zpdesign compare`"""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.text.output import check_writable
from design.workflows.json_form import to_json
from design.workflows.wording import comparison_notes, design_facts, parameter, standings_table

if TYPE_CHECKING:
    from design.workflows.designs.queries import DesignDetails


def _lowest_error_rate(design: "DesignDetails") -> str | None:
    points = [
        (point, m.length)
        for m in design.matrices
        for curve in m.curves
        if curve.channel == design.channel
        for point in curve.points
    ]
    if not points:
        return None
    point, length = min(points, key=lambda pair: pair[0].fer_high)
    return f"{point.frame_errors}/{point.frames} frames at {parameter(design, point.at)}, n = {length}"


@with_flags(flag.measuring, decoder_flags, flag.order, flag.reading, channel_flags)
def command(
    references: Annotated[
        list[str] | None, Argument(metavar="ID|FILE...", help="Designs, stored matrices, files, or one TOML file.")
    ] = None,
    labels: flag.Labels = None,
    study: Annotated[str | None, Option(metavar="NAME", help="Take this study's own comparison.")] = None,
    csv: Annotated[str | None, Option(metavar="FILE", help="Write the table as CSV.")] = None,
    latex: Annotated[str | None, Option(metavar="FILE", help="Write the table as LaTeX.")] = None,
    study_file: Annotated[str | None, Option(metavar="FILE", help="Write settings that repeat it.")] = None,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Designs side by side, or any codes by their error rates."""
    files = {format: path for format, path in (("csv", csv), ("latex", latex), ("toml", study_file)) if path}
    for path in files.values():
        check_writable(path, force=force)
    if files and not study and not any(each.lower().endswith(".toml") for each in references or ()):
        options["seed"] = options["seed"] or 0  # so that designs are measured too
    with reporting("the counts so far are stored") as progress:
        from design.workflows.comparing.compare import compare

        result = compare(references or (), labels=labels or None, study=study, db=db, **options, progress=progress)
    if isinstance(result, list):
        return print_json(result) if json else _print_designs(result)
    for format, path in files.items():
        result.save(path, format, force=force)
    if json:
        return print_json(result)
    print(f"{result.caption}:\n")
    print_table(*standings_table(result, result))
    print("", *comparison_notes(to_json(result), result.channel), *[result.summary] * bool(result.rivals), sep="\n")


def _print_designs(designs: list["DesignDetails"]) -> None:
    columns = [
        design_facts(d) | {"channel": d.channel["kind"], "lowest error rate": _lowest_error_rate(d)} for d in designs
    ]
    labels = dict.fromkeys(label for facts in columns for label in facts if any(other.get(label) for other in columns))
    rows = [(label, *(facts.get(label) or None for facts in columns)) for label in labels]
    for i in range(max(len(design.base) for design in designs)):
        rows.append(("" if i else "base", *(" ".join(map(str, d.base[i])) if i < len(d.base) else "" for d in designs)))
    print_table(None, rows)
