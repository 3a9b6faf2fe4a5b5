"""What an iteration's answer still needs before it is called A⁺b: a check, and the shortest x."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS, is_even, norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.fit import Fit
from kaczlab.solvers.least_squares.iterations import Iteration, Step
from kaczlab.solvers.least_squares.second_system import shortest_with_same_fit
from kaczlab.solvers.least_squares.shared import Shared

_UNEVEN = 1e3  # the ratio of lengths from which a small backward error may hide a wrong x
_FEW = 8  # null vectors, up to which finding them all costs less than a second system does
_LIKE = 3  # times the rounding of a checked fit, up to which another needs no second solve
_CAUSES = "A is too ill-conditioned, or its rows or columns differ too much in length."
_DIFFERENT = f"A second solve from another start gave another x: {_CAUSES}"


class CheckFailed(Exception):
    """The answer may be wrong. The text is a sentence for the result's message."""


class Checks:
    """With damping, the fit's matrix has more rows or columns than the run's, which come first."""

    def __init__(self, run: Run, shared: Shared, fit: Fit, iteration: Iteration) -> None:
        self._run, self._shared, self._fit, self._iteration = run, shared, fit, iteration
        self._tolerance = max(30 * run.options.rtol, 1e-10)  # for the error in x
        self._in_row_space = iteration.keeps_row_space(fit)

    def shortest(self) -> Steps[Array]:
        """A⁺b from the fit's x, or a `CheckFailed`."""
        fit, shared, x = self._fit, self._shared, self._fit.x
        if not (fit.acceptable and fit.explains(x)):
            raise CheckFailed(f"The backward error stopped falling at {fit.error:.0e}: {_CAUSES}")
        even = is_even(fit.A.norms2, _UNEVEN) and is_even(fit.A.column_norms2, _UNEVEN)
        if not x.any() or (even and self._in_row_space):
            return x
        if not even:
            self._check_resolution(x, fit.goal)
        # The error in x depends on b through the rounding in Aᴴr.
        rounding = norm(fit.terms) / norm(x) + EPS * fit.A.frobenius**2
        known = rounding < _LIKE * shared.checked_rounding
        x = yield from self._checked(known)
        shared.checked_rounding = max(shared.checked_rounding, 0 if known else rounding)
        return x

    def _checked(self, known: bool) -> Steps[Array]:
        """`known` says that a like right-hand side has passed the second solve."""
        fit, shared, x = self._fit, self._shared, self._fit.x
        difference = np.zeros_like(x) if known else (yield from self._second_solution())
        if not known and self._negligible(difference, x):
            shared.null_space = np.zeros((len(x), 0), x.dtype)
            return x
        if known and shared.null_space is not None and not shared.null_space.size:
            return x
        if self._in_row_space:
            # Among columns that are lost in each other's rounding, a null vector may be none.
            if fit.A.m >= fit.A.n and not is_even(fit.A.column_norms2, 1e-3 / fit.goal):
                raise CheckFailed(_DIFFERENT)
            yield from self._check_row_space()
            return x
        if fit.A.m <= fit.A.n:  # Ax = Ay is consistent, and so keeps the steps in the row space
            x = yield from self.solve(fit.A.times(x))
        else:
            x = yield from self._without_null_part(difference)
        if not fit.explains(x):
            raise CheckFailed("x fits b, but a shorter x may fit as well.")
        return x

    def _without_null_part(self, difference: Array) -> Steps[Array]:
        """`difference` is that of two solutions."""
        fit, shared = self._fit, self._shared
        if not shared.many_null_vectors and shared.null_space is None:
            shared.null_space = yield from self._null_space()
        if shared.null_space is not None:
            return self._without(shared.null_space, difference)
        shared.many_null_vectors = True
        x = yield from shortest_with_same_fit(self._run, shared, fit)
        self._check_resolution(x, 1000 * fit.goal)
        return x

    def _check_resolution(self, x: Array, misfit: float) -> None:
        """An unknown is not determined if its whole column is lost in this misfit of Ax."""
        fit, run = self._fit, self._run
        lengths2 = fit.A.unit_rows.column_norms2[: run.A.n]
        least = np.sqrt(lengths2[lengths2 > 0].min(initial=np.inf))
        blur = misfit * fit.size / np.sqrt(fit.A.m) / least
        if blur > self._tolerance * norm(x[: run.A.n]):
            raise CheckFailed("x fits b, but the columns differ too much in length to determine x.")

    def _second_solution(self) -> Steps[Array]:
        """Solve again from a distant start. The two x may differ only by a null vector."""
        fit, A, scale = self._fit, self._fit.A, self._fit.A.column_scale
        typical = np.median(abs(fit.x / scale)[fit.x != 0])
        reach = np.maximum(abs(fit.x), typical * scale) * (A.column_norms2 > 0)
        start = fit.x + reach * self._run.rng.standard_normal(A.n)
        difference = (yield from self.solve(fit.b, start)) - fit.x
        rows = slice(self._run.A.m if self._in_row_space else None)
        if not (abs(A.times(difference)) <= self._tolerance * A.terms(reach))[rows].all():
            raise CheckFailed(_DIFFERENT)
        return difference

    def _check_row_space(self) -> Steps[None]:
        """Rounding can lead an iteration out of the row space, but not twice to the same x."""
        fit, A, m = self._fit, self._fit.A, self._run.A.m
        weights = np.zeros(A.m, A.dtype)
        weights[:m] = A.row_scale[:m] * self._run.rng.standard_normal(m)
        start = A.adjoint_times(weights)
        other = yield from self.solve(fit.b, start * (norm(fit.x) / norm(start)))
        if not self._negligible(other - fit.x, fit.x):
            raise CheckFailed(_DIFFERENT)

    def _null_space(self) -> Steps[Array | None]:
        """A basis as columns, orthonormal in the scaled unknowns. None if it would be large."""
        A, scale = self._fit.A, self._fit.A.column_scale
        basis, zero = np.zeros((A.n, 0), A.dtype), np.zeros(A.m, A.dtype)

        def new_null_part(v: Array) -> Steps[Array]:
            v = (yield from self.solve(zero, scale * v)) / scale
            return v - basis @ (basis.conj().T @ v)

        while basis.shape[1] <= 2 * _FEW:
            v = self._run.rng.standard_normal(A.n).astype(A.dtype) * (A.column_norms2 > 0)
            v = yield from new_null_part(v - basis @ (basis.conj().T @ v))
            if norm(v) ** 2 > 2 * _FEW:  # its mean is the number of vectors still to find
                return None
            if norm(v) > 1e-6:  # a second pass refines a null vector, and removes any other
                v = yield from new_null_part(v / norm(v))
            if norm(v) < 0.5:
                return basis * scale[:, None]
            basis = np.column_stack([basis, v / norm(v)])
        return None

    def _without(self, null: Array, difference: Array) -> Array:
        """The fit's x less its part in the null space."""
        fit = self._fit
        Q, R = np.linalg.qr(null)
        x, difference = (v - Q @ (Q.conj().T @ v) for v in (fit.x, difference))
        if not self._negligible(difference, x):
            raise CheckFailed(
                f"x fits b, but A is so ill-conditioned that a second solve changed x by "
                f"{norm(difference) / norm(x):.0e} of its length."
            )
        # A null vector is exact only in the scaled unknowns.
        noise = 100 * fit.goal * norm(fit.x * fit.A.column_scale * (fit.A.column_norms2 > 0))
        if R.size and noise > self._tolerance * norm(x) * np.linalg.norm(R, -2):
            raise CheckFailed(
                "x fits b, but the columns differ too much in length to find the shortest."
            )
        return x

    def solve(self, b: Array, start: Array | None = None) -> Steps[Array]:
        """Another problem with this A, by the iteration that found the fit."""
        start = np.zeros_like(self._fit.x) if start is None else start
        run, fit, steps = self._run, Fit(self._fit.A, b, start, self._fit.goal), 0

        def listen(step: Step) -> Steps[bool]:
            nonlocal steps
            steps += 1
            run.inner += step.sweeps * run.A.m
            run.operations += step.operations
            yield Progress(Phase.VERIFYING)
            return steps >= run.options.maxiter

        yield from self._iteration.improve(fit, listen)
        if not fit.acceptable:
            raise CheckFailed("x fits b, but a second solve, made to check it, did not converge.")
        return fit.x

    def _negligible(self, difference: Array, x: Array) -> bool:
        n = self._run.A.n
        return norm(difference[:n]) <= self._tolerance * norm(x[:n])
