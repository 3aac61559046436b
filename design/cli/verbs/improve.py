"""`zpdesign improve`"""

from typing import Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.workflows.json_form import to_json
from design.workflows.wording import channel_text, decoder_text, improvement_table, improvement_text, parameter


@with_flags(flag.measuring, decoder_flags, flag.order, flag.reading, channel_flags)
def command(
    code: Annotated[str, Argument(metavar="FILE|ID", help="A matrix or a base matrix, in a file or stored.")],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Write the better matrix here.")],
    at: Annotated[str | None, Option(metavar="X", help="The parameter. Default: where it loses --target-fer.")] = None,
    format: Annotated[str | None, Option(help="As for export. Default: by suffix, else alist.")] = None,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """A better matrix of the same size, degrees and circulants, for your channel."""
    arguments = flag.passed_on(locals())
    with reporting("nothing was written") as progress:
        from design.workflows.comparing.improve import improve

        result = improve(**arguments, progress=progress)
    facts = to_json(result)
    if json:
        return print_json(facts | {"output": output})
    print(f"Frame error rates at {parameter(result, result.before.at)} on {channel_text(result.channel)}")
    print(f"On fresh noise, by {decoder_text(result)}:\n")
    print_table(*improvement_table(facts))
    print(f"\n{improvement_text(facts)} It is in {output}.")
