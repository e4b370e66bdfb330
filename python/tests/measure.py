"""Time the package on a file of words that is joined with itself, or on two: python3 measure.py R [S]."""

import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import duckdb
import polars as pl

import scjoin
from scjoin._process import PROGRAM

RAREST_FIRST = """
WITH held AS (SELECT id, unnest(tags) AS e FROM r),
  rarest AS (SELECT id, arg_min(e, n) AS e
    FROM (SELECT id, unnest(tags) AS e FROM s) JOIN (SELECT e, count(*) AS n FROM held GROUP BY e) USING (e) GROUP BY id)
SELECT r.id, s.id FROM rarest JOIN held USING (e) JOIN r ON r.id = held.id JOIN s ON s.id = rarest.id WHERE list_has_all(r.tags, s.tags)"""


def best(work, runs=3):
    def once():
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(runs))


def frame_of(path):
    return pl.DataFrame({"tags": Path(path).read_text().splitlines()}).select(pl.col("tags").str.split(" ")).with_row_index("id")


warnings.simplefilter("ignore", scjoin.ReadingWarning)
r, s = frame_of(sys.argv[1]), frame_of(sys.argv[-1])
with tempfile.TemporaryDirectory() as folder:
    r.write_ipc(f"{folder}/r.arrow")
    s.write_ipc(f"{folder}/s.arrow")
    command = [PROGRAM, "join", "-q", "r.arrow", "s.arrow", "-o", "pairs.arrow"]
    print(f"the command: {best(lambda: subprocess.run(command, cwd=folder, check=True)):.3f} s")
print(f"frames: {best(lambda: scjoin.join(r, s)):.3f} s")
print(f"ten rows: {1000 * best(lambda: scjoin.join(r[:10], s[:10]), 20):.1f} ms")
rows = [frozenset(row) for row in s["tags"].to_list()[:100_000]]
index, queries = scjoin.Index(rows), r["tags"].to_list()[:100]
loop = best(lambda: [[i for i, row in enumerate(rows) if row <= query] for query in map(frozenset, queries)], 1)
print(f"the index: {loop / best(lambda: [index.subsets(query) for query in queries]):.0f} times as fast as a loop")
print(f"DuckDB: {best(lambda: duckdb.sql(RAREST_FIRST).arrow().read_all(), 1):.2f} s")
