import datetime as dt
import doctest
import itertools
import re
import subprocess
from decimal import Decimal
from pathlib import Path

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scjoin
from scjoin._keywords import OfCover, OfOneInput, OfTwoInputs
from scjoin._process import PROGRAM

pytestmark = pytest.mark.filterwarnings("ignore::scjoin.ReadingWarning")

some_set = st.frozensets(st.sampled_from(["a", "b", "c d", "é"]))
some_rows = st.lists(st.none() | some_set, max_size=6)


def as_arrow(rows):
    return pa.table({"tags": pa.array([None if row is None else list(row) for row in rows], pa.list_(pa.string()))})


KINDS = {
    "list": list,
    "dict": lambda rows: dict(enumerate(rows)),
    "arrow": as_arrow,
    "pandas": lambda rows: as_arrow(rows).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": lambda rows: pl.from_arrow(as_arrow(rows)),
    "duckdb": lambda rows: duckdb.from_arrow(as_arrow(rows)),
}


def tuples(result):
    if isinstance(result, list):
        return sorted(result)
    return sorted(tuple(row.values()) for row in pa.table(result).to_pylist())


def pairs_of(r, s, missing=0):
    return [(i, k) for i, a in enumerate(r) for k, b in enumerate(s) if a is not None and b is not None and len(b - a) <= missing]


@pytest.mark.parametrize("kind", KINDS)
@given(r=some_rows, s=some_rows, missing=st.integers(0, 1))
def test_joins_agree_with_sets(kind, r, s, missing):
    def ask(function, **more):
        return function(KINDS[kind](r), KINDS[kind](s), missing=missing, **more)

    pairs = pairs_of(r, s, missing)
    assert tuples(ask(scjoin.join)) == pairs
    assert sorted(pair for part in ask(scjoin.join_batches) for pair in tuples(part)) == pairs
    assert ask(scjoin.count) == len(pairs)
    counts = [(k, sum(pair[1] == k for pair in pairs)) for k in range(len(s))]
    assert tuples(ask(scjoin.count_by, side="s")) == counts
    assert tuples(ask(scjoin.matched, side="s")) == [(k,) for k, n in counts if n]
    assert tuples(ask(scjoin.unmatched, side="s")) == [(k,) for k, n in counts if not n]


@pytest.mark.parametrize("kind", KINDS)
@given(rows=st.lists(some_set, max_size=6))
def test_extremal_rows_agree_with_sets(kind, rows):
    firsts = [(i, row) for i, row in enumerate(rows) if row not in rows[:i]]
    assert tuples(scjoin.maximal(KINDS[kind](rows))) == [(i,) for i, row in firsts if not any(row < other for other in rows)]
    assert tuples(scjoin.minimal(KINDS[kind](rows))) == [(i,) for i, row in firsts if not any(row > other for other in rows)]


@given(rows=st.lists(some_set, max_size=6))
def test_a_cover_is_one_of_the_smallest(rows):
    def covers(chosen):
        return frozenset().union(*chosen) == frozenset().union(*rows)

    chosen = [rows[i] for (i,) in scjoin.setcover(rows)]
    assert covers(chosen)
    assert not chosen or not any(map(covers, itertools.combinations(rows, len(chosen) - 1)))


def test_cells_and_labels_of_any_kind():
    frame = pd.DataFrame({"tags": [{1, "a"}, ("a",), np.array([1]), None], "odd": [1, "x", None, object()]}, index=list("wxyz"))
    assert scjoin.join(frame, sort=True).to_numpy().tolist() == [["w", "x"], ["w", "y"]]
    assert scjoin.join({(1, 2): [1.0, True]}, frame.iloc[2:]) == [((1, 2), "y")]
    assert scjoin.join(pl.DataFrame({"s": [["a"]]}), {"k": {"b"}}, implies={"a": "b"}).rows() == [(0, "k")]
    assert scjoin.count(pd.DataFrame({"s": [set(), {"a"}]})) == 1


def test_errors_and_notes_name_keywords(tmp_path):
    with pytest.raises(ValueError, match='^s: it is not clear(.|\n)*`s_set_col="x"`'):
        scjoin.join([{"a"}], pa.table({"x": [["a"]], "y": [["b"]]}))
    with pytest.raises(ValueError, match="`top` or `per` alone"):
        scjoin.join([], top=1)
    with pytest.raises(FileNotFoundError):
        scjoin.count(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="a row must be"):
        scjoin.count(["abc"])
    with pytest.warns(scjoin.ReadingWarning, match="`wildcards`") as caught:
        scjoin.count([{"db:*"}])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(("command", "keywords"), [("join", OfTwoInputs), ("maximal", OfOneInput), ("setcover", OfCover)])
