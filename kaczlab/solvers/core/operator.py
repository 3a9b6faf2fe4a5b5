"""A `LinearOperator` in the place of a matrix: it has products, but no rows."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import frexp

import numpy as np
from scipy.sparse.linalg import LinearOperator

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.solvers.core.inputs import precision_of
from kaczlab.solvers.core.matrix import EPS, Matrix, norm

Product = Callable[[Array], Array]

_PROBES = 6  # random vectors, which give the length of each row within a factor of about 2
_INEXACT = 0.7  # a factor that changes the rounding of a product, as a power of two would not
_MARGIN = 8  # of |A||v| over the rounding error in Av, in units of ε, as for a full matrix
_MOST_ERROR = 100  # in those units, beyond which an error is not taken for rounding
_MISMATCH = 1e-4  # between ⟨Ax, y⟩ and ⟨x, Aᴴy⟩; single precision stays well below it


class Operator(Matrix):
    """`csr`, `rows` and `adjoint` do not exist. What depends on single entries is estimated.

    `precision` is the ε of the type that the caller's operator declares.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        times: Product,
        adjoint_times: Product,
        dtype: np.dtype,
        precision: float,
    ) -> None:
        self.m, self.n = shape
        self._times, self._adjoint_times = times, adjoint_times
        self.dtype, self._precision = dtype, precision
        self.nonzeros = self.m + self.n  # the least that a product can cost

    def derived(self, shape: tuple[int, int], times: Product, adjoint_times: Product) -> "Operator":
        """An operator whose products are made from this one's."""
        return Operator(shape, times, adjoint_times, self.dtype, self._precision)

    @cached_property
    def norms2(self) -> Array:  # type: ignore[override]
        return _mean_squares(self._times, np.ones(self.n, self.dtype), _PROBES)

    @cached_property
    def column_norms2(self) -> Array:
        return _mean_squares(self._adjoint_times, np.ones(self.m, self.dtype), _PROBES)

    def times(self, x: Array) -> Array:
        return self._times(x)

    def adjoint_times(self, y: Array) -> Array:
        return self._adjoint_times(y)

    def both_products(self, v: Array, shrink: float, u: Array, image: Array) -> float:
        u *= -shrink
        u += self._times(v)
        image += self._adjoint_times(u)
        return norm(u) ** 2

    def terms(self, x: Array) -> Array:
        return self._terms(self._times, x)

    def adjoint_terms(self, y: Array) -> Array:
        return self._terms(self._adjoint_times, y)

    def with_rows_times(self, scale: Array) -> "Operator":
        products = (lambda x: scale * self._times(x), lambda y: self._adjoint_times(scale * y))
        return self.derived((self.m, self.n), *products)

    def with_columns_times(self, scale: Array) -> "Operator":
        products = (lambda x: self._times(scale * x), lambda y: scale * self._adjoint_times(y))
        return self.derived((self.m, self.n), *products)

    def dense(self) -> Array:
        if self.m < self.n:
            return np.array(
                [self._adjoint_times(y) for y in np.eye(self.m, dtype=self.dtype)]
            ).conj()
        return np.array([self._times(x) for x in np.eye(self.n, dtype=self.dtype)]).T

    def _terms(self, product: Product, v: Array) -> Array:
        """In the place of |A||v|: a size of which the product's rounding error is well below ε.

        Random signs give the root of the sum of the squared terms. Long sums and steps within the
        operator round more than that shows, so the error is also measured.
        """
        spread = np.sqrt(_mean_squares(product, v, 2))
        error = abs(product(_INEXACT * v) / _INEXACT - product(v))
        return _MARGIN * np.clip(error, EPS * spread, _MOST_ERROR * self._precision * spread) / EPS


def _mean_squares(product: Product, weights: Array, count: int) -> Array:
    """An estimate of Σⱼ |aᵢⱼ weightsⱼ|² for each i. The seed is fixed, and so is the result."""
    rng = np.random.default_rng(0)
    squares = (abs(product(weights * rng.standard_normal(len(weights)))) ** 2 for _ in range(count))
    return sum(squares, np.zeros(1)) / count


def over_the_reals(A: LinearOperator, b: Array) -> tuple[LinearOperator, Array]:
    """A and b as they are, unless A takes a real x to a complex Ax, as a real FFT does.

    The real and imaginary parts of each equation then become two real equations.
    """
    (m, n), rng = A.shape, np.random.default_rng(0)
    # An operator with no rmatvec, or one that takes only complex x, is left to `scaled_operator`.
    with suppress(NotImplementedError, TypeError):
        if np.iscomplexobj(A.matvec(rng.standard_normal(n))):
            image = np.asarray(A.rmatvec(rng.standard_normal(2 * m).view(complex)))
            if image.any() and not image.imag.any():
                products = (
                    lambda x: _parts(np.asarray(A.matvec(x)).ravel()),
                    lambda y: np.asarray(A.rmatvec(y[:m] + 1j * y[m:])).real,
                )
                return LinearOperator((2 * m, n), *products, dtype=float), _parts(b)
    return A, b


def _parts(values: Array) -> Array:
    return np.concatenate([values.real, values.imag])


def scaled_operator(A: LinearOperator, dtype: np.dtype) -> tuple[Operator, int]:
    """The caller's operator over 2^e, and e, after a test of its adjoint."""
    rng = np.random.default_rng(0)
    x, y = (rng.standard_normal(size).astype(dtype) for size in A.shape[::-1])
    is_real = np.dtype(A.dtype).kind != "c"

    def checked(product: Product, vector: Array, exponent: int = 0) -> Array:
        if is_real and vector.dtype.kind == "c":
            real, imaginary = (checked(product, p, exponent) for p in (vector.real, vector.imag))
            return real + 1j * imaginary
        kind = float if is_real else complex
        out = np.asarray(product(vector.astype(kind))).ravel()  # a copy, which it may write to
        if is_real and out.dtype.kind == "c":
            raise InputError(f"A has the dtype {A.dtype}, but its products are complex.")
        return np.multiply(out, 2.0**-exponent, dtype=kind)

    try:
        forward, backward = checked(A.matvec, x), checked(A.rmatvec, y)
    except NotImplementedError:
        raise InputError("A is a LinearOperator with no rmatvec, the product with Aᴴ.") from None
    if not (np.isfinite(forward).all() and np.isfinite(backward).all()):
        raise InputError("A product with A has NaN or infinite entries: A must be finite.")
    exponent = max(frexp(abs(forward).max())[1], -1000)
    forward, backward = forward * 2.0**-exponent, backward * 2.0**-exponent
    mismatch = abs(np.vdot(y, forward) - np.vdot(backward, x))
    if not mismatch <= _MISMATCH * (norm(forward) + norm(backward)):
        raise InputError("The rmatvec of A is not the adjoint of its matvec: ⟨Ax, y⟩ ≠ ⟨x, Aᴴy⟩.")
    products = (lambda x: checked(A.matvec, x, exponent), lambda y: checked(A.rmatvec, y, exponent))
    return Operator(A.shape, *products, dtype, precision_of(A)), exponent
