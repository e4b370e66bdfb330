"""Values of every type, in every container and every kind of matrix."""

import datetime as dt
import pickle
import uuid
from collections import Counter
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import scjoin

pytestmark = pytest.mark.filterwarnings("ignore::scjoin.ReadingWarning")

NOON = dt.datetime(2024, 1, 1, 12)

# Each list has the forms of one value, and no two lists have the same value.
VALUES = [
    ["go", np.str_("go"), b"go"],
    ["c d"],
    [7, 7.0, "7", np.int8(7), np.float32(7), Decimal("7.00")],
    [-2],
    [2**53 + 1, np.int64(2**53 + 1)],
    [2**70],
    [7.5, Decimal("7.50"), np.float16(7.5)],
    [1e-5],
    [True, np.True_, "true"],
    [NOON.date(), np.datetime64("2024-01-01")],
    [NOON, pd.Timestamp(NOON), np.datetime64("2024-01-01T12:00")],
    [pd.Timestamp(NOON) + pd.Timedelta(1)],
    [NOON.replace(tzinfo=dt.UTC), pd.Timestamp("2024-01-01 13:00", tz="Europe/Oslo")],
    [NOON.time()],
    [dt.timedelta(seconds=90), pd.Timedelta("90s"), np.timedelta64(90, "s")],
    [uuid.UUID(int=5)],
    [("m", 1), ("m", 1.0)],
    [("m,1", NOON)],
]
MISSING = [None, float("nan"), pd.NA, pd.NaT, Decimal("NaN")]


@st.composite
def typed_rows(draw):
    """Return rows of values, and the same as sets of the values' numbers. Often all are of few types."""
    numbers = st.sampled_from(draw(st.lists(st.integers(0, len(VALUES) - 1), min_size=1, max_size=5)))
    sets = draw(st.lists(st.frozensets(numbers), max_size=5))
    rows = [
        [draw(st.sampled_from(VALUES[n])) for n in row] + draw(st.lists(st.sampled_from(MISSING), max_size=1)) for row in sets
    ]
    return rows, sets


def objects(values):
    return np.fromiter(values, object, len(values))


CELLS = [list, tuple, objects, iter, lambda row: pd.Series(row, dtype=object)]
CONTAINERS = {
    "list": list,
    "dict": lambda cells: dict(enumerate(cells)),
    "pandas": lambda cells: pd.DataFrame({"tags": pd.Series(objects(cells), dtype=object)}),
    "series": lambda cells: pd.Series(objects(cells), dtype=object),
    "polars": lambda cells: pl.DataFrame({"tags": pl.Series(list(map(list, cells)), dtype=pl.Object)}),
}


def tuples(result):
    if isinstance(result, pd.DataFrame):
        return list(result.itertuples(index=False, name=None))
    return result.rows() if isinstance(result, pl.DataFrame) else result


def pairs_of(r, s):
    return [(i, k) for i, a in enumerate(r) for k, b in enumerate(s) if a >= b]


@pytest.mark.parametrize("container", CONTAINERS)
@settings(max_examples=40)
@given(r=typed_rows(), s=typed_rows(), cell=st.sampled_from(CELLS))
def test_a_value_has_one_spelling(container, r, s, cell):
    got = scjoin.join(CONTAINERS[container]([cell(row) for row in r[0]]), s[0] + r[0], sort=True, spelling="exact")
    assert tuples(got) == pairs_of(r[1], s[1] + r[1])


@given(r=typed_rows(), s=typed_rows())
def test_the_index_spells_as_the_join_does(r, s):
    with scjoin.Index(r[0]) as index:
        answers = index.many("supersets", s[0] + r[0])
    assert sorted((i, k) for k, found in enumerate(answers) for i in found) == pairs_of(r[1], s[1] + r[1])


some_ids = st.lists(st.integers(0, len(VALUES) - 1), min_size=1, max_size=4, unique=True).flatmap(
    lambda numbers: st.tuples(*(st.sampled_from(VALUES[n]) for n in numbers))
)


@given(ids=some_ids)
def test_ids_keep_their_types(ids, tmp_path_factory):
    sets = {key: {f"e{i}"} for i, key in enumerate(ids)}
    assert [r for r, _ in scjoin.join(sets, sets, sort=True)] == list(sets)
    assert scjoin.join(pd.Series(list(sets.values())), sets, sort=True)["s"].tolist() == list(sets)
    path = tmp_path_factory.mktemp("index") / "x.idx"
    with scjoin.Index(sets) as index:
        index.save(path)
        for copy in index, scjoin.Index.load(path), pickle.loads(pickle.dumps(index)):
            assert [(key, type(key)) for key in copy] == [(key, type(key)) for key in sets]
            assert dict(copy) == sets


@given(ids=some_ids.filter(lambda ids: not any(isinstance(key, tuple) for key in ids)))
def test_a_column_of_ids_comes_back(ids):
    frame = pd.DataFrame({"id": pd.Series(objects(ids), dtype=object), "tags": [[i + 2] for i in range(len(ids))]})
    assert scjoin.join(frame, frame, sort=True)["r"].tolist() == list(ids)
    assert list(scjoin.Index(frame)) == list(ids)


class Fingerprint:
    def __init__(self, bits):
        self.bits = bits

    def GetOnBits(self):
        return np.flatnonzero(self.bits).tolist()


