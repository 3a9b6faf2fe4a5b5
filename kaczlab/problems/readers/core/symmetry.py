"""Matrices of which a file stores one triangle."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csr_array, tril, triu

from kaczlab.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading

MIRRORS: dict[str, Callable[[MatrixLike], MatrixLike]] = {
    "symmetric": lambda part: part.T,
    "skew-symmetric": lambda part: -part.T,
    "hermitian": lambda part: part.T.conj(),
}


def check_square(rows: int, cols: int, symmetry: str) -> None:
    if symmetry in MIRRORS and rows != cols:
        raise InputError(f"The header calls the matrix {symmetry}, but it is {rows} × {cols}.")


def expanded(stored: MatrixLike, symmetry: str, reading: Reading) -> csr_array:
    """The whole matrix, from entries that may lie on either side of the diagonal."""
    A = coo_array(stored).tocsr()
    if repeated := stored.nnz - A.nnz:
        reading.note(f"Entries that repeat a position ({repeated:,} of them) were added up.")
    if symmetry not in MIRRORS:
        return A
    mirror = MIRRORS[symmetry]
    lower, upper = tril(A, -1, format="csr"), triu(A, 1, format="csr")
    reading.limits.check_matrix(0, 0, A.nnz + lower.nnz + upper.nnz)
    if not lower.astype(bool).multiply(upper.T.astype(bool)).count_nonzero():
        return A + mirror(lower + upper)
    if np.any((lower - mirror(upper)).data):
        raise InputError(
            f"The header calls the matrix {symmetry}, but both triangles are given and disagree."
        )
    reading.note(f"Both triangles of this {symmetry} matrix are stored, so none was mirrored.")
    return A
