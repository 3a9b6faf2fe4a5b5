"""Reading time and memory from 1e5 to 1e7 entries: python -m benchmarks.reading

Each file is read in a process of its own. The exit status is 1 if the time or the memory for one
entry more than doubles from 1e6 to 1e7 entries.
"""

import gzip
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.io import mmwrite, savemat
from scipy.sparse import csc_array, save_npz

from benchmarks.fresh import in_a_fresh_process, peak_megabytes
from benchmarks.measuring import heading, row

SIZES = (10**5, 10**6, 10**7)
MOST_GROWTH = 2.0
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


def main() -> int:
    columns = [f"1e{len(str(size)) - 1} entries" for size in SIZES]
    heading("Reading", ["format", *columns, "growth of time", "of memory"])
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix"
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
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    raise SystemExit(main())
