"""Times the Python package beside the command, Polars and DuckDB, for figures.py."""

import multiprocessing
import signal
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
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
SELECT r.id, s.id FROM rarest JOIN held USING (e) JOIN r ON r.id = held.id JOIN s ON s.id = rarest.id
WHERE list_has_all(r.tags, s.tags)"""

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


def time_peer(peer: Peer, folder: str, pairs: int, limit: float) -> float | None:
    """Run a peer in a process of its own, which ends at the limit, or when memory runs out."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("spawn").Process(target=run_peer, args=(peer, folder, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        if not ours.poll(limit):
            return None
        found, seconds = ours.recv()
    except EOFError:
        process.join()
        if process.exitcode != -signal.SIGKILL:  # as the system ends one that fills the memory
            raise
        return None
    finally:
        process.kill()
    if found != pairs:
        raise SystemExit(f"{peer.__name__} has {found} pairs, and scjoin {pairs}")
    return float(seconds)


def time_index(r: pl.DataFrame, s: pl.DataFrame) -> float:
    """Return how many times as fast as a loop over frozensets an index is."""
    rows = [frozenset(row) for row in s["tags"][:INDEXED_ROWS].to_list()]
    queries = [frozenset(row) for row in r["tags"][:QUERIES].to_list()]
    index = scjoin.Index(rows)
    loop = best(lambda: [[i for i, row in enumerate(rows) if row <= query] for query in queries], 1)
    return loop / best(lambda: [index.subsets(query) for query in queries])


@dataclass
class Times:
    """Seconds, or None for a peer that has not finished."""

    frames: float
    command: float
    ten_rows: float
    duckdb: float | None
    polars: float | None
    index_gain: float


def measure(r_path: str, s_path: str, limit: float) -> Times:
    """Time the join of two files of lines, with each element spelled as a word."""
    warnings.simplefilter("ignore", scjoin.ReadingWarning)
    r, s = frame_of(r_path), frame_of(s_path)
    with tempfile.TemporaryDirectory() as folder:
        r.write_ipc(f"{folder}/r.arrow")
        s.write_ipc(f"{folder}/s.arrow")
        command = [PROGRAM, "join", "-q", "r.arrow", "s.arrow", "-o", "pairs.arrow"]
        by_frames, by_command = [], []
        for _ in range(5):  # in turn, so that both meet the same noise
            by_frames.append(best(lambda: scjoin.join(r, s), 1))
            by_command.append(best(lambda: subprocess.run(command, cwd=folder, check=True), 1))
        ten_rows, index_gain = best(lambda: scjoin.join(r[:10], s[:10]), 20), time_index(r, s)
        pairs = scjoin.count(r, s)
        peers = [time_peer(peer, folder, pairs, limit) for peer in (by_duckdb, by_polars)]
    return Times(min(by_frames), min(by_command), ten_rows, peers[0], peers[1], index_gain)
