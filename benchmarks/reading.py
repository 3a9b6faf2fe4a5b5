"""Reading time and memory from 1e5 to 1e7 entries: python -m benchmarks.reading

Each file is read in a process of its own. Then Matrix Market files are read beside SciPy's reader,
and with --scipy only that is done. The exit status is 1 if the time or the memory for one entry
more than doubles from 1e6 to 1e7 entries, or if reading takes over twice as long as SciPy's.
"""

import gzip
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.io import mmread, mmwrite, savemat
from scipy.sparse import coo_array, csc_array, save_npz
from threadpoolctl import threadpool_limits

from benchmarks.fresh import in_a_fresh_process, peak_megabytes
from benchmarks.measuring import heading, row, times

SIZES = (10**5, 10**6, 10**7)
MOST_GROWTH = 2.0
RACED_ENTRIES, ROUNDS, MOST_RATIO = 2 * 10**6, 7, 2.0
PER_COLUMN = 10
WIDTH = 100  # of a dense table


def sparse(entries: int) -> csc_array:
    rng, n = np.random.default_rng(0), entries // PER_COLUMN
    band = n // PER_COLUMN
    rows = rng.integers(band, size=(n, PER_COLUMN)) + band * np.arange(PER_COLUMN)
    starts = np.arange(0, entries + 1, PER_COLUMN)
    return csc_array((rng.standard_normal(entries), rows.ravel(), starts), shape=(n, n))


def matrix_market(path: Path, entries: int) -> None:
    with path.open("wb") as file:
        mmwrite(file, sparse(entries))


def compressed(path: Path, entries: int) -> None:
    with gzip.open(path, "wb", compresslevel=1) as file:
        mmwrite(file, sparse(entries))


def harwell_boeing(path: Path, entries: int) -> None:
    A = sparse(entries)
    values = "".join(f"{value:16.8E}".replace("E", "D") for value in A.data[:5])
    with path.open("w") as file:
        file.write(f"Title\n 0 0 0 0\nRUA {A.shape[0]} {A.shape[1]} {entries} 0\n")
        file.write("(10I8) (10I8) (1P,5D16.8)\n")
        np.savetxt(file, A.indptr[:-1].reshape(-1, 10) + 1, "%8d", "")
        file.write(f"{entries + 1:8}\n")
        np.savetxt(file, A.indices.reshape(-1, 10) + 1, "%8d", "")
        file.writelines([values + "\n"] * (entries // 5))


def matlab(path: Path, entries: int) -> None:
    with path.open("wb") as file:
        savemat(file, {"Problem": {"A": sparse(entries)}}, do_compression=True)


def npz(path: Path, entries: int) -> None:
    with path.open("wb") as file:
        save_npz(file, sparse(entries), compressed=False)


def table(delimiter: str, mark: str) -> Callable[[Path, int], None]:
    def write(path: Path, entries: int) -> None:
        numbers = np.random.default_rng(0).standard_normal(WIDTH).tolist()
        line = delimiter.join(map(repr, numbers)).replace(".", mark)
        with path.open("w") as file:
            file.writelines([line + "\n"] * (entries // WIDTH))

    return write


WRITERS = {
    "Matrix Market": matrix_market,
    "Matrix Market, gzip": compressed,
    "Harwell-Boeing": harwell_boeing,
    "MATLAB v7": matlab,
    "sparse .npz": npz,
    "CSV": table(",", "."),
    "CSV, decimal commas": table(";", ","),
}


def cost(path: Path, entries: int) -> tuple[float, float]:
    """CPU seconds, and the megabytes by which the process's peak rose."""
    from kaczlab import load

    before, start = peak_megabytes(), time.process_time()
    problem = load(path)
    seconds, megabytes = time.process_time() - start, peak_megabytes() - before
    if problem.A.nnz != entries:
        raise AssertionError(f"{problem.A.nnz} entries were read, of {entries}")
    return seconds, megabytes


def shuffled(A: csc_array) -> coo_array:
    entries, order = A.tocoo(), np.random.default_rng(0).permutation(A.nnz)
    return coo_array((entries.data[order], (entries.row[order], entries.col[order])), A.shape)


ORDERS: dict[str, Callable[[csc_array], object]] = {
    "by columns": csc_array,
    "by rows": csc_array.tocsr,
    "in no order": shuffled,
}


def beside_scipy(path: Path) -> tuple[float, float, float]:
    """The best CPU seconds of SciPy's reader and of ours, which take turns, and our first."""
    from kaczlab import load

    def seconds(read: Callable[[Path], object]) -> float:
        start = time.process_time()
        read(path)
        return time.process_time() - start

    expected = mmread(path, spmatrix=False)  # only a parser that is loaded can be limited
    with threadpool_limits(1):
        rounds = np.array([(seconds(mmread), seconds(load)) for _ in range(ROUNDS)])
    if (expected != load(path).A).nnz:
        raise AssertionError("The two readers disagree")
    return rounds[:, 0].min(), rounds[:, 1].min(), rounds[0, 1]


def ratio_to_scipy(path: Path) -> float:
    columns = [
        "2e6 entries",
        "`mmread`, one thread",
        "`load`",
        "ratio",
        "first `load` of a process",
    ]
    heading("Matrix Market beside SciPy", columns)
    worst = 0.0
    for name, ordered in ORDERS.items():
        with path.open("wb") as file:
            mmwrite(file, ordered(sparse(RACED_ENTRIES)))
        theirs, ours, first = in_a_fresh_process(beside_scipy, path)
        worst = max(worst, ours / theirs)
        row([name, f"{theirs:.2f} s", f"{ours:.2f} s", times(ours / theirs), f"{first:.2f} s"])
    return worst


def growth_of_cost(path: Path) -> float:
    columns = [f"1e{len(str(size)) - 1} entries" for size in SIZES]
    heading("Reading", ["format", *columns, "growth of time", "of memory"])
    worst = 0.0
    for name, write in WRITERS.items():
        costs = []
        for size in SIZES:
            write(path, size)
            costs.append(in_a_fresh_process(cost, path, size))
        growth = np.divide(costs[-1], costs[-2]) * SIZES[-2] / SIZES[-1]
        worst = max(worst, *growth)
        cells = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes in costs]
        row([name, *cells, *(f"{ratio:.2f}" for ratio in growth)])
    print("\nGrowth is the cost of one entry at 1e7 over that at 1e6, so 1 is linear.")
    return worst


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix"
        growth = 0.0 if "--scipy" in sys.argv else growth_of_cost(path)
        return int(ratio_to_scipy(path) > MOST_RATIO or growth > MOST_GROWTH)


if __name__ == "__main__":
    raise SystemExit(main())
