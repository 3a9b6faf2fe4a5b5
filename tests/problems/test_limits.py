"""Limits are checked from headers and while unpacking, before memory is taken."""

import bz2
import gzip
import io
import struct
import tracemalloc
import zlib

import h5py
import numpy as np
import pytest

import kaczlab
from kaczlab import InputError
from kaczlab.problems import loading
from kaczlab.problems.limits import Limits
from kaczlab.problems.loading import load_bytes
from kaczlab.problems.readers.core import text
from tests.problems import writers

COORDINATE = b"%%MatrixMarket matrix coordinate real general\n"
BIG = 100_000


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return writers.written(np.lib.format.write_array_header_1_0, header)


def matlab_header(side):
    array = struct.pack("<4I 2I2i 2I8s", 6, 8, 6, 0, 5, 8, side, side, 1, 1, b"A")
    packed = zlib.compress(struct.pack("<II", 14, len(array)) + array)
    return (
        b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed
    )


def unwritten_hdf5(side):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        file.create_dataset("A", (side, side), float, chunks=(9, 9)).attrs["MATLAB_class"] = (
            "double"
        )
    return buffer.getvalue()


def cards(rows, cols, entries):
    return f"Title\n 3 1 1 1\nrua {rows} {cols} {entries} 0\n(9I9) (9I9) (3E20.9)\n".encode()


