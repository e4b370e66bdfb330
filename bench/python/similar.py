"""Best matches beside SciPy, and the index beside FPSim2 and pyroaring. Each run fails unless the answers agree."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import scipy.sparse

import scjoin

TOP = 10
T = TypeVar("T")
Sets = Sequence[Sequence[int]]


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def sets_in(path: str) -> list[list[int]]:
    return [sorted(set(map(int, line.split()))) for line in Path(path).read_text().splitlines()]


def matrix_of(sets: Sets, width: int) -> Any:
    columns = np.concatenate(sets).astype(np.int32)
    return scipy.sparse.csr_array((np.ones(len(columns), np.int32), columns, np.cumsum([0, *map(len, sets)])), (len(sets), width))


def by_product(rows: Any, queries: Any) -> int:
    """Return how many elements the queries share with their best rows, in all."""
    queries_at_once, by_element, total = 256, rows.T.tocsr(), 0
    for start in range(0, queries.shape[0], queries_at_once):
        shared = queries[start : start + queries_at_once] @ by_element
        for counts in np.split(shared.data, shared.indptr[1:-1]):
            total += int((np.partition(counts, -TOP)[-TOP:] if len(counts) > TOP else counts).sum())
    return total


def best_matches(path: str, most_queries: int = 10_000) -> list[float]:
    """Return the seconds of SciPy, and of scjoin: for each row of S, for each of R, with a rank, and with a comparison."""
    rows = sets_in(path)
    queries = rows[:: 1 + len(rows) // most_queries]
    width = 1 + max(max(row, default=0) for row in rows)
    matrices = matrix_of(rows, width), matrix_of(queries, width)
    theirs, total = timed(lambda: by_product(*matrices))

    random = np.random.default_rng(1)
    many, few = (pa.table({"set": sets, "pay": random.integers(100, size=len(sets))}) for sets in (rows, queries))

    def ours(r: pa.Table, s: pa.Table, **options: Any) -> tuple[float, Any]:
        return timed(lambda: scjoin.join(r, s, op="overlap", top=TOP, score=True, set_col="set", threads=1, **options))

    plain, pairs = ours(many, few, per="s")
    sizes = np.array(list(map(len, queries)))
    assert round((pairs["score"].to_numpy() * sizes[pairs["s"].to_numpy()]).sum()) == total
    others = (
        ours(few, many, per="r"),
        ours(many, few, per="s", rank="score,-r.pay"),
        ours(many, few, per="s", where="r.pay <= s.pay"),
    )
    return [theirs, plain, *(seconds for seconds, _ in others)]


def fpsim2_search(rows: Sets, bits: int) -> Callable[[Sequence[int], float, int], int]:
    """Return what counts the rows that FPSim2's kernels find. It keeps its table as FPSim2 does: ID, words, size, by size."""
    from FPSim2.FPSim2lib import GenericSearch
    from FPSim2.FPSim2lib.utils import BitStrToIntList

    def packed(number: int, row: Sequence[int]) -> list[int]:
        text = bytearray(b"0" * bits)
        for bit in row:
            text[bit] = ord("1")
        return [number, *BitStrToIntList(text.decode()), len(row)]

    table = np.array(sorted((packed(*row) for row in enumerate(rows)), key=lambda row: row[-1]), np.uint64)
    sizes, queries = table[:, -1].astype(np.int64), {tuple(row): np.array(packed(0, row), np.uint64) for row in rows[::80]}

    def search(query: Sequence[int], least: float, top: int) -> int:
        longest = len(query) / least if least else bits
        start, end = np.searchsorted(sizes, least * len(query) - 1e-9), np.searchsorted(sizes, longest + 1e-9, "right")
        return len(GenericSearch(queries[tuple(query)], table, least, top, 0, start, end))

    return search


def near_queries(path: str) -> list[tuple[str, str, float, float]]:
    """Return questions about fingerprints, each with a peer, its microseconds for a query, and those of the index."""
    from pyroaring import BitMap

    rows = sets_in(path)
    queries, bits = rows[::80], 64 * (1 + max(map(max, rows)) // 64)
    search, holders = fpsim2_search(rows, bits), matrix_of(rows, bits).T.tolil().rows
    bitmaps, index = [BitMap(rows) for rows in holders], scjoin.Index(rows)

    def supersets(query: Sequence[int]) -> int:
        return len(list(BitMap.intersection(*sorted((bitmaps[bit] for bit in query), key=len))))

    def line(question: str, peer: str, theirs: Callable[[Any], int], ours: Callable[[Any], Any]) -> tuple[str, str, float, float]:
        texts = [list(map(str, query)) for query in queries]
        their_seconds, wanted = timed(lambda: list(map(theirs, queries)))
        own_seconds, found = timed(lambda: list(map(ours, texts)))
        assert list(map(len, found)) == wanted
        return question, peer, 1e6 * their_seconds / len(queries), 1e6 * own_seconds / len(queries)

    return [
        line("Jaccard of 0.75 or more", "FPSim2", lambda q: search(q, 0.75, 0), lambda q: index.jaccard(q, min_similarity=0.75)),
        line("the ten best by Jaccard", "FPSim2", lambda q: search(q, 0, TOP), lambda q: index.jaccard(q, top=TOP)),
        line("supersets", "pyroaring", supersets, index.supersets),
    ]
