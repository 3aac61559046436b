"""A form of a protograph that ignores the order of its rows and columns.

Design ids are hashes of this form, so it must never change. Colour refinement orders the rows; where it
cannot tell rows apart each choice is tried, skipping those that a symmetry already found makes equivalent.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from search_spaces.protograph import Protograph


@lru_cache(maxsize=4096)
def canonical(protograph: Protograph) -> Protograph:
    """The one representative of all reorderings of `protograph`.

    >>> canonical(Protograph([[1, 2, 0], [3, 0, 1]])) == canonical(Protograph([[1, 0, 3], [0, 2, 1]]))
    True
    """
    search = _Search(protograph)
    search.visit([0] * protograph.checks, [])
    columns = min(search.leaves)
    hidden = [j for j, (punctured, _) in enumerate(columns) if punctured]
    return Protograph(zip(*(entries for _, entries in columns), strict=True), hidden, protograph.digits)


def _ranks(keys: Sequence[Any]) -> list[int]:
    order = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return [order[key] for key in keys]


class _Search:
    def __init__(self, protograph: Protograph) -> None:
        self.rows = protograph.base
        self.columns = [(j in protograph.punctured, column) for j, column in enumerate(zip(*self.rows, strict=True))]
        self.leaves: dict[tuple[tuple[bool, tuple[int, ...]], ...], tuple[list[int], list[int]]] = {}
        self.symmetries: list[dict[int, int]] = []

    def refine(self, colours: list[int]) -> list[int]:
        def profile(entries: Sequence[int], others: list[int]) -> tuple[tuple[int, int], ...]:
            return tuple(sorted((other, entry) for other, entry in zip(others, entries, strict=True) if entry))

        while True:
            across = _ranks([(hidden, profile(column, colours)) for hidden, column in self.columns])
            finer = _ranks([(colour, profile(row, across)) for colour, row in zip(colours, self.rows, strict=True)])
            if finer == colours:
                return colours
            colours = finer

    def visit(self, colours: list[int], path: list[int]) -> int:
        """Explore below the rows singled out in `path`. Returns the depth at which the search goes on."""
        colours = self.refine(colours)
        tied = min((colour for colour in colours if colours.count(colour) > 1), default=None)
        if tied is None:
            return self.leaf(sorted(range(len(colours)), key=colours.__getitem__), path)
        tried: list[int] = []
        for row in (i for i, colour in enumerate(colours) if colour == tied):
            if any(self.rows[row] == self.rows[other] for other in tried) or row in self.orbit(tried, path):
                continue
            tried.append(row)
            depth = self.visit([2 * colour + (i != row) for i, colour in enumerate(colours)], [*path, row])
            if depth < len(path):
                return depth
        return len(path)

    def leaf(self, order: list[int], path: list[int]) -> int:
        form = tuple(sorted((hidden, tuple(column[i] for i in order)) for hidden, column in self.columns))
        first_order, first_path = self.leaves.setdefault(form, (order, path))
        if first_path == path:
            return len(path)
        self.symmetries.append(dict(zip(first_order, order, strict=True)))
        return next(depth for depth, (a, b) in enumerate(zip(path, first_path, strict=False)) if a != b)

    def orbit(self, rows: list[int], path: list[int]) -> set[int]:
        usable = [symmetry for symmetry in self.symmetries if all(symmetry[row] == row for row in path)]
        reached = set(rows)
        while more := {symmetry[row] for symmetry in usable for row in reached} - reached:
            reached |= more
        return reached
