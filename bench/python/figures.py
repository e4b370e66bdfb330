"""Measure all that docs/performance.md shows, and put the tables there: figures.py SETS COVERS [TABLE]...

SETS is a folder with the public sets retail, bms2, kosarak, hiv, closure and recipes, each a file of lines such as retail.txt.gz.
COVERS is a folder of the OR-Library's problems as CSV. It takes about twenty minutes, in which nothing else should run.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import covers
import frames
import similar

from scjoin._process import PROGRAM

CHECKOUT = Path(__file__).resolve().parents[2]
PUBLIC = ["retail", "bms2", "kosarak", "hiv", "closure", "recipes"]
GENERATED = ["u4", "u16", "u64", "u256", "u1024", "tags", "dense", "wide"]
HAS_AVX512 = "avx512_vbmi2" in Path("/proc/cpuinfo").read_text()
# The environment of each column that times scjoin beside its peers.
OWN_COLUMNS: dict[str, dict[str, str]] = {"scjoin": {}} | ({"with AVX2": {"GODEBUG": "cpu.avx512f=off"}} if HAS_AVX512 else {})
PEER_LIMIT = 30  # seconds
PROVABLE = ["41", "51", "61", "a1", "c1", "e1"]
# The best covers that are known. The last three are those of the programs Root and NuSC.
BEST_KNOWN = {"rail507": 174, "scpnrg1": 176, "scpnrh1": 63, "scpclr12": 23, "scpcyc10": 1804, "bms2": 381, "hiv": 14}

# As in bench/workloads.go.
SHAPES = {"u64": "--rows 131072 --size 64", "tags": "--rows 2097152 --size 6 --domain 600000 --elements zipf --skew 0.8"}

Row = Sequence[str]
Table = Iterator[Row]
"""The header, and then the rows."""


def short(number: float) -> str:
    """Spell a number with two digits, or as a whole one."""
    return f"{number:,.0f}" if number >= 10 else f"{number:#.2g}".rstrip(".")


def gain(ours: float, theirs: float | None) -> str:
    return f"over {short(PEER_LIMIT / ours)}" if theirs is None else short(theirs / ours)


def seconds(value: float | None) -> str:
    return f"over {PEER_LIMIT}" if value is None else short(value)


def run(arguments: str, runs: int = 3) -> tuple[float, float]:
    """Return the median time of an scjoin command, and its peak memory in MiB."""
    times, peak = [], 0.0
    for _ in range(runs):
        began = time.perf_counter()
        # A child of this process would start with its peak memory.
        command = ["/usr/bin/time", "-f", "%M", PROGRAM, *arguments.split(), "-q"]
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        times.append(time.perf_counter() - began)
        peak = max(peak, int(done.stderr) / 1024)
    return statistics.median(times), peak


def bench(*arguments: str, environment: dict[str, str] | None = None) -> dict[str, tuple[int, list[float | None]]]:
    """Run the comparison with peers. Return each workload's pairs, and the seconds of each contender that has finished."""
    command = ["./bench", f"--limit={PEER_LIMIT}s", *arguments]
    text = subprocess.check_output(command, text=True, env=os.environ | (environment or {}))
    rows = [line.split() for line in text.split("\n\n")[0].splitlines()[2:]]
    return {name: (int(pairs), [None if t == "timeout" else float(t) for t in times]) for name, pairs, *times in rows}


def own_times(workloads: Sequence[str]) -> dict[str, list[float]]:
    """Return each workload's seconds, for each of OWN_COLUMNS."""
    results = [bench("--peers=", "--runs=3", *workloads, environment=environment) for environment in OWN_COLUMNS.values()]
    return {name: [float(result[name][1][0] or 0) for result in results] for name in results[0]}


def fastest(times: Sequence[float | None]) -> float | None:
    return min((t for t in times if t is not None), default=None)


def words() -> Table:
    yield "file", "pairs", *OWN_COLUMNS, "DuckDB", "times as fast"
    workloads = ["--files", "--threads=2", "tags", "u64", "recipes.txt"]
    own = own_times(workloads)
    for name, (pairs, times) in bench(*workloads).items():
        ours = own[name]
        yield name, f"{pairs:,}", *map(short, ours), seconds(fastest(times[1:])), gain(max(ours), fastest(times[1:]))


def integers() -> Table:
    yield "workload", "pairs", *OWN_COLUMNS, "Roaring", "DuckDB", "times as fast"
    workloads = [f"{name}.txt" for name in PUBLIC] + GENERATED
    own = own_times(workloads)
    for name, (pairs, times) in bench("--peers=roaring,duckdb", *workloads).items():
        ours = own[name]
        yield name, f"{pairs:,}", *map(short, ours), *map(seconds, times[1:]), gain(max(ours), fastest(times[1:]))


def questions() -> Table:
    names = ["retail", "hiv", "recipes"]
    yield "command", *names
    for command in (
        "join --count",
        "join",
        "join --count-by s",
        "join --unmatched s",
        "maximal",
        "join --top 10 --per r",
        "join --count --missing 1",
        "join --count --min-containment 0.8",
        "join --count --op hamming --distance 2",
    ):
        yield f"`{command}`", *(short(run(f"{command} {name}.txt")[0]) for name in names)


