import pytest
from hypothesis import given
from hypothesis import strategies as st

from kaczlab import InputError
from kaczlab.studies.keys import decode, encode
from kaczlab.studies.methods import LABELS
from kaczlab.studies.settings import Settings

settings = st.builds(
    Settings,
    matrix=st.sampled_from(["tomography", "illc1850T", "HB/ash219", "upload:a&b=%20 ü.mtx"]),
    transpose=st.booleans(),
    noise=st.floats(0, 1),
    seed=st.integers(0, 2**32 - 1),
    methods=st.lists(st.sampled_from(list(LABELS))),
    loop=st.sampled_from([None, "gmres", "alone", "both"]),
    eta=st.floats(0, 1, exclude_min=True, exclude_max=True),
    omega=st.none() | st.floats(0.01, 1.99),
    max_inner=st.none() | st.integers(1, 10**8),
)
KEYS = ["matrix", "matrix.size", "methods", "eta", "omega", "seed", "rtol", "maxiter", "transpose"]
TEXTS = st.text(max_size=8) | st.sampled_from(["nan", "inf", "-1", "1e999", "", "auto", "8", "T"])


@given(settings)
def test_settings_survive_the_way_through_a_url(value):
    assert Settings.from_query(decode(encode(value.to_query()))) == (value, [])


@pytest.mark.slow
@given(st.dictionaries(st.sampled_from(KEYS), TEXTS))
def test_no_query_raises_or_takes_a_good_key_with_it(query):
    value, _ = Settings.from_query(query | {"beta": "7"})
    assert value.options().sample == 7


def test_a_link_sets_the_problem_and_the_options():
    query = decode("matrix=graphT&matrix.size=7&matrix.shortcuts=20&methods=gk,k&omega=1.2")
    value, notices = Settings.from_query(query)
    assert (value.matrix, value.transpose, value.parameters) == ("graph", True, (("size", 7),))
    assert (value.methods, value.options().omega, notices) == (("k", "gk"), 1.2, [])


@pytest.mark.parametrize(
    "name",
    ["/data/a.mtx", "../a", "a/../b", "data/a.mtx", "~/a", "C:\\a", "http://localhost/a", ""],
)
def test_a_visitor_cannot_name_a_path_or_an_address(name):
    with pytest.raises(InputError, match="matrix must be"):
        Settings(matrix=name)


@pytest.mark.parametrize(("listed", "kept"), [("mine,GK", ("gk",)), ("mine", Settings().methods)])
def test_a_link_to_a_rule_that_is_not_loaded_gets_a_notice(listed, kept):
    value, (notice,) = Settings.from_query({"methods": listed, "seeds": "5"})
    assert (value.methods, value.seeds) == (kept, 5)
    assert "“mine”" in notice and "--rules" in notice


def test_a_new_matrix_leaves_the_old_one_s_parameters_behind():
    old = Settings(matrix="graphT", parameters=(("size", 7),), eta=0.3)
    assert old.changed(matrix="blocks") == Settings(matrix="blocks", eta=0.3)


@pytest.mark.parametrize(
    ("link", "methods", "loop"),
    [
        ("methods=gk,lsqr&loop=both", "gk gk-alone lsqr", "both"),
        ("methods=k-alone,rek&loop=gmres", "k rek", "gmres"),
        ("methods=k-alone", "k-alone", "alone"),
        ("methods=k,k-alone", "k k-alone", "both"),
        ("methods=gk,k-alone", "gk k-alone", None),
        ("methods=&loop=alone", "", "alone"),
    ],
)
def test_the_loop_chooses_among_twins_and_a_plain_list_runs_as_it_is(link, methods, loop):
    value, notices = Settings.from_query(decode(link))
    assert (set(value.methods), value.shown_loop, notices) == (set(methods.split()), loop, [])


def test_a_solve_from_the_page_has_limits():
    options = Settings().options()
    assert (options.time_limit, options.memory) == (60, 500_000_000)
