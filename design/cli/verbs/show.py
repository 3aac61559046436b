"""`zpdesign show`"""

from design.cli import options as flag
from design.cli.printing import print_design, print_json, print_table
from design.workflows.wording import cell, curve_text, estimates_table, fixed, parameter, points_table, report_text


def command(reference: flag.Id, db: flag.Db = None, json: flag.Json = False) -> None:
    """One design in full: thresholds, matrices and error rates."""
    from design.workflows.designs.queries import show

    design = show(reference, db=db)
    if json:
        return print_json(design)
    print_design(design)
    print()
    rows = [
        (
            e["method"],
            parameter(design, e["threshold"]),
            fixed(e["gap_bits"], 4),
            fixed(e["details"].get("uncertainty_bits"), 4),
            e["iteration_budget"],
            e["samples"],
            e["seed"],
            e["version"],
        )
        for e in design.evaluations
    ]
    print_table(("method", "threshold", "gap (bits)", "+-", "iteration budget", "samples", "seed", "version"), rows)
    if design.studies:
        print("\nFound by:", cell(", ".join(design.studies)))
    for matrix in design.matrices:
        shown = {key: value for key, value in matrix.settings.items() if key != "protograph" and value is not False}
        made = ", ".join(key.replace("_", " ") if value is True else f"{key} {value}" for key, value in shown.items())
        print(f"\nMatrix {matrix.id}, length {matrix.length} ({made}): {report_text(matrix.report)}")
        for curve in matrix.curves:
            print(f"\n{curve_text(curve)}")
            print_table(*(estimates_table if curve.rare else points_table)(curve.points))
    return None
