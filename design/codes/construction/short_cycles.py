"""Moving edges off the cycles that are shorter than a wanted girth."""

import numpy as np

from design.codes.construction import growth
from design.codes.construction.lifted import Lifted
from design.codes.construction.tanner import FAR, Tanner
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Integers

_UNLIMITED = 2**40
_IDLE_SWEEPS = 8

ROOM = {6: 0.6, 8: 0.9, 10: 0.9, 12: 0.9}
"""For each girth, the `crowding` up to which a lifting nearly always reaches it, as a share of its copies."""


def _on_short_cycles(lifted: Lifted, graph: Tanner, edges: Integers) -> Integers:
    return edges[growth.score_edges(graph, lifted.balls[0], edges, _UNLIMITED) < FAR]


def _near_sighted(graph: Tanner, girth: int) -> Tanner:
    """Searches in it meet just the cycles that are shorter than the girth."""
    return graph._replace(costs=np.ones_like(graph.costs), horizon=girth // 2 - 2)


def has_girth(lifted: Lifted, girth: int, edges: Integers) -> bool:
    """Whether no shorter cycle passes one of these edges."""
    return girth <= 4 or not _on_short_cycles(lifted, _near_sighted(lifted.graph, girth), edges).size


def reach_girth(lifted: Lifted, girth: int) -> bool:
    """Whether it was reached. The heaviest columns go first, since their edges matter least to the floor."""
    graph, ball, state = _near_sighted(lifted.graph, girth), lifted.balls[0], lifted.state
    edges = np.flatnonzero(graph.placed)
    edges = edges[np.argsort(-lifted.degrees[graph.type_columns[edges // graph.blocks]], kind="stable")]
    fewest, idle = edges.size + 1, 0
    while (short := _on_short_cycles(lifted, graph, edges)).size and idle < _IDLE_SWEEPS:
        fewest, idle = (short.size, 0) if short.size < fewest else (fewest, idle + 1)
        for edge in short[~lifted.fixed[short // graph.blocks]]:
            raise_if_stopped()
            kind, block = divmod(int(edge), graph.blocks)
            if has_girth(lifted, girth, edge[None]):
                continue
            if graph.size > 1:
                growth.move(graph, ball, kind, block, _UNLIMITED, state)
            elif graph.blocks > 1:
                growth.rewire(graph, ball, kind, block, FAR, _UNLIMITED, state)
            else:
                lifted.move(int(edge))
    return not short.size
