"""A damaged file gives our error, or a sound matrix, and nothing else: no warning, no crash."""

import bz2
import gzip
import random
import warnings

import numpy as np
import pytest

from kaczlab import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from tests.problems import writers

A = np.array([[1.5, 0, -2, 0], [0, 4e-9, 8, 1], [3, 0, 0, -7.25]])
FILES = {name: write(A) for name, write in writers.FORMATS.items()} | {
    "complex mtx": writers.matrix_market(A * (1 + 2j)),
    "complex mat": writers.matlab({"A": A * 1j, "b": A[:, 0], "c": {"d": "text"}}),
    "with b": writers.harwell_boeing(A, A[:, 0]),
    "gzip": gzip.compress(writers.matrix_market(A), mtime=0),
    "bzip2": bz2.compress(writers.table(A)),
    "tar": writers.tar({"m/m.mtx": writers.matrix_market(A)}, "w")[:2048],
    "spreadsheet": '"";"a";"b"\r\n"1";1,5;2\r\n"2";3;4,5\r\n'.encode("utf-16"),
    "pandas": b"Title\n,0,1\n0,1.5,2.0\n1,3.0,4.5\n",
    "printout": b"A =\n\n 1.0e+03 *\n\n Columns 1 and 2:\n 1 2\n 3 4\n Column 3:\n 5\n 6\n",
}
# Files that hold their own length or checksum, so that a missing end always shows.
FRAMED = [name for name in FILES if name.startswith(("mat", "np", "tar.gz", "zip", "gzip", "bzip"))]
SPLICES = [b"nan", b"-1", b"0", b"9" * 12, b"9" * 5000, b"\n", b"\0", b'"', b",", b"[", b"\xff" * 4]
LIMITS = Limits(entries=1e5, dimension=1e5, bytes=1e7)


def damaged(data, rng):
    at = rng.randrange(len(data))
    end = at + rng.choice([0, 1, 1, 4, 40])
    splice = rng.choice([b"", rng.choice(SPLICES), rng.randbytes(end - at), data[at:end] * 2])
    return data[:at] if rng.random() < 0.1 else data[:at] + splice + data[end:]


def outcome(data):
    """The error, if there is one."""
    try:
        problem = load_bytes(data, "file", limits=LIMITS)
    except InputError as error:
        assert len(str(error)) < 400
        assert str(error).isprintable()
        return error
    problem.A.check_format(full_check=True)
    assert np.isfinite(problem.A.data).all()
    assert problem.b is None or problem.b.shape == problem.A.shape[:1]
    return None


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_damage_gives_our_error_and_nothing_else(name):
    rng = random.Random(name)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        errors = [outcome(damaged(FILES[name], rng)) for _ in range(100)]
    assert any(errors)
    assert not [str(warning.message) for warning in warned]


@pytest.mark.parametrize("name", FRAMED)
def test_a_binary_file_that_is_cut_short_never_loads(name):
    data = FILES[name]
    for size in range(0, len(data) - 8, 1 + len(data) // 60):  # the last bytes may be padding
        assert outcome(data[:size]), size


@pytest.mark.parametrize("name", ["mtx coordinate", "mtx array", "harwell-boeing", "with b"])
def test_a_text_that_lacks_its_last_line_is_cut_short(name):
    lines = FILES[name].splitlines(keepends=True)
    with pytest.raises(InputError, match=f"cut short.* line {len(lines) - 1}\\b"):
        load_bytes(b"".join(lines[:-1]), "file")


def test_noise_is_refused_as_a_matrix_and_as_b():
    rng = random.Random(0)
    for size in (3, 30, 300, 3000):
        with pytest.raises(InputError):
            load_bytes(rng.randbytes(size), "file")
        with pytest.raises(InputError):
            load_vector_bytes(rng.randbytes(size))