MATRICES = {
    "booleans": lambda bits: bits,
    "by columns": np.asfortranarray,
    "integers": lambda bits: bits.astype("u1"),
    "floats": lambda bits: np.where(bits, 1.0, np.nan),
    "lists": lambda bits: bits.astype(int).tolist(),
    "arrays": lambda bits: list(bits),
    "csr": sp.csr_array,
    "csc": lambda bits: sp.csc_matrix(bits * 3),
    "coo": sp.coo_array,
    "stored zeros": lambda bits: sp.csr_array((bits.ravel(), np.indices(bits.shape).reshape(2, -1)), bits.shape),
    "pandas": pd.DataFrame,
    "mixed pandas": lambda bits: pd.DataFrame(bits).astype({0: "Int64", 1: float}),
    "sparse pandas": lambda bits: pd.DataFrame(bits).astype(pd.SparseDtype(bool, False)),
    "polars": lambda bits: pl.DataFrame(bits, schema=[str(i) for i in range(bits.shape[1])], orient="row"),
    "a column of Polars": lambda bits: pl.DataFrame({"fp": bits}),
    "fingerprints": lambda bits: [Fingerprint(row) for row in bits],
}
some_bits = st.integers(3, 6).flatmap(
    lambda width: st.lists(st.lists(st.booleans(), min_size=width, max_size=width), min_size=1, max_size=5).map(np.array)
)


@pytest.mark.parametrize("kind", MATRICES)
@settings(max_examples=10)
@given(r=some_bits, s=some_bits)
def test_a_matrix_has_a_set_in_each_row(kind, r, s):
    r_sets, s_sets = ([set(np.flatnonzero(row).tolist()) for row in bits] for bits in (r, s))
    assert tuples(scjoin.join(MATRICES[kind](r), s_sets, sort=True)) == pairs_of(r_sets, s_sets)
    got = scjoin.pair_matrix(s, MATRICES[kind](r)).toarray()
    assert got.tolist() == [[a >= b for b in r_sets] for a in s_sets]


def test_a_large_matrix_is_taken_in_parts():
    bits = np.random.default_rng(1).random((3000, 1000)) < 0.002
    assert scjoin.count(bits) == scjoin.count(sp.csr_array(bits)) > 0


def test_the_columns_of_a_matrix_may_have_names_and_counts():
    crossed = pd.crosstab(pd.Series([11, 11, 11, 12], name="order"), pd.Series(["a", "a", "b", "a"]))
    assert tuples(scjoin.join(crossed, [["a", "b"]], r_format="matrix")) == [(11, 0)]
    assert tuples(scjoin.join(crossed, [Counter(a=2)], r_format="matrix", multiset=True)) == [(11, 0)]
    assert scjoin.join([Counter(a=2), Counter(a=3)]) == [(1, 0)]
    one_hot = pd.DataFrame({"who": ["x", "y"], "a": [True, True], "b": [True, False], "pay": [5, 7]})
    assert tuples(scjoin.join(one_hot, id_col="who", where="r.pay < s.pay")) == [("x", "y")]
    assert scjoin.join([[1, 1, 0], [0, 1, 0]], as_is=True, sort=True) == [(0, 1), (1, 0)]


def test_an_unnamed_matrix_in_a_file_is_a_doubt(tmp_path):
    (path := tmp_path / "bits.csv").write_text("1,0,1\n0,1,1\n")
    with pytest.raises(ValueError, match="from 1 in a file, and from 0 in Python"):
        scjoin.count(np.eye(3, dtype=bool), path)
    assert scjoin.count(path, [[3]]) == 2


@pytest.mark.parametrize("rows", [[[object()]], [[frozenset()]], [[["a"]]], [["a"], "b"], [[1j]], [{"a": 1}, ["a"]]])
def test_what_has_no_spelling_is_refused(rows):
    for given_as in rows, pd.DataFrame({"tags": objects(rows)}):
        with pytest.raises(ValueError, match="must be|are dicts"):
            scjoin.count(given_as, set_col=1, maps="keys")


def test_a_column_that_is_not_used_is_not_looked_at():
    class Untouchable:
        def __iter__(self):
            raise AssertionError

    frame = pd.DataFrame({"odd": [Untouchable()] * 2, "z": [1j, 2j], "tags": [["a"], ["a"]], "unit price": [1, 2]})
    assert scjoin.count(frame, set_col="tags", where='r."Unit Price" < s.4') == 1
    assert scjoin.count(frame.drop(columns="odd")) == 2
    with pytest.raises(ValueError, match="in the column 'z'"):
        scjoin.count(frame, set_col="tags", on="z")


@pytest.mark.parametrize(
    "empty", [pd.DataFrame(), pd.DataFrame({"a": [], "b": []}), pl.DataFrame({"a": []}), np.zeros((0, 4)), {}]
)
def test_an_empty_input_has_no_pairs(empty):
    assert scjoin.count(empty, [["a"]]) == scjoin.count([["a"]], empty) == 0


def test_an_index_that_repeats_has_the_ids_of_a_long_table():
    exploded = pd.DataFrame({"e": [["a", "b"], ["a"]]}, index=["x", "y"]).explode("e")
    assert tuples(scjoin.join(exploded, element_col="e")) == [("x", "y")]
    assert scjoin.Index(exploded, element_col="e").supersets({"b"}) == ["x"]


def test_keys_among_frames():
    tables = {"_a/b": pd.DataFrame({"code": [1, 2], "odd": [object()] * 2}), "pets": pl.DataFrame({"owner": [1.0, None]})}
    assert tuples(scjoin.join(tables, by_column=True)) == [("_a/b:code", "pets:owner")]
    assert tuples(scjoin.join(pd.DataFrame({"a": [1, 2], "b": [1, 1]}), by_column=True)) == [("a", "b")]


def test_duckdb_scans_the_batches():
    parts = scjoin.join_batches({"x": ["a"], "y": ["a", "b"]})  # noqa: F841
    assert duckdb.sql("SELECT r, s FROM parts").fetchall() == [("y", "x")]
    assert pa.table(scjoin.join_batches([["a"]])).num_rows == 0