def test_every_flag_has_a_keyword(command, keywords):
    completions = subprocess.check_output([PROGRAM, command, "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-., )?--([a-z-]+)", completions, re.MULTILINE)}
    functions = {"count", "count_by", "matched", "unmatched"}
    of_the_command = {"output", "output_format", "compression", "no_formula_guard", "stats", "quiet", "help"}
    assert len(flags) > 25
    assert flags - functions - of_the_command <= keywords.__optional_keys__


@pytest.mark.parametrize("classes_of", [scjoin.bisim, scjoin.sim, scjoin.trace])
def test_graphs(classes_of):
    graph = nx.DiGraph([("a", "b"), (1, 2)])
    graph.add_node(("alone",), label="x")
    classes = classes_of(graph, k=3)
    assert classes["a"] == classes[1] != classes["b"] == classes[2] != classes[("alone",)]
    assert len(set(classes_of(pd.DataFrame({"source": ["a", "c"], "target": ["b", "d"]}), k=3).values())) == 2
    hesitant = nx.DiGraph([(0, 1, {"label": "tau"}), (1, 2, {"label": "i"}), (2, 3, {"label": "out"})])
    assert classes_of(hesitant, tau=["tau", "i"]) == {0: 0, 1: 0, 2: 0, 3: 1}


def test_the_labels_of_a_graph_have_the_engines_spelling():
    classes = scjoin.bisim(nx.DiGraph([("a", "x", {"label": 1}), ("b", "x", {"label": 1.0}), ("c", "x", {"label": 2})]))
    assert classes["a"] == classes["b"] != classes["c"]


def test_costs_may_be_a_list():
    assert scjoin.setcover([["x"], ["y"], ["x", "y"]], cost=np.array([5, 4, 10])) == [(0,), (1,)]
    with pytest.raises(ValueError, match="a number for each row"):
        scjoin.setcover([["x"]], cost=[1, 2])


def test_stats_are_a_dict():
    assert scjoin.stats(np.eye(3, dtype=bool))["rows"] == 3


def test_a_relative_glob_is_found_below_any_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "a [2024] {x}").mkdir()
    (folder / "sets.txt").write_text("a b\na\n")
    monkeypatch.chdir(folder)
    assert scjoin.count("*.txt") == 1


def test_an_element_may_imply_several():
    assert scjoin.join([{"pg"}], [{"sql", "db"}], implies={"pg": ["sql", "db"]}) == [(0, 0)]


def test_a_wrong_choice_names_its_keyword():
    with pytest.raises(ValueError, match="for `per`"):
        scjoin.join([{"a"}], top=1, per="title")