def refusal(data, limits=Limits()):  # noqa: B008
    """The message, and the most bytes that were held on the way to it."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as caught:
            load_bytes(data, "file", limits=limits)
        return str(caught.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "data",
    [
        COORDINATE + b"10000001 1 1\n1 1 1\n",
        COORDINATE + b"9999 9999 50000001\n1 1 1\n",
        COORDINATE + b"1 99999999999999999999999 1\n1 1 1\n",
        b"%%MatrixMarket matrix array real symmetric\n8000 8000\n1\n",
        cards(5, 2_000_000_000, 1),
        cards(BIG, BIG, 60_000_000),
        npy_header((BIG, BIG)),
        writers.zipped({"A.npy": npy_header((BIG, BIG))}),
        writers.written(
            np.savez, format="csr", shape=[10**9, 1], data=[1], indices=[0], indptr=[0]
        ),
        struct.pack("<5I", 0, BIG, BIG, 0, 2) + b"A\0",
        matlab_header(BIG),
        unwritten_hdf5(BIG),
        b"# name: A\n# type: diagonal matrix\n# rows: 99999999\n# columns: 1\n1\n",
        b"# name: A\n# type: double_range\n# base, limit, increment\n1 1e12 1\n",
        b"Compressed Column Sparse (rows = 99999999, cols = 1, nnz = 0)\n",
    ],
    ids=lambda _: "",
)
def test_a_header_past_the_limits_is_refused_at_once(data):
    message, peak = refusal(data)
    assert "past the limit" in message
    assert peak < 5e6


@pytest.mark.parametrize(
    "data",
    [COORDINATE + b"9999 9999 40000000\n1 1 1\n", cards(9, 9_000_000, 9), npy_header((7000, 7000))],
    ids=lambda _: "",
)
def test_a_header_within_the_limits_takes_no_memory_on_its_word(data):
    message, peak = refusal(data)
    assert "cut short" in message
    assert peak < 5e6


@pytest.mark.slow
@pytest.mark.parametrize(
    "pack",
    [
        lambda rows: gzip.compress(rows[:1_000_000]) * 40,
        lambda rows: bz2.compress(rows[:200_000]) * 200,
        lambda rows: writers.zipped({"A.mtx": rows}),
        lambda rows: writers.zipped(
            {f"{k}.gz": gzip.compress(rows[:300_000].strip()) for k in range(9)}
        ),
    ],
)
def test_unpacking_stops_at_the_limit(pack):
    message, peak = refusal(pack(b"1".ljust(999).join([b"\n"] * 20_000)), Limits(bytes=2e6))
    assert "past the limit of 2,000,000" in message
    assert peak < 12e6


@pytest.mark.parametrize(
    "data", [b"1,2\n" * 3_000_000, b"1 " * 2_000_000, b"[" + b"1," * 2_000_000 + b"1]"], ids=len
)
def test_a_table_without_a_header_is_counted_as_it_comes(data):
    message, peak = refusal(data, Limits(entries=1000))
    assert "past the limit of 1,000" in message
    assert peak < 20e6


@pytest.mark.parametrize("name", writers.FORMATS)
def test_every_format_obeys_the_callers_limits(name, tmp_path):
    path = tmp_path / "file"
    path.write_bytes(writers.FORMATS[name](np.arange(1.0, 13).reshape(3, 4)))
    assert kaczlab.load(path, limits={"entries": 12, "dimension": 4}).A.nnz == 12
    for key, limit in {"entries": 11, "dimension": 3, "bytes": 20}.items():
        with pytest.raises(InputError, match=f"past the limit of {limit}.*'{key}'"):
            kaczlab.load(path, limits={key: limit})


@pytest.mark.parametrize("opening", [b"", COORDINATE, b"A = [1 2; 3 4]\n"])
@pytest.mark.parametrize("filling", [b" ", b"% run 1\n", b"%" + b"x" * 999 + b" 1\n"], ids=len)
def test_endless_blanks_and_comments_are_given_up(opening, filling, monkeypatch):
    monkeypatch.setattr(text, "_MOST_SKIPPED", 1_000_000)
    data = gzip.compress(opening) + gzip.compress(filling * (100_000 // len(filling))) * 10_000
    with pytest.raises(InputError, match="with no number"):
        load_bytes(data, "file")


def test_comments_between_rows_are_not_given_up(monkeypatch):
    monkeypatch.setattr(text, "_MOST_SKIPPED", 1000)
    assert load_bytes("# the next row\n1,2\n\n" * 999, "file").A.shape == (999, 2)


@pytest.mark.parametrize("opening", [b"", b"A = [", b"A =\n\n"])
def test_packed_numbers_are_counted_before_they_are_parsed(opening):
    data = gzip.compress(opening + (b"1 " * 500 + b"\n") * 1000)
    assert "numbers this is past the limit" in refusal(data, Limits(entries=3e5))[0]


@pytest.mark.parametrize(
    "data",
    [
        "".join(f"M{k} = sparse([1], [1], [1], 400, 2);\n" for k in range(5)),
        "A = (" + "sparse([1], [1], [1], 400, 2), " * 5 + ")",
        "a <- c(1, 2)\n" + "a <- c(a, a)\n" * 40,
        writers.zipped({f"{k}.csv": writers.table(np.ones((20, 20))) for k in range(5)}),
        writers.octave(np.ones((20, 20))) * 5,
    ],
    ids=len,
)
def test_the_limit_holds_for_all_matrices_together(data):
    assert "in all its matrices" in refusal(data, Limits(entries=1000))[0]


def test_a_variable_past_what_the_others_leave_is_not_read():
    data = writers.matlab(dict.fromkeys("CDA", np.ones((20, 20))))
    assert load_bytes(data, "file", "D", limits=Limits(entries=1000)).A.nnz == 400
    with pytest.raises(InputError, match="in all its matrices"):
        load_bytes(data, "file", "A", limits=Limits(entries=1000))


def test_the_page_offers_no_argument_to_raise_a_limit():
    with pytest.raises(InputError, match=r"limit of 10,000,000\.$"):
        load_bytes(COORDINATE + b"10000001 1 1\n1 1 1\n", "file")


def test_the_caller_can_raise_a_limit(tmp_path):
    (tmp_path / "wide").write_bytes(COORDINATE + b"1 20000000 1\n1 1 1\n")
    assert kaczlab.load(tmp_path / "wide", limits={"dimension": 2e7}).A.shape == (1, 20_000_000)


@pytest.mark.parametrize("limits", [{"rows": 5}, {"entries": 0}, {"bytes": "many"}, 7])
def test_bad_limits(limits):
    with pytest.raises(InputError, match="limit"):
        kaczlab.load("graph", limits=limits)


def test_an_upload_has_a_limit_of_its_own(monkeypatch):
    monkeypatch.setattr(loading, "UPLOAD_BYTES", 1_000_000)
    with pytest.raises(InputError, match="limit of 1 MB for an upload"):
        load_bytes(b"1" * 1_000_001, "file")
