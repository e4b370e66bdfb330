import datetime as dt

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import scjoin

pytestmark = pytest.mark.filterwarnings("ignore::scjoin.ReadingWarning")

some_sets = st.lists(st.lists(st.sampled_from("abc"), unique=True), min_size=1, max_size=5)
hows = st.sampled_from(["inner", "left", "semi", "anti"])


def frame_of(sets, name):
    rows = range(len(sets))
    days = [dt.date(2024, 1, 1 + i) for i in rows]
    return pl.DataFrame({"id": [2**53 + i for i in rows], name: pl.Series(sets, dtype=pl.List(pl.String)), "day": days})


@given(r=some_sets, s=some_sets, how=hows)
def test_merge_is_a_filtered_cross_join_in_polars(r, s, how):
    r, s = frame_of(r, "has"), frame_of(s, "needs")
    pairs = r.join(s, how="cross", suffix="_s").filter(pl.col("needs").list.set_difference("has").list.len() == 0)
    want = pairs if how == "inner" else r.join(pairs.drop("has", "day"), on="id", how=how)
    want = want.sort("id", *(["id_s"] if "id_s" in want.columns else []))
    assert_frame_equal(scjoin.merge(r, s, how=how), want)
    assert_frame_equal(scjoin.merge(r, s.to_arrow(), how=how), want)
    assert scjoin.merge(pa.table(r), s, how=how).to_pylist() == want.to_dicts()


@given(r=some_sets, s=some_sets, how=hows)
def test_merge_is_a_filtered_cross_join_in_pandas(r, s, how):
    r = pd.DataFrame({"n": range(len(r)), "has": map(set, r), "kind": pd.Categorical(["x"] * len(r))}, index=[9] * len(r))
    s = pd.DataFrame({"n": pd.array(range(len(s)), "Int64"), "needs": s})
    crossed = r.merge(s, how="cross", suffixes=("", "_s"))
    pairs = crossed[[has >= set(needs) for has, needs in zip(crossed["has"], crossed["needs"], strict=True)]]
    wants = {
        "inner": pairs.reset_index(drop=True),
        "left": r.merge(pairs[["n", "n_s", "needs"]], on="n", how="left"),
        "semi": r[r["n"].isin(pairs["n"])],
        "anti": r[~r["n"].isin(pairs["n"])],
    }
    pd.testing.assert_frame_equal(scjoin.merge(r, s, how=how), wants[how])


def test_merge_shows_what_is_missing_and_what_is_extra():
    people = pd.DataFrame({"skills": [{"go", "css"}, {"c"}]}, index=pd.Index(["ana", "ben"], name="who"))
    got = scjoin.merge(people, {"api": ["go", "sql"]}, how="left", missing=1, show_missing=True, show_extra=True, score=True)
    assert list(got.columns) == ["who", "skills", "id", "set", "missing", "extra", "score"]
    assert [list(got[name][0]) for name in ("missing", "extra")] == [["sql"], ["css"]]
    assert got["score"].isna().tolist() == [False, True]


def test_integers_survive_a_left_merge():
    s = pd.DataFrame({"n": [2**53 + 1], "needs": [["a"]]})
    assert scjoin.merge(pd.DataFrame({"has": [["a"], ["b"]]}), s, how="left")["n"].tolist() == [2**53 + 1, pd.NA]


def test_the_best_rows_come_in_the_order_of_s():
    got = scjoin.merge([["a", "b"]], [["a", "c"], ["a", "b"], ["c", "d"]], missing=2, top=2, per="r")
    assert [s for _, s in got] == [["a", "c"], ["a", "b"]]
    assert scjoin.pair_matrix([["a"]], [["a", "b"], ["c", "d"]], missing=1, score=True).toarray().tolist() == [[0.5, 0]]


def test_merge_needs_rows():
    with pytest.raises(TypeError, match="own frames"):
        scjoin.merge("people.csv", [])
    with pytest.raises(ValueError, match="long table"):
        scjoin.merge(pd.DataFrame({"id": [1], "e": ["a"]}), element_col="e")
    with pytest.raises(ValueError, match="inner, left, semi or anti"):
        scjoin.merge([], how="outer")


def test_merge_takes_two_kinds_of_frame_and_refuses_a_limit_that_would_unmatch_rows():
    r, s = pd.DataFrame({"t": [["x"], ["x"]]}), pl.DataFrame({"u": [["x"]]})
    assert [list(cell) for cell in scjoin.merge(r, s)["u"]] == [["x"], ["x"]]
    with pytest.raises(ValueError, match="needs all pairs"):
        scjoin.merge(r, s, how="left", limit=1)
