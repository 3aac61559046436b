"""The fields, rates, families and sizes of base matrix that a study searches."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.codes.construction.builder import is_ring_singular
from design.codes.construction.lifting import SHORTEST_DUAL_DIAGONAL
from design.codes.construction.short_cycles import most_crowding
from design.codes.sizes import Size
from design.text.settings import SettingError
from design.workflows.channels import field_for
from design.workflows.matrices.wanted import Lifting
from design.workflows.study.settle.objectives import Objective
from design.workflows.study.settle.settings import StudySettings
from search_spaces.accumulators import find_core
from search_spaces.errors import InputError
from search_spaces.families import Family, find_family, nested_raptor, raptor
from search_spaces.limits import Limits
from search_spaces.merging import puncturing_pattern
from search_spaces.moves import within
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, Protograph
from search_spaces.space import Base, Cell, sizes

MAX_CELLS = 2000
_SPARE_WASTE = 0.02
"""Of the length: how much more than the best-fitting base matrix another may leave to shorten and puncture."""
_SMALL_CHECKS, _SMALL_COLUMNS, _MOST_SIZES = 10, 26, 5
_GIRTH_TRIES = 6
_SOUND_DEGREE = 3
"""Lighter columns fit any girth, but make no good code."""


def _fields_and_rates(settings: StudySettings, channel: Channel) -> list[tuple[int, Fraction]]:
    pairs = [(field_for(channel, p), Fraction(rate)) for p in settings.p or () for rate in settings.rate or ()]
    if settings.at is not None:
        room = {p: channel.capacity(p, channel.check_parameter(p, settings.at)) for p, _ in pairs}
        pairs = [(p, rate) for p, rate in pairs if code_bits(p, rate) < room[p]]
        if not pairs:
            raise SettingError(
                "rate",
                f"rate must be below the capacity at {settings.at:g}, which is {max(room.values()):.3f} bits a symbol",
            )
    return pairs


def _check_noise(settings: StudySettings, channel: Channel, p: int, rate: Fraction) -> None:
    shorter = [Fraction(settings.k or 0, length) for length in settings.lengths or ()]
    for each in (rate, *shorter, *map(Fraction, settings.merged_rates)):
        if not channel.law(p, limit(channel, p, code_bits(p, each))).bhattacharyya:
            raise SettingError(
                "channel",
                "channel must have some noise: on this one no symbol can be mistaken, so every code decodes "
                "and none is better than another",
            )


def _misfit(size: Size, checks: int, columns: int, hidden: int) -> int:
    """The symbols that are cut from a lifting, and those by which a nested code's members miss whole columns."""
    factor = size.factor(checks, columns, hidden)
    parities = (length - size.k for length in size.member_lengths[:-1])
    return size.waste(checks, columns, hidden) + sum(abs(n - factor * max(round(n / factor), 1)) for n in parities)


def _near_shapes(family: Family, size: Size, settings: StudySettings) -> list[tuple[int, int]]:
    """The small shapes whose liftings need little cutting, largest first. If none is small, the smallest."""
    wastes = {}
    for checks in settings.checks or range(1, (settings.max_checks or MAX_CHECKS) + 1):
        hidden = family.punctured(checks)
        ideal = checks + (checks - hidden) * size.rate / (1 - size.rate)
        fits = [each for each in (math.floor(ideal), math.ceil(ideal)) if checks + hidden < each <= MAX_COLUMNS]
        if fits and hidden < checks:
            waste, columns = min((_misfit(size, checks, each, hidden), each) for each in fits)
            wastes[checks, columns] = waste
    if not wastes:
        raise InputError(f"k and length must give a rate near that of a small {family.name} base matrix")
    if settings.checks:
        return sorted(wastes, reverse=True)
    near = [shape for shape, waste in wastes.items() if waste <= min(wastes.values()) + _SPARE_WASTE * size.length]
    most = MAX_CHECKS if size.lengths and family.name == "raptor" else _SMALL_CHECKS  # an extension is light
    small = [(m, n) for m, n in near if settings.max_checks or (m <= most and n <= _SMALL_COLUMNS)]
    step = math.ceil(len(small) / _MOST_SIZES)
    return small[::-step] if small else near[:1]


