"""`zpdesign vectors`"""

from typing import Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.workflows.json_form import to_json
from design.workflows.wording import vectors_text


@with_flags(decoder_flags, flag.order, flag.reading, channel_flags)
def command(
    code: Annotated[str, Argument(metavar="ID|FILE", help="A design, a stored matrix, or a file.")],
    output: Annotated[str, Option("--output", "-o", metavar="FOLDER|ZIP", help="Where to write the files.")],
    at: Annotated[str | None, Option(metavar="X", help="The channel's parameter. Default: in the waterfall.")] = None,
    frames: Annotated[int, Option(help="The last quarter are at the capacity limit, so that they fail.")] = 32,
    length: flag.Length = None,
    k: Annotated[int | None, Option("--k", help="Cut the matrix to so many information symbols.")] = None,
    p: flag.FilePrime = None,
    iterations: Annotated[int, Option(help="Most decoder iterations.")] = 10,
    schedule: Annotated[str, Option(metavar="layered|flooding", help="The order of updates.")] = "layered",
    seed: flag.Seed = 0,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Tables and test frames for your own min-sum decoder.

    Its messages have 6 bits, unless you give others.
    """
    arguments = flag.passed_on(locals())
    with reporting() as progress:
        from design.workflows.comparing.vectors import vectors

        facts = to_json(vectors(**arguments, progress=progress))
    if json:
        return print_json(facts | {"files": list(facts["files"]), "output": output})
    print(f"{vectors_text(facts)}\nThe {len(facts['files'])} files are in {output}.")
