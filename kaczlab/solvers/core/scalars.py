"""Scalar helpers that serve real and complex kernels alike, in either precision."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from kaczlab.solvers.core.compiling import JIT, inlined


def intrinsic(in_python: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's decorator, with the function to use in its place under NUMBA_DISABLE_JIT=1."""
    return lambda definition: extending.intrinsic(definition) if JIT else in_python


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


@intrinsic(lambda value: np.asarray(value).view(f"i{np.asarray(value).itemsize}")[()])
def bits(_: Any, value: Any) -> Any:
    """The bits of a float as an integer.

    Floats that are not negative sort as their bits do, and an integer maximum vectorises.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(value.bitwidth))

    return types.Integer.from_bitwidth(value.bitwidth)(value), build


@intrinsic(lambda value: value.view(f"f{value.itemsize}"))
def from_bits(_: Any, value: Any) -> Any:
    """The float that has these bits."""
    single = value.bitwidth == 32

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.FloatType() if single else ir.DoubleType())

    return (types.float32 if single else types.float64)(value), build
