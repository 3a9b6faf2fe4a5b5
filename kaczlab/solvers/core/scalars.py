"""Scalar helpers that serve real and complex kernels alike, in either precision."""

from typing import Any

from llvmlite import ir
from numba import extending, types

from kaczlab.solvers.core.compiling import inlined

# Numba passes an intrinsic its first argument, which the type checker cannot know.
intrinsic: Any = extending.intrinsic


def _abs2(value: Any) -> Any:
    return (value * value.conjugate()).real


@extending.overload(_abs2, strict=False)
def _compile_abs2(value: Any) -> Any:
    if isinstance(value, types.Complex):
        return lambda value: value.real * value.real + value.imag * value.imag
    return lambda value: value * value


@inlined
def abs2(value: Any) -> Any:
    """|value|², in the precision of the value."""
    return _abs2(value)


@intrinsic
def bits(_: Any, value: Any) -> Any:
    """The bits of a float as an integer.

    Floats that are not negative sort as their bits do, and an integer maximum vectorises.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(value.bitwidth))

    return types.Integer.from_bitwidth(value.bitwidth)(value), build


@intrinsic
def from_bits(_: Any, value: Any) -> Any:
    """The float that has these bits."""
    single = value.bitwidth == 32

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.FloatType() if single else ir.DoubleType())

    return (types.float32 if single else types.float64)(value), build
