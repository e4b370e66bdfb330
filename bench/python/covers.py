"""Times `scjoin setcover` beside HiGHS, for figures.py.

A file has a set on each line, or is CSV with the columns id, cost and set.
"""

import csv
import json
import random
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

USERS, ROLES, PERMISSIONS = 100_000, 2_000, 10_000


@dataclass
class Row:
    cost: float
    elements: set[str]


def rows_of(path: Path) -> list[Row]:
    lines = path.read_text().splitlines()
    if path.suffix == ".csv":
        return [Row(float(row["cost"]), set(row["set"].split("|"))) for row in csv.DictReader(lines)]
    return [Row(1, set(line.split())) for line in lines]


def timed(command: list[str | Path], runs: int = 3) -> tuple[float, str]:
    """Return the best time of a command, and its standard error."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
        times.append(time.perf_counter() - began)
    return min(times), done.stderr


def model_of(rows: list[Row]) -> highspy.HighsLp:
    """Return a variable for each row, and a constraint for each element."""
    numbers: dict[str, int] = {}
    starts, entries = [0], list[int]()
    for row in rows:
        entries += sorted(numbers.setdefault(element, len(numbers)) for element in sorted(row.elements))
        starts.append(len(entries))
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(rows), len(numbers)
    model.col_cost_ = [row.cost for row in rows]
    model.col_lower_, model.col_upper_ = [0] * len(rows), [1] * len(rows)
    model.row_lower_, model.row_upper_ = [1] * len(numbers), [highspy.kHighsInf] * len(numbers)
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(rows)
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = starts, entries, [1] * len(entries)
    return model


def by_highs(rows: list[Row]) -> tuple[float, float, float]:
    """Return the least cost, the seconds until a cover had that, and the seconds until that was proven."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.passModel(model_of(rows))
    improvements: list[float] = []
    solver.cbMipImprovingSolution.subscribe(lambda _: improvements.append(time.perf_counter()))
    began = time.perf_counter()
    solver.run()
    ended = time.perf_counter()
    return solver.getObjectiveValue(), max(improvements, default=ended) - began, ended - began


def beside_highs(scjoin: str, path: Path) -> tuple[float, float, float, float]:
    """Return the least cost, scjoin's seconds, and HiGHS's seconds to that cost and to a proof."""
    columns = ["--set-col", "set", "--cost", "cost"] if path.suffix == ".csv" else []
    seconds, notes = timed([scjoin, "setcover", "--threads", "1", "--stats=json", *columns, path])
    stats = json.loads(notes.splitlines()[-1])
    least, reached, proven = by_highs(rows_of(path))
    if not stats["optimal"] or abs(stats["cost"] - least) > 1e-6:
        raise SystemExit(f"{path}: HiGHS has {least}, and scjoin {stats}")
    return least, seconds, reached, proven


def write_roles(roles_path: Path, users_path: Path) -> None:
    """Each role has 5 to 40 permissions, of which some are far more common than others.

    A user needs most of two to five roles.
    """
    rng = random.Random(1)
    roles = [sorted({f"p{int(PERMISSIONS * rng.random() ** 2)}" for _ in range(rng.randint(5, 40))}) for _ in range(ROLES)]
    users = [[p for role in rng.sample(roles, rng.randint(2, 5)) for p in role if rng.random() < 0.8] for _ in range(USERS)]
    for path, sets in (roles_path, roles), (users_path, users):
        path.write_text("".join(" ".join(own) + "\n" for own in sets))
