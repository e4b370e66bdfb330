"""What test_spark.py runs in a network of its own.

With the argument "time", it times a join beside SQL instead. With "connect", it goes through Spark Connect.
"""

import fcntl
import os
import random
import signal
import socket
import struct
import sys
import tempfile
import time
from pathlib import Path

import pyarrow as pa
import pytest
from pyspark.sql import SparkSession

import scjoin
import scjoin.spark

RAREST_FIRST = """
WITH held AS (SELECT id, tags, explode(tags) AS e FROM r),
  rarest AS (SELECT id, any_value(tags) AS tags, min_by(e, n) AS e
    FROM (SELECT id, tags, explode(tags) AS e FROM s) JOIN (SELECT e, count(*) AS n FROM held GROUP BY e) USING (e) GROUP BY id)
SELECT count(*) FROM held JOIN rarest USING (e) WHERE forall(rarest.tags, x -> array_contains(held.tags, x))"""


def bring_up_loopback():
    set_flags, is_up = 0x8914, 1
    with socket.socket() as control:
        fcntl.ioctl(control, set_flags, struct.pack("16sH22x", b"lo", is_up))


def table_of(rows, least, most, words, seed):
    rng = random.Random(seed)
    sets = [list({f"w{int(words * rng.random() ** 3)}" for _ in range(rng.randint(least, most))}) for _ in range(rows)]
    return pa.table({"id": range(rows), "tags": sets})


def killing_one_executor(marker):
    def passed_on(batches):
        process = os.getpid()
        while b"CoarseGrainedExecutorBackend" not in Path(f"/proc/{process}/cmdline").read_bytes():
            process = int(Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[1])
        try:
            Path(marker).touch(exist_ok=False)
            os.kill(process, signal.SIGKILL)
        except FileExistsError:
            yield from batches

    return passed_on


def check(spark, folder):
    r, s = table_of(3000, 0, 8, 300, 1), table_of(1000, 0, 3, 300, 2)  # with hot elements, and empty sets
    frames = spark.createDataFrame(r), spark.createDataFrame(s)
    assert scjoin.spark.count(*frames, missing=1, partitions=4) == scjoin.count(r, s, missing=1)
    pairs = scjoin.spark.join(*reversed(frames), op="within", partitions=5)
    marker = Path(folder, "killed")
    got = pairs.mapInArrow(killing_one_executor(str(marker)), pairs.schema).toArrow()
    assert marker.exists()
    want = scjoin.join(s, r, op="within", sort=True)
    assert rows_of(got) == rows_of(want)


def rows_of(table):
    return sorted(tuple(row.values()) for row in table.to_pylist())


def check_questions(spark):
    r, s = table_of(300, 0, 8, 60, 3), table_of(100, 1, 3, 80, 4)
    r = r.set_column(0, "id", pa.array([i // 2 for i in range(300)]))  # rows stay apart even if their IDs repeat
    awkward = ["id AS ID", "tags", "1 AS `a.b`", "2 AS twice", "3 AS twice", "INTERVAL 1 YEAR AS span"]
    frames = [spark.createDataFrame(table).selectExpr(*awkward) for table in (r, s)]
    with pytest.warns(scjoin.ReadingWarning, match="the same ID"):
        assert rows_of(scjoin.spark.count_by(*frames, partitions=3).toArrow()) == rows_of(scjoin.count_by(r, s))
    assert rows_of(scjoin.spark.unmatched(*frames, side="s").toArrow()) == rows_of(scjoin.unmatched(r, s, side="s"))
    best = {"missing": 1, "top": 2, "per": "s", "score": True}
    assert rows_of(scjoin.spark.join(*frames, partitions=3, **best).toArrow()) == rows_of(scjoin.join(r, s, **best))


def compare_times(spark):
    r, s = (spark.createDataFrame(t).cache() for t in (table_of(300_000, 10, 30, 5000, 1), table_of(50_000, 2, 5, 5000, 2)))
    r.createOrReplaceTempView("r")
    s.createOrReplaceTempView("s")
    r.count(), s.count()
    for name, count in ("scjoin", lambda: scjoin.spark.count(r, s)), ("SQL", lambda: spark.sql(RAREST_FIRST).collect()[0][0]):
        began = time.perf_counter()
        print(name, count(), f"pairs in {time.perf_counter() - began:.1f} s", flush=True)


if __name__ == "__main__":
    bring_up_loopback()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_SCALA_VERSION": "2.13", "PYSPARK_PYTHON": sys.executable}
        os.environ["SPARK_WORKER_DIR"] = folder
        settings = {"spark.ui.enabled": False, "spark.ui.showConsoleProgress": False, "spark.sql.shuffle.partitions": 2}
        builder = SparkSession.builder.config(map=settings)
        if sys.argv[1:] == ["connect"]:
            check_questions(spark := builder.remote("local[2]").getOrCreate())
        elif sys.argv[1:] == ["time"]:
            compare_times(spark := builder.master("local-cluster[2,1,1024]").getOrCreate())
        else:
            check_questions(spark := builder.master("local-cluster[2,1,1024]").getOrCreate())
            check(spark, folder)
        spark.stop()
