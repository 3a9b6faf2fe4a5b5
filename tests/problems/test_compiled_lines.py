"""The compiled parser gives Python's own floats, or leaves the lines to the careful reader."""

import random
import re

import numpy as np
import pytest
import scipy.sparse as sp

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes
from kaczlab.problems.readers.exchange import matrix_market
from kaczlab.problems.readers.exchange.compiled_lines import parsed
from tests.problems import writers

LINE = re.compile(r"[ \t]*\d{1,9}[ \t]+[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?[ \t]*")


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(matrix_market, "_WORTH_COMPILING", 1)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["{!r}", "{:.3e}", "{:+.18E}", "{:.30e}", "{:.25f}"])
def test_every_bit_is_pythons(form):
    rng = np.random.default_rng(0)
    powers = rng.integers(-9, 9, 20_000) if form.endswith("f}") else rng.integers(-200, 200, 20_000)
    texts = map(form.format, (rng.standard_normal(20_000) * 10.0**powers).tolist())
    pairs = [(text, parsed(f"{text}\n".encode(), 1, 0, 1)) for text in texts]
    assert all(found[1][0, 0] == float(text) for text, found in pairs if found)
    assert sum(found is None for _, found in pairs) < 100


@pytest.mark.parametrize(
    "text", ["9007199254740993", "1e-320", "1e400", "1" * 30, "1e23" + "0" * 9]
)
def test_a_tie_or_an_extreme_number_is_left_to_python(text):
    assert parsed(f"{text}\n".encode(), 1, 0, 1) is None


def test_only_whole_lines_of_numbers_pass():
    rng, passed = random.Random(0), 0
    for _ in range(20_000):
        line = rng.choice(["7 ", ""]) + "".join(
            rng.choices("0112  ..+-eD\t,x/:", k=rng.randint(0, 6))
        )
        if found := parsed(f"{line}\n".encode(), 1, 1, 1):
            assert LINE.fullmatch(line), line
            assert [found[0][0, 0], found[1][0, 0]] == [
                float(w) for w in line.replace("D", "e").split()
            ]
            passed += 1
    assert passed > 500


@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_large_files(compiled, unit, end):
    A = sp.random_array((300, 200), density=0.5, rng=0) * unit
    for stored in (A, A.toarray()):
        data = writers.matrix_market(stored).replace(b"\n", end).replace(b"E", b"D")
        assert not (sp.csr_array(stored) != load_bytes(data, "file").A).nnz


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 1 1 1", "has 4 numbers"),
        ("1 1.5 2", "has the column index"),
        ("10 1 1", "has the row index"),
    ],
)
def test_a_bad_line_far_into_a_large_file_is_named(compiled, line, message):
    head = "%%MatrixMarket matrix coordinate real general\n9 9 150001\n"
    with pytest.raises(InputError, match=f"Line 150003 {message}"):
        load_bytes(head + "1 2 1.5\n" * 150_000 + line + "\n", "file")
