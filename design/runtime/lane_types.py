"""The numba types behind `lanes`, with their operators. A lane is a float32, or an integer that saturates."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

INT = ir.IntType(32)


class _Sized(types.Type):
    def __init__(self, width: int, element: Any = types.float32) -> None:
        self.width, self.element, self.is_float = width, element, element == types.float32
        super().__init__(f"{type(self).__name__}{width}{element}")


class LanesType(_Sized):
    pass


class PointerType(_Sized):
    pass


def vector_type(kind: _Sized) -> Any:
    return ir.VectorType(ir.FloatType() if kind.is_float else ir.IntType(kind.element.bitwidth), kind.width)


register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, vector_type(kind)))
register_model(PointerType)(lambda manager, kind: models.PrimitiveModel(manager, kind, vector_type(kind).as_pointer()))


def widen(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors, scalars broadcast."""
    empty = ir.Constant(vector_type(signature.return_type), ir.Undefined)
    first = ir.Constant(ir.VectorType(INT, signature.return_type.width), None)
    widened, element = [], signature.return_type.element
    for kind, value in zip(signature.args, values, strict=True):
        if not isinstance(kind, LanesType):
            single = builder.insert_element(empty, context.cast(builder, value, kind, element), INT(0))
            value = builder.shuffle_vector(single, empty, first)
        widened.append(value)
    return widened


def lanes_among(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, LanesType)), None)


def _define_arithmetic(instruction: str, *operations: Callable[..., Any]) -> None:
    """Integers have only sums and differences."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind, operands = signature.return_type, widen(context, builder, signature, values)
        if kind.is_float:
            return getattr(builder, f"f{instruction}")(*operands)
        name = f"llvm.s{instruction}.sat.v{kind.width}i{kind.element.bitwidth}"
        return call(builder, name, operands[0].type, *operands)

    for operation in operations:
        type_callable(operation)(lambda context: lambda left, right: lanes_among(left, right))
        for kinds in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
            lower_builtin(operation, *kinds)(lower)


_define_arithmetic("add", operator.add, operator.iadd)
_define_arithmetic("sub", operator.sub, operator.isub)
_define_arithmetic("mul", operator.mul, operator.imul)
_define_arithmetic("div", operator.truediv, operator.itruediv)

type_callable(operator.add)(lambda context: lambda at, offset: at if isinstance(at, PointerType) else None)
type_callable(operator.getitem)(
    lambda context: lambda at, index: LanesType(at.width, at.element) if isinstance(at, PointerType) else None
)
type_callable(operator.setitem)(
    lambda context: lambda at, index, value: types.none if isinstance(at, PointerType) else None
)


@lower_builtin(operator.add, PointerType, types.Integer)
def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.gep(values[0], [context.cast(builder, values[1], signature.args[1], types.intp)], inbounds=True)


@lower_builtin(operator.getitem, PointerType, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=4)


@lower_builtin(operator.setitem, PointerType, types.Integer, LanesType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)