def test_a_polars_column_of_objects():
    frame = pl.DataFrame({"tags": pl.Series([{"a", "b"}, {"a"}], dtype=pl.Object)})
    assert scjoin.join(frame).rows() == [(0, 1)]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual(page, monkeypatch):
    checkout = Path(__file__).parents[2]
    monkeypatch.chdir(checkout)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (checkout / page).read_text(), re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, page, 0))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_false_is_passed_on(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("id,tags\n1,a\n2,a\n")
    assert len(scjoin.count_by(path, side="r", id_col=1, set_col=2)) == 2
    assert len(scjoin.count_by(path, side="r", id_col=1, set_col=2, header=False)) == 3


TYPED = {
    "uint64": np.array([2**63 + 1, 2], "u8"),
    "int32": np.array([1, 2], "i4"),
    "nullable": pd.array([2**53 + 1, 2], "Int64"),
    "float32": np.array([123456792.0, 0.1], "f4"),
    "padded": ["x ", " y"],
    "date": [dt.date(2024, 1, 1), dt.date(1969, 12, 31)],
    "zoned": pd.to_datetime(["2024-01-01 00:30", "2024-07-01 12:00"]).tz_localize("Europe/Oslo"),
    "time": [dt.time(9, 30), dt.time(0, 0, 0, 5)],
    "duration": pd.to_timedelta(["-90s", "3 days"]),
    "decimal": [Decimal("-7.50"), Decimal("123456789012345678901.25")],
    "category": pd.Categorical(["high", "low"], ["low", "mid", "high"], ordered=True),
    "period": pd.period_range("2024-01", periods=2, freq="M"),
}


@pytest.mark.parametrize("name", TYPED)
@pytest.mark.parametrize("strategy", ["auto", "element"])
def test_ids_and_shown_columns_come_back_as_given(name, strategy):
    frame = pd.DataFrame({"id": TYPED[name], "tags": [["a"], ["b"]], "v": TYPED[name]})
    pairs = scjoin.join(frame, frame, r_show_cols="v", sort=True, strategy=strategy)
    for column in "r", "s", "r_v":
        pd.testing.assert_series_equal(pairs[column], frame["v"], check_names=False)


@pytest.mark.parametrize("name", ["uint64", "date", "zoned", "time", "duration", "decimal"])
def test_parquet_gives_values_back(name, tmp_path):
    given = pa.table({"id": pa.array(TYPED[name]), "tags": [["a"], ["b"]]})
    pq.write_table(given, tmp_path / "in.parquet")
    subprocess.run([PROGRAM, "join", "--sort", "in.parquet", "in.parquet", "-o", "out.parquet"], cwd=tmp_path, check=True)
    got = pq.read_table(tmp_path / "out.parquet")["r"]
    assert got.to_pylist() == given["id"].to_pylist()
    assert getattr(got.type, "tz", None) == getattr(given["id"].type, "tz", None)
    assert len(pl.read_parquet(tmp_path / "out.parquet")) == 2
    assert len(pa.table(duckdb.read_parquet(str(tmp_path / "out.parquet")))) == 2


def test_polars_keeps_its_enums():
    frame = pl.DataFrame({"tags": [["a"], ["a"]], "v": pl.Series(["low", None], dtype=pl.Enum(["low", "high"]))})
    assert scjoin.join(frame, r_show_cols="v", sort=True)["r_v"].equals(frame["v"], check_dtypes=True)


def test_what_has_no_order_here_is_refused(tmp_path):
    frame = pd.DataFrame({"tags": [["a"], ["a"]], "level": TYPED["category"], "month": TYPED["period"]})
    frame.to_parquet(path := tmp_path / "frame.parquet")
    for source in frame, path:
        with pytest.raises(ValueError, match="an order of their own"):
            scjoin.count(source, where="r.level < s.level")
        assert scjoin.count(source, where="r.level != s.level") == 2
    assert scjoin.count(frame, where="r.month < s.month") == 1
    with pytest.raises(ValueError, match="periods of pandas"):
        scjoin.count(path, on="month")


def test_keys_of_sparks_old_time_stamps(tmp_path):
    table = pa.table({"tags": [["a"]], "at": [dt.datetime(2024, 1, 1, 9, tzinfo=dt.UTC)]})
    pq.write_table(table, path := tmp_path / "spark.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
    assert scjoin.count(path, table, on="at") == 1
    with pytest.raises(ValueError, match="with a zone"):
        scjoin.count(path, pa.table({"tags": [["a"]], "at": [dt.datetime(2024, 1, 1, 9)]}), on="at")


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_costs_by_id_go_by_id(kind):
    roles = pd.DataFrame({"t": [["x", "y"], ["x"], ["y"]]}, index=list("abc"))
    assert list(scjoin.setcover(roles, cost=kind({"b": 1, "c": 1, "a": 5}))["id"]) == ["b", "c"]
    assert scjoin.setcover({1: {"x", "y"}, 2: {"x"}, 3: {"y"}}, cost=kind({3: 1, 1: 50, 2: 1})) == [(2,), (3,)]
    with pytest.raises(ValueError, match="no number for the row 'a'"):
        scjoin.setcover(roles, cost=kind({"b": 1, "c": 1}))


def test_a_tuple_in_a_column_of_values_is_one_value():
    assert scjoin.count(pd.DataFrame({"k": [0, 1], "v": [(1, 2), (2, 1)]}), id_col="k", element_col="v", op="equal") == 0
    shown = scjoin.join(pd.DataFrame({"t": [["x"]], "v": [(2, 1)]}), [["x"]], r_show_cols="v")
    assert list(shown["r_v"]) == [(2, 1)]


def test_odd_names_of_columns_work_or_are_refused():
    r = pd.DataFrame({"t": [["x"], ["x"]], 'pay>"50"': [1, 0], "": ["k", "l"], "a,b": 1, "a": 2, "b": 3})
    assert scjoin.count(r, [["x"]], where='r."pay>""50""" = 1') == 1
    jobs = pd.DataFrame({"t": [["x"]], "nice to have": [["y"]]})
    assert scjoin.join([["x"], ["x", "y"]], jobs, top=1, per="s", rank='has:"nice to have"') == [(1, 0)]
    for keywords in {"on": ""}, {"show_cols": ["a,b"]}:
        with pytest.raises(ValueError, match="rename that column"):
            scjoin.join(r, **keywords)


def test_a_cover_comes_with_its_figures():
    roles = {"owner": {"r", "w", "d", "x"}, "reader": {"r"}, "writer": {"w", "d"}}
    cover = scjoin.solve_cover(roles, {"ana": {"r", "w"}}, least_excess=True, show_extra=True)
    assert cover == ([("reader", "ana", []), ("writer", "ana", ["d"])], 1, 1, True)
    with pytest.raises(ValueError, match="skip_uncoverable=True"):
        scjoin.setcover(roles, [{"r", "q"}])