def sizes() -> Table:
    yield "rows a side", "seconds", "MiB", "seconds with `--memory 128MiB`", "MiB"
    for rows in 1 << 19, 10 << 19:
        run(f"gen --rows {rows} --size 16 --domain {rows // 32} --planted 0.125 r.txt s.txt", 1)
        yield f"{rows:,}", *(short(x) for flags in ("", "--memory 128MiB") for x in run(f"join --count {flags} r.txt s.txt"))


def matching() -> Table:
    yield "scjoin", "DuckDB"
    _, times = bench("--matching", "--threads=2", "--limit=5m")["jobs"]
    yield list(map(seconds, times))


def python() -> Table:
    yield "workload", "frames", "the command", "DuckDB", "Polars", "ten rows, ms", "`Index`, times as fast as a loop"
    for name, shape in SHAPES.items():
        run(f"gen {shape} --planted 0.125 {name}.r.txt {name}.s.txt", 1)
    for files in ["recipes.txt"], ["retail.txt"], ["u64.r.txt", "u64.s.txt"], ["tags.r.txt", "tags.s.txt"]:
        t = frames.measure(files[0], files[-1], PEER_LIMIT)
        peers = map(seconds, (t.duckdb, t.polars))
        yield files[0].split(".")[0], short(t.frames), short(t.command), *peers, short(1000 * t.ten_rows), short(t.index_gain)


def spark() -> Table:
    yield "`scjoin.spark`", "Spark's SQL"
    command = ["unshare", "--net", sys.executable, str(CHECKOUT / "python/tests/on_spark.py"), "time"]
    environment = {"JAVA_HOME": f"{sys.prefix}/lib/jvm", **os.environ}
    text = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL, env=environment)
    yield [short(float(t)) for t in re.findall(r"pairs in ([\d.]+) s", text)]


def cover() -> Table:
    yield "problem", "least cost", "scjoin, to a proof", "HiGHS, to that cost", "HiGHS, to a proof"
    for path in [*(Path(f"covers/scp{name}.csv") for name in PROVABLE), Path("recipes.txt"), Path("retail.txt")]:
        least, *times = covers.beside_highs(PROGRAM, path)
        yield path.stem, f"{least:,g}", *map(short, times)


def unproven() -> Table:
    yield "problem", "best known", "scjoin, in 5 s", "its lower bound"
    for name, best_known in BEST_KNOWN.items():
        source = [f"{name}.txt"] if name in PUBLIC else ["--set-col=set", "--cost=cost", f"covers/{name}.csv"]
        done = subprocess.run(
            [PROGRAM, "setcover", "-q", "--time-limit=5s", "--stats=json", *source], capture_output=True, check=True
        )
        figures = json.loads(done.stderr)
        yield name, f"{best_known:,}", f"{figures['cost']:,}", f"{figures['lower_bound']:,}"


def roles() -> Table:
    yield "`setcover`", "`join`"
    covers.write_roles(Path("roles.txt"), Path("users.txt"))
    yield [short(run(f"{command} roles.txt users.txt")[0]) for command in ("setcover", "join")]


def graphs() -> Table:
    yield "command", "seconds", "MiB"
    for edges, name in (5_000_000, "graph"), (1, "1-edge"), (1000, "1000-edges"):
        run(f"gen --graph uniform --nodes 1000000 --edges {edges} --seed {edges} {name}.tsv", 1)
    for command in (
        "bisim -k 5 graph.tsv",
        "bisim -k 5 --memory 64MiB graph.tsv",
        "bisim -k 5 --store store graph.tsv",
        "update store --add 1-edge.tsv",
        "update store --add 1000-edges.tsv",
        "verify store",
    ):
        yield f"`{command}`", *map(short, run(command, 1))


def best() -> Table:
    yield "workload", "SciPy", "for each s", "for each r", "with `--rank`", "with `--where`"
    for name in "bms2", "recipes", "retail", "hiv":
        yield name, *map(short, similar.best_matches(f"{name}.txt"))


def index() -> Table:
    yield "query", "peer", "the peer, µs", "`Index`, µs"
    for question, peer, *microseconds in similar.near_queries("hiv.txt"):
        yield question, peer, *map(short, microseconds)


TABLES: list[Callable[[], Table]] = [
    words,
    integers,
    questions,
    sizes,
    matching,
    best,
    index,
    python,
    spark,
    cover,
    unproven,
    roles,
    graphs,
]


def put(name: str, table: Table) -> None:
    """Replace the table that follows a comment with its name."""
    header, *rows = table
    rule = ["--:" if rows[0][i][0] in "0123456789o" else "---" for i in range(len(header))]
    text = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
    page = CHECKOUT / "docs/performance.md"
    mark = f"<!-- table: {name} -->\n"
    before, after = page.read_text().split(mark)
    page.write_text(before + mark + text + re.sub(r"\A(\|.*\n)*", "", after))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path)
    parser.add_argument("covers", type=Path)
    parser.add_argument("tables", nargs="*", help="only these")
    given = parser.parse_args()
    sets, problems = given.sets.resolve(), given.covers.resolve()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["go", "-C", CHECKOUT, "build", "-o", PROGRAM, "./cmd/scjoin"], check=True)
        subprocess.run(["go", "-C", CHECKOUT / "bench", "build", "-o", f"{folder}/bench", "."], check=True)
        os.chdir(folder)
        Path("covers").symlink_to(problems)
        for name in PUBLIC:
            run(f"convert {next(sets.glob(name + '.*'))} {name}.txt", 1)
        for table in TABLES:
            if table.__name__ in given.tables or not given.tables:
                put(table.__name__, table())


if __name__ == "__main__":
    main()
