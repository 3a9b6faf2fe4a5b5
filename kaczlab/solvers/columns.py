"""Several right-hand sides: one solve for each column of b, and one result for them all."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.inputs import as_columns
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.stops import ErrorStop, for_the_methods
from kaczlab.solvers.core.system import Coefficients
from kaczlab.solvers.events import Event
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import History, Result

_MOST_NAMED = 5  # columns in a message


@dataclass(frozen=True, eq=False)
class Given:
    """The caller's arrays, not yet checked."""

    A: MatrixLike
    b: MatrixLike
    x0: MatrixLike | None = None
    x_true: MatrixLike | None = None
    needs_rows: bool = True


def each_column(
    given: Given, options: Options, solve: Callable[[Run], Iterator[Event]]
) -> Iterator[Event]:
    """The events of each column in turn, and last one result. The time limit is for them all."""
    clock = Clock()
    clock.start()
    A = Coefficients(given.A, given.needs_rows)
    (m, n), rtol = A.shape, options.rtol
    B = A.equations(as_columns(given.b, "b", m, "row", given.A)).T
    starts = np.zeros((len(B), n)) if given.x0 is None else _for_each(given, "x0", n, len(B))
    truths = None if given.x_true is None else _for_each(given, "x_true", n, len(B))
    options = for_the_methods(options, stops_on_error=truths is not None)
    shared: dict[Any, Any] = {}
    results: list[Result] = []
    for j, (b, x0) in enumerate(zip(B, starts, strict=True)):
        is_complex = truths is not None and np.iscomplexobj(truths)
        run = Run(A.system(b, x0, options.rtol, is_complex), options, clock)
        run.shared, run.columns = shared, len(B) - j
        if truths is not None:
            run.error_stop = ErrorStop(run.system.scale(truths[j], "x_true"), rtol)
            run.probed = True  # x_true may be a least-squares solution
        for event in solve(run):
            if isinstance(event, Result):
                results.append(event)
            else:
                yield event
        if run.columns > 1:
            if options.time_limit is not None:
                options = replace(options, time_limit=max(options.time_limit - clock.read(), 0))
            clock = Clock()
            clock.start()
    yield results[0] if len(B) == 1 else _combined(results)


def _for_each(given: Given, name: str, n: int, count: int) -> Array:
    """One row for each right-hand side. A single vector serves them all."""
    vectors = as_columns(getattr(given, name), name, n, "column", given.A).T
    if len(vectors) not in (1, count):
        raise InputError(f"{name} has {len(vectors)} columns, but b has {count}.")
    return np.broadcast_to(vectors, (count, n))


def _combined(results: Sequence[Result]) -> Result:
    """Counts and times are sums. What cannot be added is that of the worst column."""
    failed = [j for j, result in enumerate(results) if not result.converged]
    worst = max([results[j] for j in failed] or results, key=lambda result: result.residual)
    warned = [j for j, result in enumerate(results) if result.warnings]
    others = f" There are warnings for {_named(warned[1:])} too." * (len(warned) > 1)
    warnings = tuple(f"Column {j}: {' '.join(results[j].warnings)}{others}" for j in warned[:1])
    residual = max(result.residual for result in results)
    summary = (
        f"{len(failed)} of {len(results)} right-hand sides did not converge ({_named(failed)}, "
        f"counted from 0). Column {results.index(worst)}: {worst.message}"
        if failed
        else f"All {len(results)} right-hand sides converged; the largest residual is "
        f"{residual:.1e}."
    )
    added = ("outer", "inner", "seconds", "tuning_seconds", "gram_seconds", "visits")
    sums: dict[str, Any] = {name: sum(getattr(one, name) for one in results) for name in added}
    return replace(
        worst,
        x=np.column_stack([result.x for result in results]),
        message=" ".join([summary, *warnings]),
        residual=residual,
        history=_one_after_another([result.history for result in results]),
        warnings=warnings,
        columns=tuple(results),
        **sums,
    )


def _named(columns: Sequence[int]) -> str:
    listed = ", ".join(map(str, columns[:_MOST_NAMED])) + ", …" * (len(columns) > _MOST_NAMED)
    return f"column{'s' * (len(columns) > 1)} {listed}"


def _one_after_another(histories: Sequence[History]) -> History:
    """Only the first keeps its step 0, so that there is still one entry for each outer step."""

    def joined(parts: list[Array]) -> Array:
        return np.concatenate([parts[0][:1], *(part[1:] for part in parts)])

    def running(parts: list[Array]) -> Array:
        before = accumulate((part[-1] for part in parts), initial=0)
        return joined([part + offset for part, offset in zip(parts, before, strict=False)])

    return History(
        residual=joined([history.residual for history in histories]),
        inner=running([history.inner for history in histories]),
        seconds=running([history.seconds for history in histories]),
        operations=running([history.operations for history in histories]),
    )
