import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import scjoin
from scjoin._process import PROGRAM

some_set = st.frozensets(st.sampled_from(["a", "b", "c\nd", "e\0f", "[]"]))
some_key = st.integers(0, 5) | st.sampled_from(["x", " y", "l\nm", "n\0o"])


@given(rows=st.dictionaries(some_key, some_set), key=some_key, added=some_set, query=some_set)
def test_the_index_agrees_with_a_dict(rows, key, added, query):
    with scjoin.Index(rows) as index:
        index[key] = rows[key] = added
        assert index.remove(4) == (rows.pop(4, None) is not None)
        assert (len(index), dict(index), 9 in index) == (len(rows), rows, False)
        scores = {key: len(row & query) / len(row) if row else 1 for key, row in rows.items() if len(row - query) <= 1}
        assert dict(index.subsets(query, missing=1, score=True)) == scores
        assert set(index.supersets(query)) == {key for key, row in rows.items() if row >= query}
        assert set(index.equals(query)) == {key for key, row in rows.items() if row == query}


def test_an_index_is_saved_and_takes_many_queries(tmp_path):
    scjoin.Index({"toast": {"Bread"}}, ignore_case=True).save(tmp_path / "x.idx")
    assert scjoin.Index.load(tmp_path / "x.idx").many("subsets", [["BREAD"]] * 50_000) == [["toast"]] * 50_000
    with pytest.raises(FileNotFoundError):
        scjoin.Index.load(tmp_path / "absent.idx")


def test_the_command_keeps_the_types_of_the_ids(tmp_path):
    scjoin.Index({4: ["a"]}).save(path := tmp_path / "x.idx")
    subprocess.run([PROGRAM, "ask", path], input=b'{"add":["a"],"id":"five"}\n{"save":true}\n', check=True, capture_output=True)
    assert list(scjoin.Index.load(path)) == [4, "five"]


def test_a_save_does_not_undo_another(tmp_path):
    mine = scjoin.Index({"a": [1]})
    mine.save(path := tmp_path / "x.idx")
    theirs = scjoin.Index.load(path)
    theirs["b"] = [2]
    theirs.save(path)
    with pytest.raises(OSError, match="another process has changed"):
        mine.save(path)
    assert list(scjoin.Index.load(path)) == ["a", "b"]


def test_an_id_without_a_spelling_is_only_pickled(tmp_path):
    index = scjoin.Index({frozenset([1]): ["a"], None: ["a", "b"]})
    assert pickle.loads(pickle.dumps(index)).subsets(["a", "b"]) in ([frozenset([1]), None], [None, frozenset([1])])
    with pytest.raises(ValueError, match="cannot be saved"):
        index.save(tmp_path / "x.idx")


def test_a_query_may_be_a_row_of_a_matrix():
    bits = np.array([[1, 1, 0, 1], [0, 1, 1, 0], [1, 0, 0, 0]])
    index = scjoin.Index(bits)
    for queries in bits, bits.astype(bool), sp.csr_array(bits):
        assert list(map(sorted, index.many("subsets", queries))) == [[0, 2], [1], [2]]
    assert index.equals(sp.csr_matrix(bits)[1]) == index.equals([1, 2]) == [1]


@pytest.mark.parametrize("queries", [1, 30_000])
def test_an_interrupt_leaves_the_index_whole(queries, monkeypatch):
    index = scjoin.Index({"toast": ["bread"]})
    index["eggs"] = ["egg"]
    read_line = index._line._read_line

    def interrupted():
        monkeypatch.undo()
        index._line.process.replies.read(3)  # of a reply
        raise KeyboardInterrupt

    monkeypatch.setattr(index._line, "_read_line", interrupted)
    with pytest.raises(KeyboardInterrupt):
        index.subsets(["bread"]) if queries == 1 else index.many("subsets", [["bread"]] * queries)
    assert index._line._read_line == read_line
    assert index.subsets(["egg"]) == ["eggs"]


def test_the_rows_of_a_matrix_with_named_columns_are_queries(tmp_path):
    matrix = pd.DataFrame({"a": [1, 0], "b": [0, 1], "c": [1, 1]})
    scjoin.Index(matrix).save(tmp_path / "index")
    index = scjoin.Index.load(tmp_path / "index")
    assert index.subsets(matrix.iloc[0]) == index.subsets(matrix.iloc[0, ::-1] > 0) == [0]
    for queries in matrix, matrix.to_numpy(), sp.csr_array(matrix.to_numpy()):
        assert index.many("subsets", queries) == [[0], [1]]


@pytest.mark.parametrize("ids", [pd.cut([1], [0, 5]), pd.period_range("2020", periods=1), np.float32([0.1])])
def test_ids_in_a_column_keep_their_type(ids):
    frame = pd.DataFrame({"t": [["x"]], "v": ids})
    assert scjoin.Index(frame, id_col="v").subsets({"x"}) == [frame["v"][0]]


def test_overlap_and_jaccard_agree_with_the_join():
    rows, query = {"a": {1, 2, 3, 4}, "b": {1, 2}, "c": {5}}, {1, 2, 3}
    index = scjoin.Index(rows)
    assert index.overlap(query, score=True) == [("a", 1), ("b", 2 / 3)]
    assert index.jaccard(query, score=True, min_similarity=0.7) == [("a", 0.75)]
    assert index.many("jaccard", [query, {2}], top=1) == [["a"], ["b"]]
    assert index.subsets(query, missing=1, min_shared=1) == ["b", "a"]
    assert scjoin.join(rows, [query], op="jaccard", top=1, per="s", score=True) == [("a", 0, 0.75)]
