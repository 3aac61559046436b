"""`zpdesign studies`"""

from design.channels.axes import parameter_name
from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.workflows.wording import parameter


def command(db: flag.Db = None, json: flag.Json = False) -> None:
    """All studies and their winners."""
    from design.workflows.study.report.summaries import list_studies

    found = list_studies(db=db)
    if json:
        return print_json(found)
    rows = [
        (
            s.name,
            s.state,
            s.trials,
            *(",".join(map(str, s.settings.get(key) or ())) for key in ("p", "rate")),
            s.settings.get("channel"),
            s.best.id if s.best else "deleted" if "finalists" in s.outcome else None,
            s.best and f"{parameter(s.best, s.best.threshold)} {parameter_name(s.best.channel)}",
            s.updated[:16],
        )
        for s in found
    ]
    print_table(("name", "state", "trials", "p", "rate", "channel", "best", "threshold", "updated (UTC)"), rows)