def _shapes(
    family: Family, rate: Fraction, digits: int, settings: StudySettings, *, small: bool
) -> list[tuple[int, int]]:
    """Checks and columns. They have the very rate, unless an exact size is asked for or is the only way to have it.

    A raptor code whose whole message is punctured has nothing to start decoding from.
    """
    if not (settings.k or settings.lifting_size):
        try:
            fitting = sizes(family, rate, settings.checks, settings.max_checks, small=small)
            shapes = [(checks, family.columns(checks, rate) or 0) for checks in fitting]
            return [(m, n) for m, n in shapes if family.name != "raptor" or n - m > family.punctured(m)] or shapes
        except InputError:
            if settings.checks or settings.merged_rates or not settings.length:
                raise
    return _near_shapes(family, settings.size(rate).in_columns(digits), settings)


def _cell(p: int, digits: int, family: Family, shape: tuple[int, int], size: Size, settings: StudySettings) -> Cell:
    """Its limits leave room for the size's circulants and girth, and for the few columns of a large field."""
    (checks, columns), size, q = shape, size.in_columns(digits), p**digits
    hidden, limits = family.punctured(checks), Limits(**settings.model_dump(include={*Limits.__annotations__}))
    factor, template = size.factor(checks, columns, hidden), family.template(*shape)
    if family.name == "raptor":
        least = math.ceil(SHORTEST_DUAL_DIAGONAL * (size.lifting_size or 0) / factor)
        most = hidden + max((size.lengths[0] - size.k) // factor, 1) if size.lengths else checks
        template = raptor(*shape, hidden, least, most)
    cell = Cell(p, Fraction(columns - checks, columns - hidden), family.name, template, limits, digits=digits)
    if digits > 1:
        limits = replace(limits, max_entry=min(int(cell.bounds.upper.max()), factor))
    if size.lifting_size:
        limits = replace(limits, max_entry=min(int(cell.bounds.upper.max()), factor // size.lifting_size))
        if limits.max_edges and is_ring_singular(q, size.lifting_size):  # a dual diagonal has one block more
            limits = replace(limits, max_edges=limits.max_edges - size.lifting_size / size.k)
    if girth := size.min_girth:
        room = most_crowding(girth, factor, is_cyclic=settings.construction == "qc")
        limits = replace(limits, girth=girth, max_crowding=room)
    is_one_block = factor == size.lifting_size
    return replace(cell, limits=limits, has_third_edge=is_one_block and is_ring_singular(q, factor))


def _starts(cell: Cell, least_degree: int) -> Iterator[Base]:
    generator, bounds = np.random.default_rng(0), cell.bounds._replace(girth=4)
    for _ in range(200 * cell.has_room):
        base = cell.random_start(generator, bounds)
        if base is not None and base[:, : -cell.checks].sum(axis=0).min() >= least_degree:
            yield base


def _example(cell: Cell, least_degree: int) -> Protograph:
    """Only a few are tried for the girth, which is slow to check."""
    for base in itertools.islice(_starts(cell, least_degree), _GIRTH_TRIES):
        if within(base, cell.bounds):
            return cell.protograph(base)
    raise InputError(f"the limits on entries, degrees and edges must leave a base matrix of {cell}, and these do not")


def _check_cell(cell: Cell, size: Size, settings: StudySettings) -> None:
    is_tight = (size.lifting_size or cell.limits.girth > 4) and cell.bounds.max_column_degree >= _SOUND_DEGREE
    example = _example(cell, _SOUND_DEGREE if is_tight else 0)
    if example.rate != cell.rate:
        raise InputError(f"the template of {cell} must have that rate, not {example.rate}")
    if settings.merged_rates and cell.family in ("protograph", "punctured", "raptor"):
        raise SettingError("merged_rates", f"merged_rates needs a family with an accumulator, not {cell.family}")
    if size.lengths and (cell.family in ("protograph", "punctured") or not find_core(example)):
        raise SettingError("family", f"family must have an accumulator for a nested code, and {cell.family} has none")
    for rate in settings.merged_rates:
        puncturing_pattern(example, Fraction(rate))
    if settings.length:
        densest = max(2, int(cell.bounds.upper.max())) * example.sent_digits * (1 + (settings.construction == "qc"))
        if settings.length < densest and not size.lifting_size:
            raise SettingError("length", f"length must be at least {densest} for {cell}, not {settings.length}")
        Lifting.of(size, settings.construction).shape(example, cell.p)


def _usable_cells(settings: StudySettings, pairs: list[tuple[int, Fraction]], *, small: bool) -> list[Cell]:
    shapes: list[tuple[int, int, Fraction, Family, tuple[int, int]]] = []
    for p, digits, rate in ((p, digits, rate) for p, rate in pairs for own, digits in settings.fields if own == p):
        before, errors = len(shapes), []
        for name in settings.family or ():
            family = nested_raptor(rate) if name == "raptor" and settings.lengths else find_family(name)
            try:
                fitting = _shapes(family, rate, digits, settings, small=small)
                shapes += [(p, digits, rate, family, shape) for shape in fitting]
            except InputError as error:
                errors.append(error)
        if len(shapes) == before:
            raise errors[0]
    if len(shapes) > MAX_CELLS:
        raise InputError(
            f"a study must have at most {MAX_CELLS} choices of p, rate, family and size, not {len(shapes)}"
        )
    cells, reasons = [], dict[tuple[object, ...], InputError | None]()
    for p, digits, rate, family, shape in shapes:
        size = settings.size(rate)
        cell = _cell(p, digits, family, shape, size, settings)
        key = (rate, family.name, shape, digits, size.lifting_size and p)
        if key not in reasons:
            try:
                reasons[key] = None
                _check_cell(cell, size, settings)
            except InputError as error:
                reasons[key] = error
        cells += [cell] * (reasons[key] is None)
    if not cells:
        raise [reason for (_, name, *_), reason in reasons.items() if reason and name == shapes[0][3].name][-1]
    return cells


def _lesser_demands(settings: StudySettings) -> Iterator[dict[str, int]]:
    """Smaller girths, then smaller circulants, then both: the nearest first."""
    girths = [{"min_girth": girth} for girth in range((settings.min_girth or 4) - 2, 2, -2)]
    size = settings.size(Fraction((settings.rate or ["1/2"])[0]))
    fits = (math.ceil(min(size.k, size.length - size.k) / blocks) for blocks in range(1, 17))
    circulants = [{"lifting_size": each} for each in fits if 2 <= each < (settings.lifting_size or 0)]
    yield from girths + circulants
    yield from (girth | circulant for girth in girths for circulant in circulants)


def cells_of(objective: Objective) -> list[Cell]:
    """A girth or a circulant size that leaves no cell is refused, with the nearest that leaves one."""
    settings, small = objective.settings, not objective.is_by_threshold
    pairs = _fields_and_rates(settings, objective.channel)
    try:
        cells = _usable_cells(settings, pairs, small=small)
    except InputError:
        for changes in _lesser_demands(settings):
            with suppress(InputError):
                _usable_cells(settings.model_copy(update=changes), pairs, small=small)
                break
        else:
            raise
        name, limits = next(iter(changes)), " and ".join(f"{key} must be at most {changes[key]}" for key in changes)
        asked = " and ".join(str(getattr(settings, key)) for key in changes)
        raise SettingError(name, f"{limits} for a code of this size, not {asked}") from None
    for p, rate in pairs:
        _check_noise(settings, objective.channel, p, rate)
    return cells
