"""Making the shipped catalogue, with the same studies that users run."""

import gzip
import json
from fractions import Fraction
from importlib.resources import as_file, files
from pathlib import Path

from design.text.output import check_writable, write_file
from design.workflows.database import Database, opened
from design.workflows.optimize import optimize
from design.workflows.progress import SILENT, Progress
from results_db import transfer
from search_spaces.paper import PAPER_RATES
from search_spaces.protograph import Protograph

PRIMES = (2, 3, 5, 7, 11, 13, 17)
KINDS = ("low-floor", "best-threshold")


def _name(kind: str, p: int, rate: Fraction) -> str:
    return f"{kind}-p{p}-r{rate.numerator}{rate.denominator}"


def build_catalogue(
    output: str | Path,
    *,
    force: bool = False,
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> int:
    """Run or resume a study for each kind, p and rate, and dump the winners with the paper's codes at p = 7.

    Returns the number of designs.
    """
    check_writable(output, force=force)
    chosen: dict[str, list[tuple[str, str]]] = {}
    with opened(db, create=True) as store:
        for p in PRIMES:
            for rate in PAPER_RATES:
                starts: list[Protograph] = []
                for kind in KINDS:
                    with as_file(files("design") / "catalogue" / f"{kind}.toml") as study_file:
                        name = _name(kind, p, rate)
                        result = optimize(
                            study_file, name=name, p=p, rate=rate, start=starts, db=store, jobs=jobs, progress=progress
                        )
                    starts = [result.best.protograph]
                    chosen.setdefault(result.best.id, []).append((name, kind))
                for family, design in result.paper.items() if p == 7 else ():
                    chosen.setdefault(design.id, []).append((_name(f"paper-{family}", p, rate), "paper"))
        for identity, labels in chosen.items():
            store.designs.annotate(identity, name=labels[0][0], add_tags=[tag for _, tag in labels])
        document = json.loads(transfer.dump(store, designs=list(chosen), trials=False))
    for holder in (document, *document["designs"]):
        holder["studies"] = []  # they would follow a design into its user's database
    write_file(output, gzip.compress(json.dumps(document).encode(), mtime=0), force=force)
    return len(chosen)
