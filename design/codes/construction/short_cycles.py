"""Moving edges off the cycles that are shorter than a wanted girth."""

import numpy as np

from design.codes.construction import growth
from design.codes.construction.lifted import Lifted
from design.codes.construction.tanner import FAR, Tanner
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Integers, Integers32

_UNLIMITED = 2**40
_IDLE_MOVES = {False: 100, True: 1500}
"""So many moves without a gain end the attempt. A circulant is quicker to move than a single edge."""

_WALK_MOVES = 500  # those that arrived took up to 305
_MOST_WALKED_CHECKS = 64  # a failed walk then takes half a second

_ROOM = {False: (0.35, 0.2), True: (0.6, 0.3)}


def most_crowding(girth: int, factor: int, *, is_cyclic: bool) -> int:
    """The `crowding` up to which most liftings of so many copies reach this girth. Beyond 6, fewer do."""
    return int(_ROOM[is_cyclic][girth > 6] * factor)


def _on_short_cycles(lifted: Lifted, graph: Tanner, edges: Integers) -> Integers:
    return edges[growth.score_edges(graph, lifted.balls[0], edges, _UNLIMITED) < FAR]


def _near_sighted(graph: Tanner, girth: int) -> Tanner:
    """Searches in it meet just the cycles that are shorter than the girth."""
    radius, has_free_columns = girth // 2 - 2, not graph.costs.all()
    return graph._replace(costs=np.minimum(graph.costs, 1), horizon=radius + has_free_columns, radius=radius)


def has_girth(lifted: Lifted, girth: int, edges: Integers) -> bool:
    """Whether no shorter cycle passes one of these edges."""
    return girth <= 4 or not _on_short_cycles(lifted, _near_sighted(lifted.graph, girth), edges).size


def keeps_girth(lifted: Lifted, changed: Integers | Integers32) -> bool:
    """Whether some columns have changed, and none of them lies on a cycle that is too short."""
    return bool(changed.size) and has_girth(lifted, lifted.girth, lifted.edges_of(changed))


def _move(lifted: Lifted, graph: Tanner, edge: int) -> None:
    kind, block = divmod(edge, graph.blocks)
    if graph.size > 1:
        growth.move(graph, lifted.balls[0], kind, block, _UNLIMITED, lifted.state)
    elif graph.blocks > 1:
        growth.rewire(graph, lifted.balls[0], kind, block, FAR, _UNLIMITED, lifted.state)
    else:
        lifted.move(edge)


def reach_girth(lifted: Lifted, girth: int) -> bool:
    """Whether it was reached. The heaviest columns go first, since their edges matter least to the floor."""
    graph = _near_sighted(lifted.graph, girth)
    edges = np.flatnonzero(graph.placed)
    edges = edges[np.argsort(-lifted.degrees[graph.type_columns[edges // graph.blocks]], kind="stable")]
    fewest, idle = edges.size + 1, 0
    while (short := _on_short_cycles(lifted, graph, edges)).size:
        fewest, idle = (short.size, 0) if short.size < fewest else (fewest, idle)
        if lifted.fixed[short // graph.blocks].all():
            return False
        for edge in short[~lifted.fixed[short // graph.blocks]]:
            raise_if_stopped()
            if _on_short_cycles(lifted, graph, edge[None]).size:
                _move(lifted, graph, int(edge))
                idle += _on_short_cycles(lifted, graph, edge[None]).size
            if idle > _IDLE_MOVES[graph.size > 1]:
                return False
        idle += 1
    return True


def _walks_to(lifted: Lifted, girth: int, generator: np.random.Generator) -> bool:
    """Move random edges of the shorter cycles, even where that closes others. If some remain, nothing has changed."""
    graph, saved = _near_sighted(lifted.graph, girth), lifted.copy_of_edges()
    edges = np.flatnonzero(graph.placed)
    for _ in range(_WALK_MOVES):
        raise_if_stopped()
        if not (short := _on_short_cycles(lifted, graph, edges)).size:
            return True
        if not (movable := short[~lifted.fixed[short // graph.blocks]]).size:
            break
        edge = int(generator.choice(movable))
        growth.move(graph, lifted.balls[0], *divmod(edge, graph.blocks), _UNLIMITED, lifted.state)
    lifted.restore(saved)
    return False


def widen_girth(lifted: Lifted, seed: int) -> None:
    """As far as it goes, in a small graph. Few of those have the best girth, and growing edge by edge misses them."""
    if lifted.checks > _MOST_WALKED_CHECKS:
        return
    generator = np.random.default_rng(seed)
    while lifted.girth < 2 * lifted.checks and _walks_to(lifted, lifted.girth + 2, generator):
        lifted.girth += 2
