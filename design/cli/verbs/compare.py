"""`zpdesign compare`"""

from typing import TYPE_CHECKING, Annotated

from typer import Argument

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.workflows.wording import design_facts, parameter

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


def command(
    references: Annotated[list[str], Argument(metavar="ID...", help="Ids, prefixes or names.")],
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Designs side by side."""
    from design.workflows.designs.queries import compare

    designs = compare(references, db=db)
    if json:
        return print_json(designs)
    columns = [
        design_facts(d) | {"channel": d.channel["kind"], "lowest error rate": _lowest_error_rate(d)} for d in designs
    ]
    labels = dict.fromkeys(label for facts in columns for label in facts if any(other.get(label) for other in columns))
    rows = [(label, *(facts.get(label) or None for facts in columns)) for label in labels]
    for i in range(max(len(design.base) for design in designs)):
        rows.append(("" if i else "base", *(" ".join(map(str, d.base[i])) if i < len(d.base) else "" for d in designs)))
    print_table(None, rows)
