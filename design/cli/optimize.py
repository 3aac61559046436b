"""`zpdesign optimize`"""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import (
    channel_text,
    fixed,
    parameter,
    print_base,
    print_json,
    print_points,
    print_table,
    report_text,
)
from design.cli.progress import reporting

if TYPE_CHECKING:
    from design.workflows.optimize import StudyResult


@flag.with_channel
def optimize(
    study_file: Annotated[str | None, Argument(metavar="[STUDY.toml]", help="Settings, which flags override.")] = None,
    p: Annotated[str | None, Option("--p", metavar="5,7", help="Primes. Default: 7.")] = None,
    rate: Annotated[str | None, Option(metavar="1/2,2/3", help="Rates. Default: 1/2, or those that suit --at.")] = None,
    family: Annotated[
        str | None, Option(metavar="LIST", help="Of ra, ira (the default), ara, protograph, punctured.")
    ] = None,
    checks: Annotated[
        str | None, Option(metavar="4,8", help="Rows of the base matrix. Default: about 4 and 8.")
    ] = None,
    max_checks: Annotated[int | None, Option(help="Search sizes up to this many rows.")] = None,
    channel: Any = None,
    objective: Annotated[str | None, Option(metavar="gap|bits|pareto", help="Default: gap, or bits with --at.")] = None,
    at: Annotated[str | None, Option(metavar="SNR", help="Find the most bits a symbol that decode here.")] = None,
    merged_rates: Annotated[
        str | None, Option(metavar="2/3,4/5", help="Minimise the worst gap of these merged members too.")
    ] = None,
    length: Annotated[int | None, Option(help="Sent symbols of the validated matrix. Default: 4800.")] = None,
    target_fer: Annotated[float | None, Option(help="Race the finalists to this frame error rate at --length.")] = None,
    max_entry: Annotated[int | None, Option(help="Most parallel edges. Default: 3, more below 4 checks.")] = None,
    max_column_degree: Annotated[int | None, Option(help="Default: 24.")] = None,
    max_check_degree: Annotated[int | None, Option(help="Default: no limit.")] = None,
    max_edges: Annotated[float | None, Option(help="Most edges per information symbol.")] = None,
    iterations: flag.Budget = None,
    stability_margin: Annotated[
        float | None, Option(help="Least 1 - r D; 0 seeks the threshold alone. Default: one that suits the channel.")
    ] = None,
    start: Annotated[
        list[str] | None, Option(metavar="BASE", help="Start from this matrix, file or design. Repeatable.")
    ] = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    sampler: Annotated[str | None, Option(metavar="structure|tpe|random|nsga2", help="Default: structure.")] = None,
    trials: Annotated[int | None, Option(help="Total trials, earlier runs included. Default: 48.")] = None,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="End the search after this long.")] = None,
    effort: Annotated[
        float | None, Option(help="Length of each trial's local search. Default: 1, about a second.")
    ] = None,
    batch: Annotated[int | None, Option(help="Trials that can run at once. Default: 16.")] = None,
    finalists: Annotated[int | None, Option(help="Designs to certify. Default: 4, or 8 for a race or a front.")] = None,
    precision: flag.Precision = None,
    validate: Annotated[
        bool | None, Option("--validate/--no-validate", help="Lift and simulate the winner. Default: yes.")
    ] = None,
    name: Annotated[str | None, Option(help="The same name resumes. Default: derived from the settings.")] = None,
    seed: Annotated[int | None, Option(help="Default: 0.")] = None,
    jobs: flag.Jobs = None,
    scheduler: flag.Scheduler = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Search for a code, certify the finalists and simulate the winner."""
    arguments = {key: value for key, value in locals().items() if key not in ("json", "channel")}
    arguments["puncture"] = flag.columns(puncture)
    arguments |= {"channel" if key == "kind" else key: value for key, value in (channel or {}).items()}
    with reporting("finished trials are stored; the same command resumes") as progress:
        from design.workflows.optimize import optimize as run

        result = run(**arguments, progress=progress)
    print_json(result) if json else _print_result(result, db)


def _print_result(result: "StudyResult", db: str | None) -> None:
    best, validation = result.best, result.validation
    print(f"Study {result.study}: {result.trials} trials on {channel_text(best.channel)}, by density evolution\n")
    others = result.front or [design for design in result.finalists if (design.p, design.rate) != (best.p, best.rate)]
    designs = [("winner", best)] + [("merged", design) for design in result.members]
    designs += [("front" if result.front else "finalist", design) for design in others if design.id != best.id]
    designs += [(f"paper's {family.upper()}", design) for family, design in result.paper.items()]
    rows: list[tuple[Any, ...]] = [
        (
            label,
            d.id,
            d.p,
            d.rate,
            parameter(d, d.threshold),
            fixed(d.gap_db, 2),
            d.gap_bits and f"{d.gap_bits:.4f} +- {d.uncertainty_bits:.4f}",
            fixed(d.floor_risk, 2),
            fixed(d.decoding_cost, 0),
        )
        for label, d in designs
    ]
    rows.append(("capacity limit", "", best.p, best.rate, parameter(best, best.limit), "", "", "", ""))
    print_table(("", "id", "p", "rate", "threshold", "gap (dB)", "gap (bits)", "floor risk", "cost"), rows)
    hidden = ", ".join(str(column + 1) for column in best.punctured)
    print(f"\nThe winner's base matrix ({best.family}{hidden and ', punctured: '}{hidden}):\n")
    print_base(best)
    for start, end in best.fails_between:
        print(f"\nIt does not decode from {parameter(best, start)} to {parameter(best, end)}.")
    if validation:
        print(f"\nLifted to {report_text(validation.report)}.")
        print(f"Sum-product on fresh noise, {validation.schedule}, at most {validation.iterations} iterations:\n")
        print_points(validation.points)
        if validation.reaches_target_at is not None:
            reached = validation.reaches_target_at
            gap = f", {reached - best.limit:.2f} dB from the limit" if best.gap_db is not None else ""
            print(f"\nIt reaches a frame error rate of {validation.target_fer:g} at {parameter(best, reached)}{gap}.")
    command = [
        "zpdesign",
        "export",
        best.id,
        *(["--length", str(validation.length), "--matrix", validation.matrix[:8]] if validation else []),
        "-o",
        f"{best.id}.alist",
    ]
    if result.members:
        command += ["--merged-rates", ",".join(str(member.rate) for member in result.members)]
    if db is not None:
        command += ["--db", "URL" if "://" in db else db]
    print(f"\nExport it with: {shlex.join(command)}")
