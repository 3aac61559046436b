"""`zpdesign export`"""

import sys
from typing import Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting
from design.cli.signatures import with_flags
from design.workflows.wording import report_text
from search_spaces.errors import InputError


@with_flags(flag.lifting, flag.sizing, flag.nesting, flag.order, flag.reading)
def command(
    reference: Annotated[str, Argument(metavar="ID|FILE", help="A design, or a file to convert.")],
    output: flag.Output = None,
    format: Annotated[
        str | None,
        Option(
            help="alist, mtx, mat, npz, json, zqc, qc, pchk, csv; protograph or latex for the base matrix. "
            "Default: by suffix, else alist."
        ),
    ] = None,
    seed: Annotated[int | None, Option(help="The lifting's seed. Default: as stored, else 0.")] = None,
    merged_rates: Annotated[
        str | None, Option(metavar="2/3,4/5", help="Add the puncturing patterns for these rates.")
    ] = None,
    p: flag.FilePrime = None,
    image: Annotated[bool, Option("--image", help="Write a code over GF(p^m) as its matrix over Z_p.")] = False,
    force: flag.Force = False,
    jobs: Annotated[int | None, Option(hidden=True)] = None,
    db: flag.Db = None,
    json: Annotated[
        bool, Option("--json", help="With -o, describe the export in JSON; without, export as JSON.")
    ] = False,
    **options: Any,
) -> None:
    """A design's parity-check matrix as a file, or a file in another format."""
    arguments = flag.passed_on(
        locals(), merged_rates=flag.rates(merged_rates), format=format or ("json" if json and not output else None)
    )
    del arguments["jobs"]
    if output is None and format in ("mat", "npz", "pchk") and sys.stdout.isatty():
        raise InputError(f"output must be a file or a pipe for the binary format {format}, not the terminal")
    with reporting() as progress:
        from design.workflows.matrices.export import export

        result = export(**arguments, progress=progress)
        if result.report:
            progress.note(f"matrix {result.matrix}: {report_text(result.report)}")
    if output is None:
        sys.stdout.buffer.write(result.data)
        sys.stdout.flush()
    elif json:
        print_json({key: value for key, value in vars(result).items() if key != "data"} | {"output": output})
