import doctest
import itertools
import re
import subprocess
from pathlib import Path

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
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
    with pytest.raises(TypeError, match="mising"):
        scjoin.join([], mising=1)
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


@given(rows=st.dictionaries(st.integers(0, 9), some_set), added=some_set, query=some_set)
def test_the_index_agrees_with_sets(rows, added, query):
    with scjoin.Index(rows) as index:
        index.add(3, added)
        assert index.remove(4) == (4 in rows)
        rows = {key: row for key, row in (rows | {3: added}).items() if key != 4}
        assert len(index) == len(rows)
        assert set(index.subsets(query, missing=1)) == {key for key, row in rows.items() if len(row - query) <= 1}
        assert set(index.supersets(query)) == {key for key, row in rows.items() if row >= query}
        assert set(index.equals(query)) == {key for key, row in rows.items() if row == query}


def test_an_index_is_saved_and_takes_many_queries(tmp_path):
    scjoin.Index({"toast": {"Bread"}}, ignore_case=True).save(tmp_path / "x.idx")
    assert scjoin.Index.load(tmp_path / "x.idx").many("subsets", [["BREAD"]] * 50_000) == [["toast"]] * 50_000
    with pytest.raises(FileNotFoundError):
        scjoin.Index.load(tmp_path / "absent.idx")


@pytest.mark.parametrize("classes_of", [scjoin.bisim, scjoin.sim, scjoin.trace])
def test_graphs(classes_of):
    graph = nx.DiGraph([("a", "b"), (1, 2)])
    graph.add_node(("alone",), label="x")
    classes = classes_of(graph, k=3)
    assert classes["a"] == classes[1] != classes["b"] == classes[2] != classes[("alone",)]
    assert len(set(classes_of(pd.DataFrame({"source": ["a", "c"], "target": ["b", "d"]}), k=3).values())) == 2
    hesitant = nx.DiGraph([(0, 1, {"label": "tau"}), (1, 2, {"label": "i"}), (2, 3, {"label": "out"})])
    assert classes_of(hesitant, tau=["tau", "i"]) == {0: 0, 1: 0, 2: 0, 3: 1}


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
