"""Sixteen 32-bit integers at a time, in whatever vector instructions the machine has.

A row of a chart is so short that a loop vectorized by the compiler would never leave its prologue.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16

_INTEGER = ir.IntType(32)
_VECTOR = ir.VectorType(_INTEGER, LANES)


class _LanesType(types.Type):
    pass


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType("Lanes")
_ARRAY = types.int32[::1]


def _operation(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a Numba function of `emit`, which takes an LLVM builder and the arguments."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            arguments = [
                context.make_array(kind)(context, builder, value).data if kind == _ARRAY else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            return emit(builder, *arguments)

        typed = signature, generate
        return intrinsic(
            [lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed][
                len(signature.args) - 1
            ]
        )

    return define


def _address(builder: Any, array: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(array, [index]), _VECTOR.as_pointer())


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), value, _INTEGER(0))
    return builder.shuffle_vector(first, first, _VECTOR([0] * LANES))


@_operation(_LANES(_ARRAY, types.int64))
def load(builder: Any, array: Any, index: Any) -> Any:
    return builder.load(_address(builder, array, index), align=4)


@_operation(_LANES(_ARRAY, types.int64, _LANES))
def store(builder: Any, array: Any, index: Any, lanes: Any) -> Any:
    builder.store(lanes, _address(builder, array, index), align=4)
    return lanes


@_operation(_LANES(types.int32))
def repeat(builder: Any, value: Any) -> Any:
    return _repeat(builder, value)


@_operation(_LANES(_LANES, _LANES))
def add(builder: Any, first: Any, second: Any) -> Any:
    return builder.add(first, second)


@_operation(_LANES(_LANES, _LANES))
def minimum(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed("<", first, second), first, second)


@_operation(_LANES(_LANES, types.int32, _LANES))
def keep_first(builder: Any, lanes: Any, count: Any, other: Any) -> Any:
    """Keep the first `count` lanes, and take the rest from `other`."""
    kept = builder.icmp_signed("<", _VECTOR(list(range(LANES))), _repeat(builder, count))
    return builder.select(kept, lanes, other)


@_operation(types.boolean(_LANES, _LANES))
def any_less(builder: Any, first: Any, second: Any) -> Any:
    flags = builder.bitcast(builder.icmp_signed("<", first, second), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", flags, flags.type(0))
