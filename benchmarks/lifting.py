"""Time and memory of lifting and encoding, against the length."""

import time
import tracemalloc

import numpy as np

from design.codes.analysis.report import report
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import lift
from design.workflows.designs.queries import get_design
from search_spaces.paper import PAPER_IRA

PROTOGRAPHS = {"paper's IRA": PAPER_IRA, "low-floor": get_design("low-floor-p7-r12").protograph}

if __name__ == "__main__":
    report(lift(PAPER_IRA, 7, 200))
    print("| Protograph | n | Construction | Lift (s) | Memory (MB) | Report (s) | Encode (ns) | Girths | Weight |")
    for name, protograph in PROTOGRAPHS.items():
        for length, construction in ((10_000, "peg"), (100_000, "peg"), (100_000, "qc")):
            tracemalloc.start()
            start = time.process_time()
            matrix = lift(protograph, 7, length, construction)
            lifted, peak = time.process_time(), tracemalloc.get_traced_memory()[1] >> 20
            tracemalloc.stop()
            facts, reported, encoder = report(matrix), time.process_time(), Encoder(matrix)
            messages, began = np.random.default_rng(0).integers(7, size=(32, encoder.dimension)), time.process_time()
            each = 1e9 / encoder.encode(messages).size * (time.process_time() - began)
            times = f"{lifted - start:.1f} | {peak} | {reported - lifted:.1f} | {each:.0f}"
            print(
                f"| {name} | {length:,} | {construction} | {times} | "
                f"{facts.girth}, {facts.degree_2_girth} | {facts.lowest_weight} |",
                flush=True,
            )
