"""A solution as a file, with every digit, in a form that `load` and other tools read back."""

import io

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError

SUFFIXES = (".mtx", ".npy", ".csv")


def check_suffix(suffix: str) -> None:
    if suffix.lower() not in SUFFIXES:
        raise InputError(f"x can be written as {', '.join(SUFFIXES)}, not as {suffix!r}.")


def vector_bytes(x: Array, suffix: str) -> bytes:
    """The file of the kind that `suffix` names. A CSV has a complex entry as 1.5+2.0j."""
    check_suffix(suffix)
    if suffix.lower() == ".npy":
        buffer = io.BytesIO()
        np.save(buffer, x, allow_pickle=False)
        return buffer.getvalue()
    is_complex, X = np.iscomplexobj(x), x.reshape(len(x), -1)
    if suffix.lower() == ".mtx":
        field = "complex" if is_complex else "real"
        head = f"%%MatrixMarket matrix array {field} general\n{len(X)} {X.shape[1]}\n"
        line = "{0.real!r} {0.imag!r}\n" if is_complex else "{0!r}\n"
        return (head + "".join(map(line.format, X.ravel("F").tolist()))).encode()
    cell = "{0.real!r}{0.imag:+}j" if is_complex else "{0!r}"
    return "".join(",".join(map(cell.format, row)) + "\n" for row in X.tolist()).encode()
