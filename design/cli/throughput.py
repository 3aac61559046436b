"""What `simulate` and `link` share when they measure a throughput."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from typer import Context

from design.channels.channel import Channel
from design.channels.registry import kind_of
from design.cli.printing import print_table
from design.text.output import check_writable
from design.workflows.channel_wording import throughput_heading, throughput_table
from search_spaces.errors import InputError, NotFoundError


def _fades(arguments: dict[str, Any]) -> bool:
    from design.workflows.designs.queries import get_design

    if isinstance(arguments["channel"], Channel):
        return arguments["channel"].fades
    with suppress(NotFoundError):
        return kind_of(get_design(arguments.get("source") or arguments["reference"], db=arguments["db"]).channel).fades
    return False


def workflow_arguments(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those of a verb's flags that its workflow takes. A plot that cannot be written is refused before the work."""
    context: Context = arguments.pop("context")
    plot, force = arguments.pop("plot"), arguments.pop("force")
    if getattr(context.get_parameter_source("max_frames"), "name", None) == "DEFAULT":
        del arguments["max_frames"]
    if plot is not None:
        from design.plots.figure import check_format

        if not (arguments["incremental"] or arguments["lengths"] or _fades(arguments)):
            raise InputError(
                "plot must go with --incremental, --lengths or --fading; `plot waterfall` draws stored error rates"
            )
        check_format(Path(plot).suffix[1:].lower())
        check_writable(plot, force=force)
    return arguments


def save_plot(result: Any, path: str | None, force: bool) -> None:
    if path is not None:
        from design.workflows.matrices.throughput_figure import plot_throughput

        plot_throughput(result).save(path, force=force)


def print_throughput(result: Any, remark: str = "") -> None:
    print(f"{throughput_heading(vars(result))}{remark}\n")
    print_table(*throughput_table(result.points))
