"""The rule of a whole check, which the decoder and density evolution share.

Each edge has a slot of 3 p vectors: the message to the check; its spectrum, then the factor that normalises the
message; and room for the product of the other edges' spectra.
To run a check, write each `incoming` message and `accept` it, then `combine` them, and ask for each `reply`.
"""

from design.algebra.field import Field
from design.algebra.fourier import fold, invert, multiply, set_certain, size, to_spectrum, unfold
from design.runtime.jit import inline
from design.runtime.lanes import Index, Pointer, local

_LARGEST_IN_REGISTERS = 7


@inline
def incoming(field: Field, slots: Pointer, edge: Index) -> Pointer:
    return slots + 3 * edge * size(field)


@inline
def _spectrum(field: Field, slots: Pointer, edge: Index) -> Pointer:
    return incoming(field, slots, edge) + size(field)


@inline
def normaliser(field: Field, slots: Pointer, edge: Index) -> Pointer:
    return incoming(field, slots, edge) + (2 * size(field) - 1)


@inline
def _others(field: Field, slots: Pointer, edge: Index) -> Pointer:
    return incoming(field, slots, edge) + 2 * size(field)


@inline
def _copy_spectrum(field: Field, source: Pointer, target: Pointer) -> None:
    for f in range(size(field) - 1):
        target[f] = source[f]


@inline
def _fits_registers(field: Field) -> bool:
    """If not, each transform runs in a loop of its own, so that it has all the registers."""
    return 0 < len(field.unrolled) <= _LARGEST_IN_REGISTERS


@inline
def _transform(field: Field, slots: Pointer, edge: Index) -> None:
    spectrum = _spectrum(field, slots, edge)
    to_spectrum(field, spectrum, incoming(field, slots, edge)[0], normaliser(field, slots, edge)[0], spectrum)


@inline
def _multiply_others(field: Field, slots: Pointer, degree: Index) -> None:
    """Each edge gets the product of the earlier edges' spectra, and then of the later ones too."""
    if degree < 2:
        set_certain(field, _others(field, slots, 0))
        return
    running = local(slots)
    _copy_spectrum(field, _spectrum(field, slots, 0), running)
    for edge in range(1, degree - 1):
        _copy_spectrum(field, running, _others(field, slots, edge))
        multiply(field, running, _spectrum(field, slots, edge), running)
    _copy_spectrum(field, running, _others(field, slots, degree - 1))
    _copy_spectrum(field, _spectrum(field, slots, degree - 1), running)
    for edge in range(degree - 2, 0, -1):
        multiply(field, _others(field, slots, edge), running, _others(field, slots, edge))
        multiply(field, running, _spectrum(field, slots, edge), running)
    _copy_spectrum(field, running, _others(field, slots, 0))


@inline
def accept(field: Field, slots: Pointer, edge: Index) -> None:
    normaliser(field, slots, edge)[0] = fold(field, incoming(field, slots, edge), _spectrum(field, slots, edge))
    if _fits_registers(field):
        _transform(field, slots, edge)


@inline
def combine(field: Field, slots: Pointer, degree: Index) -> None:
    apart = 0 if _fits_registers(field) else degree
    for edge in range(apart):
        _transform(field, slots, edge)
    _multiply_others(field, slots, degree)
    for edge in range(apart):
        invert(field, _others(field, slots, edge))


@inline
def reply(field: Field, slots: Pointer, edge: Index, message: Pointer) -> None:
    """Write the distribution of minus the sum of the other edges' symbols."""
    others = _others(field, slots, edge)
    if _fits_registers(field):
        others = local(slots)
        _copy_spectrum(field, _others(field, slots, edge), others)
        invert(field, others)
    unfold(field, others, message)
