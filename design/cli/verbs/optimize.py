"""`zpdesign optimize`"""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from design.cli import options as flag
from design.cli.printing import print_base, print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import flags_of
from design.cli.signatures import with_flags
from design.workflows.json_form import to_json
from design.workflows.member_wording import members_notes, members_table, members_verdicts
from design.workflows.study.settle.settings import StudySettings
from design.workflows.wording import (
    comparison_notes,
    decoder_text,
    estimates_table,
    fixed,
    flags,
    parameter,
    points_table,
    recommendation_text,
    report_text,
    standings_table,
    study_headline,
    threshold_cautions,
    thresholds_heading,
)

if TYPE_CHECKING:
    from design.workflows.designs.views import Design
    from design.workflows.study.measure.validation import Validation
    from design.workflows.study.report.result import StudyResult


@with_flags(flags_of(StudySettings), flag.reading)
def command(
    study_file: Annotated[str | None, Argument(metavar="[STUDY.toml]", help="Settings, which flags override.")] = None,
    jobs: flag.Jobs = None,
    scheduler: flag.Scheduler = None,
    db: flag.Db = None,
    json: flag.Json = False,
    **settings: Any,
) -> None:
    """Search for a code, certify the finalists and simulate the winner."""
    with reporting("finished trials are stored; the same command resumes") as progress:
        from design.workflows.study.optimize import optimize

        result = optimize(study_file, **settings, jobs=jobs, scheduler=scheduler, db=db, progress=progress)
    print_json(result) if json else _print_result(result, db)


def _print_result(result: "StudyResult", db: str | None) -> None:
    best, validation = result.best, result.validation
    print(*study_headline(result), sep="\n")
    print(f"\n{thresholds_heading(best)}:\n")
    others = result.front or [
        design for design in result.finalists if (design.p, design.q, design.rate) != (best.p, best.q, best.rate)
    ]
    designs = [("winner", best)] + [("merged", design) for design in result.members]
    designs += [("front" if result.front else "finalist", design) for design in others if design.id != best.id]
    designs += [(f"paper's {family.upper()}", design) for family, design in result.paper.items()]
    rows: list[tuple[Any, ...]] = [
        (
            label,
            d.id,
            d.p if d.q == d.p else f"{d.p}, q = {d.q}",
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
    print_table(("", "id", "p", "rate", "threshold", "gap (dB)", "gap (bits)", "floor risk", "decoding cost"), rows)
    for caution in threshold_cautions(best, to_json(validation)):
        print(f"\n{caution}")
    hidden = ", ".join(str(column + 1) for column in best.punctured)
    print(f"\nThe winner's base matrix ({best.family}{hidden and ', punctured: '}{hidden}):\n")
    print_base(best)
    for start, end in best.fails_between:
        print(f"\nIt does not decode from {parameter(best, start)} to {parameter(best, end)}.")
    if validation:
        (_print_members if validation.members else _print_validation)(validation, best)
    command = [
        "zpdesign",
        "export",
        best.id,
        *(["--length", str(validation.length), "--matrix", validation.matrix[:8]] if validation else []),
        "-o",
        f"{best.id}.alist",
    ]
    if result.members and not (validation and validation.members):
        command += ["--merged-rates", ",".join(str(member.rate) for member in result.members)]
    if db is not None:
        command += ["--db", "URL" if "://" in db else db]
    if validation and validation.comparison and not validation.members:
        if advice := recommendation_text(to_json(validation.comparison), validation.matrix):
            print(advice)
        if advice and validation.matrix == validation.comparison.winner.matrix:
            return
    if validation and validation.decoder_options:
        print(f"\nIts decoder has the flags: {shlex.join(flags(validation.decoder_options))}")
    print(f"\nExport it with: {shlex.join(command)}")
    if validation and validation.members:
        shortest = validation.members[0].length
        print(f"That is the mother. Any --length from {shortest} on gives a member, and simulate takes --incremental.")


def _print_members(validation: "Validation", best: "Design") -> None:
    members = to_json(validation.members)
    print(f"\nIts mother is lifted to {report_text(validation.report)}.")
    print(f"To reach a frame error rate of {members[0]['comparison']['fer']:g}, by {decoder_text(validation)}:\n")
    print_table(*members_table(members, best.channel))
    print("", *members_notes(members, best.channel), "", *members_verdicts(members, best.channel), sep="\n")


def _print_validation(validation: "Validation", best: "Design") -> None:
    print(f"\nLifted to {report_text(validation.report)}.")
    print(f"On fresh noise, by {decoder_text(validation)}:\n")
    print_table(*points_table(validation.points))
    if validation.estimates:
        print("\nRare-event estimates:\n")
        print_table(*estimates_table(validation.estimates))
    if comparison := validation.comparison:
        print(f"\nTo reach a frame error rate of {comparison.fer:g}:\n")
        print_table(*standings_table(comparison, best))
        if notes := comparison_notes(to_json(comparison), best.channel):
            print("", *notes, sep="\n")
        print(f"\n{comparison.summary}")
