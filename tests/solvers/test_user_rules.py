"""`row_rule`: a function of a user as a method, compiled or in Python."""

import numba
import numpy as np
import pytest

import kaczlab
from kaczlab.solvers.user_rules.bytecode import reads_entries
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.solvers.user_rules.files import VARIABLE, load_rules

pytestmark = pytest.mark.usefixtures("own_rules")

A = kaczlab.load("badly-scaled", rows=12, cols=30, decades=1).A
B = A @ np.ones(30)
FIXED = {"omega": 1.1, "max_inner": 40}
RULES = "import kaczlab\n\n@kaczlab.row_rule\ndef {}(s, norms, step, rng):\n    return 0\n"


def in_python(function):
    """The same rule behind an object that Numba does not know."""
    box = {"function": function}
    return lambda s, norms, step, rng: box["function"](s, norms, step, rng)


def greedy(s, norms, step, rng):
    return np.argmax(np.abs(s))


@pytest.mark.parametrize("compiled", [True, False])
def test_a_copy_of_the_greedy_rule_takes_its_steps(compiled):
    rule = kaczlab.row_rule(greedy if compiled else in_python(greedy), name="copy")
    ours, built_in = kaczlab.solve(A, B, rule), kaczlab.solve(A, B, "gk")
    assert (ours.method, ours.omega, ours.max_inner) == ("copy", built_in.omega, built_in.max_inner)
    assert np.array_equal(ours.visits, built_in.visits)
    assert ours.x == pytest.approx(built_in.x)
    assert ("seconds do not compare" in ours.message) != compiled
    assert kaczlab.solve(A, B, "COPY").inner == ours.inner


def test_a_rule_sees_each_step_once_and_no_zero_row():
    seen = []

    @kaczlab.row_rule
    def cyclic(s, norms, step, rng):
        seen.append((step, s.copy(), norms))
        return step % len(s)

    result = kaczlab.solve([[3j, 4], [0, 0], [1, 0]], [1, 0, 1], cyclic, omega=1, max_inner=3)
    step, s, norms = seen[0]
    assert result.converged and len(seen) == result.inner
    assert (step, np.linalg.norm(s), norms[0] / norms[1]) == pytest.approx((0, 1, 5))


@pytest.mark.slow
def test_a_random_rule_is_compiled_and_follows_its_seed():
    @kaczlab.row_rule
    def drawn(s, norms, step, rng):
        rows = rng.choice(len(s), 3, replace=False)
        rows[0], rows[1] = rng.integers(len(s)), rng.choice(len(s), p=s**2 / np.sum(s**2))
        return rows[abs(s[rows]).argmax()]

    first, again, other = (kaczlab.solve(A, B, drawn, seed=seed, **FIXED) for seed in (1, 1, 2))
    assert drawn.rule.random and first.converged and "Python" not in first.message
    assert np.array_equal(first.visits, again.visits)
    assert not np.array_equal(first.visits, other.visits)


@pytest.mark.slow
def test_variants_share_one_compilation():
    @kaczlab.row_rule
    def weighted(s, norms, step, rng, *, p=2.0):
        return (np.abs(s) / norms**p).argmax()

    assert (
        kaczlab.solve(A, B, weighted(p=0), **FIXED).inner
        == kaczlab.solve(A, B, "gk", **FIXED).inner
    )
    with numba.core.event.install_recorder("numba:compile") as compiled:
        results = [kaczlab.solve(A, B, weighted(p=p), **FIXED) for p in (1, 2.5, 4)]
    assert not compiled.buffer and "Python" not in results[0].message
    assert len({result.visits.tobytes() for result in results}) == 3
    assert weighted(p=0)(np.array([1, 3]), np.array([1, 9]), 0, None) == 1


@pytest.mark.slow
@pytest.mark.parametrize("compiled", [True, False])
def test_alone_a_rule_that_ignores_the_residual_forms_no_gram_matrix(compiled):
    unknown = {"stride": 1}  # Numba cannot compile a dict of Python's

    def in_turn(s, norms, step, rng):
        return step % len(s)

    def slowly(s, norms, step, rng):
        return step * unknown["stride"] % s.size

    rule = kaczlab.row_rule(in_turn if compiled else slowly)
    ours, built_in = (kaczlab.solve(A, B, one, omega=1) for one in (rule.alone, "k-alone"))
    assert (ours.inner, ours.gram_seconds) == (built_in.inner, 0)
    assert ("ran as Python" in ours.message) != compiled


