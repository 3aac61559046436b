"""The rule of a whole check, which the decoder and density evolution share.

Each edge has a slot of 3 p vectors: the message to the check; its spectrum, then the factor that normalises the
message; and room for the product of the other edges' spectra.
To run a check, write each `incoming` message and `accept` it, then `combine` them, and ask for each `reply`.
"""

from design.algebra.fourier import complex_product, fold, invert, multiply, set_certain, size, to_spectrum, unfold
from design.algebra.transform import Transform
from design.runtime.jit import inline
from design.runtime.lanes import Index, Pointer, local, splat

_LARGEST_IN_REGISTERS = 7


@inline
def incoming(transform: Transform, slots: Pointer, edge: Index) -> Pointer:
    return slots + 3 * edge * size(transform)


@inline
def _spectrum(transform: Transform, slots: Pointer, edge: Index) -> Pointer:
    return incoming(transform, slots, edge) + size(transform)


@inline
def normaliser(transform: Transform, slots: Pointer, edge: Index) -> Pointer:
    return incoming(transform, slots, edge) + (2 * size(transform) - 1)


@inline
def _others(transform: Transform, slots: Pointer, edge: Index) -> Pointer:
    return incoming(transform, slots, edge) + 2 * size(transform)


@inline
def _copy_spectrum(transform: Transform, source: Pointer, target: Pointer) -> None:
    for f in range(size(transform) - 1):
        target[f] = source[f]


@inline
def _fits_registers(transform: Transform) -> bool:
    """If not, each transform runs in a loop of its own, so that it has all the registers."""
    return 0 < len(transform.unrolled) <= _LARGEST_IN_REGISTERS


@inline
def _to_spectrum(transform: Transform, slots: Pointer, edge: Index) -> None:
    spectrum = _spectrum(transform, slots, edge)
    to_spectrum(
        transform, spectrum, incoming(transform, slots, edge)[0], normaliser(transform, slots, edge)[0], spectrum
    )


@inline
def _multiply_others(transform: Transform, slots: Pointer, degree: Index) -> None:
    """Each edge gets the product of the earlier edges' spectra, and then of the later ones too."""
    if degree < 2:
        set_certain(transform, _others(transform, slots, 0))
        return
    running = local(slots)
    _copy_spectrum(transform, _spectrum(transform, slots, 0), running)
    for edge in range(1, degree - 1):
        _copy_spectrum(transform, running, _others(transform, slots, edge))
        multiply(transform, running, _spectrum(transform, slots, edge), running)
    _copy_spectrum(transform, running, _others(transform, slots, degree - 1))
    _copy_spectrum(transform, _spectrum(transform, slots, degree - 1), running)
    for edge in range(degree - 2, 0, -1):
        multiply(transform, _others(transform, slots, edge), running, _others(transform, slots, edge))
        multiply(transform, running, _spectrum(transform, slots, edge), running)
    _copy_spectrum(transform, running, _others(transform, slots, 0))


@inline
def _replace_by_others(transform: Transform, slots: Pointer, degree: Index) -> None:
    """The same in place, a frequency at a time, so that an extension field's long spectra stay in the cache."""
    half, one = size(transform) // 2, splat(slots, 1)
    if len(transform.base) == 2:
        for f in range(size(transform) - 1):
            running = one
            for edge in range(degree):
                _others(transform, slots, edge)[0] = running
                running *= _spectrum(transform, slots, edge)[f]
            running = one
            for edge in range(degree - 1, -1, -1):
                own = _spectrum(transform, slots, edge) + f
                own[0], running = running * _others(transform, slots, edge)[0], running * own[0]
        return
    for f in range(half):
        own = _spectrum(transform, slots, 0) + f
        real, imaginary = own[0], own[half]
        for edge in range(1, degree - 1):
            earlier, own = _others(transform, slots, edge), _spectrum(transform, slots, edge) + f
            earlier[0], earlier[1] = real, imaginary
            real, imaginary = complex_product(real, imaginary, own[0], own[half])
        own = _spectrum(transform, slots, degree - 1) + f
        own[0], own[half], real, imaginary = real, imaginary, own[0], own[half]
        for edge in range(degree - 2, 0, -1):
            earlier, own = _others(transform, slots, edge), _spectrum(transform, slots, edge) + f
            later = complex_product(real, imaginary, own[0], own[half])
            own[0], own[half] = complex_product(real, imaginary, earlier[0], earlier[1])
            real, imaginary = later
        own = _spectrum(transform, slots, 0) + f
        own[0], own[half] = real, imaginary


@inline
def accept(transform: Transform, slots: Pointer, edge: Index) -> None:
    accept_from(transform, slots, edge, incoming(transform, slots, edge))


@inline
def accept_from(transform: Transform, slots: Pointer, edge: Index, message: Pointer) -> None:
    """In an extension field, the `incoming` message may lie elsewhere."""
    normaliser(transform, slots, edge)[0] = fold(transform, message, _spectrum(transform, slots, edge))
    if _fits_registers(transform):
        _to_spectrum(transform, slots, edge)


@inline
def combine(transform: Transform, slots: Pointer, degree: Index) -> None:
    if len(transform.degree):
        if degree > 1:
            _replace_by_others(transform, slots, degree)
        else:
            set_certain(transform, _spectrum(transform, slots, 0))
        return
    apart = 0 if _fits_registers(transform) else degree
    for edge in range(apart):
        _to_spectrum(transform, slots, edge)
    _multiply_others(transform, slots, degree)
    for edge in range(apart):
        invert(transform, _others(transform, slots, edge))


@inline
def reply(transform: Transform, slots: Pointer, edge: Index, message: Pointer) -> None:
    """Write the distribution of minus the sum of the other edges' symbols."""
    others = _spectrum(transform, slots, edge) if len(transform.degree) else _others(transform, slots, edge)
    if _fits_registers(transform):
        others = local(slots)
        _copy_spectrum(transform, _others(transform, slots, edge), others)
        invert(transform, others)
    unfold(transform, others, message)
