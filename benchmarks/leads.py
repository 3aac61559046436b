"""The catalogue's designs for one length against the paper's codes, compared just as a study compares its winner."""

import sys

import design
from design.codes.sizes import DEFAULT_TARGET
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT
from design.workflows.comparing.standings import Standing
from design.workflows.matrices.stored import stored_matrix
from design.workflows.matrices.wanted import Lifting
from design.workflows.study.catalogue import context_for
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.choose.rivals import gather_rivals
from design.workflows.study.measure.validation import validate
from results_db.store import memory_store


def figure(code: Standing) -> str:
    if not (code.trusted and code.at and code.interval):
        return "open" + (f" ({code.interval[0]:.2f} to {code.interval[1]:.2f})" if code.interval else "")
    return f"{code.at:.2f} ({code.interval[0]:.2f} to {code.interval[1]:.2f})"


def row(ours: design.Design) -> str:
    with memory_store() as store:
        _, record, matrix = stored_matrix(ours.name or ours.id, Lifting(), store)
        goal = {"length": record.length, "target_fer": DEFAULT_TARGET, "seed": 1}
        context = context_for(ours, goal, store, Pool(), SILENT)
        winner = Chosen(ours, record, matrix)
        with store.uses.begin() as use:
            comparison = validate(context, winner, gather_rivals(context, winner, use))[1].comparison
    assert comparison
    figures = " | ".join(map(figure, (comparison.winner, *comparison.rivals)))
    return f"| `{ours.name}` | {figures} | {comparison.summary} |"


if __name__ == "__main__":
    print("| Design | Ours (dB) | The paper's RA (dB) | The paper's IRA (dB) | Verdict |")
    for each in design.list_designs(catalogue=True, tags="finite-length", name=[*sys.argv, None][1], sort="name"):
        print(row(each), flush=True)
