"""`zpdesign threshold`"""

from typing import Any

from design.cli import options as flag
from design.cli.printing import print_design, print_json
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags
from design.cli.signatures import with_flags


@with_flags(flag.order, flag.reading, flag.evaluating, channel_flags)
def command(base: flag.Base, json: flag.Json = False, **options: Any) -> None:
    """One protograph's threshold. Nothing is stored."""
    with reporting() as progress:
        from design.workflows.designs.evaluate import threshold

        design = threshold(base, **options, progress=progress)
    print_json(design) if json else print_design(design)
