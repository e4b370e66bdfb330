"""Time the Python package beside the command, Polars and DuckDB: frames.py [--limit SECONDS] R [S].

The files have a set on each line. Each element is spelled as a word, and the timing starts with Polars frames in memory.
"""

import argparse
import multiprocessing
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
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

INDEXED_ROWS = 100_000
QUERIES = 100


def best(work: Callable[[], object], runs: int = 3) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(runs))


def frame_of(path: str) -> pl.DataFrame:
    lines = pl.DataFrame({"tags": Path(path).read_text().splitlines()})
    words = pl.col("tags").str.strip_chars().str.split(" ").list.eval("word-" + pl.element())
    return lines.select(words).with_row_index("id")


def by_duckdb(r: pl.DataFrame, s: pl.DataFrame) -> int:
    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    database.register("r", r)
    database.register("s", s)
    return int(database.sql(RAREST_FIRST).arrow().read_all().num_rows)


def by_polars(r: pl.DataFrame, s: pl.DataFrame) -> int:
    """Join each set of s with the rows that hold its rarest element, and check those."""
    held = r.lazy().select("id", e="tags").explode("e")
    uses = held.group_by("e").len()
    asked = s.lazy().select(s="id", e="tags").explode("e")
    rarest = asked.join(uses, on="e").group_by("s").agg(pl.col("e").sort_by("len").first())
    candidates = rarest.join(held, on="e").join(r.lazy(), on="id").join(s.lazy().select(s="id", wanted="tags"), on="s")
    pairs = candidates.filter(pl.col("wanted").list.set_difference("tags").list.len() == 0)
    return pairs.select("id", "s").collect(engine="streaming").height


Peer = Callable[[pl.DataFrame, pl.DataFrame], int]


def run_peer(peer: Peer, folder: str, parent: Connection) -> None:
    r, s = (pl.read_ipc(f"{folder}/{side}.arrow", memory_map=False) for side in "rs")
    parent.send("loaded")
    began = time.perf_counter()
    pairs = peer(r, s)
    parent.send((pairs, time.perf_counter() - began))


def time_peer(peer: Peer, folder: str, pairs: int, limit: float) -> str:
    """Run a peer in a process of its own, which ends at the limit."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("spawn").Process(target=run_peer, args=(peer, folder, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        if not ours.poll(limit):
            return f"over {limit:g} s"
        found, seconds = ours.recv()
    except EOFError:
        return "it died"
    finally:
        process.kill()
    if found != pairs:
        raise SystemExit(f"{peer.__name__} has {found} pairs, and scjoin {pairs}")
    return f"{seconds:.2f} s"


def time_index(r: pl.DataFrame, s: pl.DataFrame) -> float:
    """Return how many times as fast as a loop over frozensets an index is."""
    rows = [frozenset(row) for row in s["tags"][:INDEXED_ROWS].to_list()]
    queries = [frozenset(row) for row in r["tags"][:QUERIES].to_list()]
    index = scjoin.Index(rows)
    loop = best(lambda: [[i for i, row in enumerate(rows) if row <= query] for query in queries], 1)
    return loop / best(lambda: [index.subsets(query) for query in queries])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each peer")
    given = parser.parse_args()
    warnings.simplefilter("ignore", scjoin.ReadingWarning)
    r, s = frame_of(given.files[0]), frame_of(given.files[-1])
    with tempfile.TemporaryDirectory() as folder:
        r.write_ipc(f"{folder}/r.arrow")
        s.write_ipc(f"{folder}/s.arrow")
        command = [PROGRAM, "join", "-q", "r.arrow", "s.arrow", "-o", "pairs.arrow"]
        in_turn = [
            (best(lambda: subprocess.run(command, cwd=folder, check=True), 1), best(lambda: scjoin.join(r, s), 1)) for _ in range(5)
        ]
        print(f"the command: {min(own for own, _ in in_turn):.3f} s")
        print(f"frames: {min(own for _, own in in_turn):.3f} s")
        print(f"ten rows: {1000 * best(lambda: scjoin.join(r[:10], s[:10]), 20):.1f} ms")
        print(f"the index: {time_index(r, s):.0f} times as fast as a loop")
        for name, peer in ("DuckDB", by_duckdb), ("Polars", by_polars):
            if given.limit > 0:
                print(f"{name}: {time_peer(peer, folder, scjoin.count(r, s), given.limit)}", flush=True)


if __name__ == "__main__":
    main()