@pytest.mark.parametrize(
    ("function", "reads"),
    [
        (lambda s, norms: len(s) + s.shape[0] + s.size + norms[0], False),
        (lambda s, norms: len(s[s > 0]), True),
        (lambda s, norms: max(len, s), True),
        (lambda s, norms: len(s) + s.argmax(), True),
        (lambda s, norms: (lambda: s[0])(), True),
        (lambda s, norms: norms + s, True),
        (lambda *given: 0, True),
    ],
)
def test_whether_a_rule_reads_the_residual(function, reads):
    assert reads_entries(function, 0) == reads


@pytest.mark.slow
def test_a_compiled_rule_fails_by_name_and_never_leaves_its_arrays():
    @kaczlab.row_rule
    def faulty(s, norms, step, rng):
        if len(s) == 2:
            return -1
        if len(s) == 3:
            return 3
        if len(s) == 4:
            return int(s[10**9])
        if len(s) == 5:
            raise ValueError("no idea")
        if len(s) == 6:
            return 1 // step
        return 0 if len(s) == 1 else None

    assert "Python" not in kaczlab.solve([[1]], [1], faulty).message
    causes = "returned -1", "returned 3.* 0 to 2", "IndexError", "no idea", "by zero", "None"
    for size, cause in enumerate(causes, start=2):
        with pytest.raises(kaczlab.InputError, match=f"“faulty”.*{cause}"):
            kaczlab.solve(np.eye(size), np.ones(size), faulty)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda *_: None, "returned None"),
        (lambda *_: 1.0, "returned 1.0"),
        (lambda *_: True, "returned True"),
        (lambda *_: 12, "returned 12"),
        (lambda s, *_: s, "returned array"),
        (lambda s, *_: s.fill(0), "read-only"),
        (lambda *_: 1 / 0, r"ZeroDivisionError in line \d+"),
        (lambda *_: exit(), "SystemExit"),
    ],
)
def test_a_rule_in_python_fails_by_name(function, cause):
    with pytest.raises(kaczlab.InputError, match=f"“faulty”.*{cause}"):
        kaczlab.solve(A, B, kaczlab.row_rule(in_python(function), name="faulty"))


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        ([greedy], {"name": "GK"}, "“GK” has the name of a built-in"),
        ([greedy], {"name": "lstsq"}, "name of a built-in"),
        ([greedy], {"label": "NE-SOR"}, "“greedy” has the label of a built-in"),
        ([greedy], {"label": "two\nlines"}, "one line"),
        ([greedy], {"name": "a,b"}, "cannot be the name"),
        ([lambda s: 0], {}, r"must take \(s, norms, step, rng\)"),
        (["Farthest"], {}, "options are keywords"),
    ],
)
def test_a_bad_definition_is_refused(arguments, keywords, cause):
    with pytest.raises(kaczlab.InputError, match=cause):
        kaczlab.row_rule(*arguments, **keywords)


def test_a_plain_function_is_pointed_to_the_decorator():
    with pytest.raises(kaczlab.InputError, match=r"“greedy”.*@kaczlab\.row_rule"):
        kaczlab.solve(A, B, greedy)


@pytest.mark.slow
def test_a_changed_variable_changes_the_compiled_rule():
    row = 1

    @kaczlab.row_rule
    def fixed(s, norms, step, rng):
        return row

    before, first = revision(), kaczlab.solve(A, B, fixed, maxiter=1, **FIXED)
    assert revision() == before
    row = 2
    second = kaczlab.solve(A, B, fixed, maxiter=1, **FIXED)
    assert (first.visits.argmax(), second.visits.argmax()) == (1, 2)
    assert revision() != before


def test_rules_come_from_files_and_from_the_variable(tmp_path, monkeypatch):
    for name in ("one", "two"):
        (tmp_path / f"{name}.py").write_text(RULES.format(name))
    monkeypatch.setenv(VARIABLE, str(tmp_path / "one.py"))
    assert load_rules([tmp_path / "two.py"]) == ["one", "two"]
    assert load_rules() == ["one"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "Cannot read the rules"),
        ("x = 1", "defines no rule"),
        ("x = 1\n1 / 0", "line 2: ZeroDivisionError"),
        ("def f(:", "SyntaxError.*line 1"),
        (RULES.format("gk"), "line 3: .*built-in"),
        (2 * RULES.format("twice"), "Two methods are called “twice”"),
    ],
)
def test_a_bad_file_of_rules_is_named(tmp_path, source, cause):
    if source:
        (tmp_path / "rules.py").write_text(source)
    with pytest.raises(kaczlab.InputError, match=cause):
        load_rules([tmp_path / "rules.py"])
