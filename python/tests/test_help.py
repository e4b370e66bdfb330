import inspect
import os
import subprocess
import sys
from pathlib import Path

import jedi
import pandas as pd
import pytest

import scjoin

PACKAGE = Path(__file__).parents[1]


def test_the_stub_is_current(monkeypatch):
    monkeypatch.syspath_prepend(PACKAGE)
    import write_stub

    assert write_stub.STUB.read_text() == write_stub.stub(), "run scripts/generate"


def test_help_explains_each_keyword():
    names = list(inspect.signature(scjoin.join).parameters)
    assert names[:5] == ["r", "s", "id_col", "set_col", "element_col"]
    assert all(f"\n{name}" in scjoin.join.__doc__ for name in names[2:] if not name.startswith(("r_", "s_")))
    with pytest.raises(TypeError, match="did you mean 'missing'"):
        scjoin.join([], mising=1)


@pytest.mark.parametrize("call", ["join(a, min_c", "merge(a, b, min_c", "count(a, min_c"])
def test_jedi_completes_the_keywords(call):
    project = jedi.Project(PACKAGE, added_sys_path=[str(PACKAGE / "src")])
    end = 2, len(f"scjoin.{call}")
    # Jedi keeps one tree for all sources without a path, so each is asked before the next is made.
    in_an_editor = jedi.Script(f"import scjoin\nscjoin.{call})", project=project, environment=jedi.InterpreterEnvironment())
    assert [completion.name for completion in in_an_editor.complete(*end)] == ["min_containment="]
    in_a_notebook = jedi.Interpreter(f"pass\nscjoin.{call})", [{"scjoin": scjoin}])
    assert [completion.name for completion in in_a_notebook.complete(*end)] == ["min_containment="]


def test_mypy_knows_each_result(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "user.py").write_text(
        "from typing import Any, assert_type\n"
        "import pandas as pd, polars as pl, scjoin\n"
        "assert_type(scjoin.join(pd.DataFrame(), missing=1), pd.DataFrame)\n"
        "assert_type(scjoin.maximal(pd.Series(['a'])), pd.DataFrame)\n"
        "assert_type(scjoin.merge(pl.DataFrame(), pd.DataFrame(), how='left'), pl.DataFrame)\n"
        "assert_type(scjoin.matched([{'a'}]), list[tuple[Any, ...]])\n"
        "assert_type(scjoin.join({'x': {'a'}}), list[tuple[Any, ...]])\n"
        "scjoin.count([], mising=1)  # type: ignore[call-arg]\n"
    )
    flags = [
        "--ignore-missing-imports",
        "--warn-unused-ignores",
        "--follow-imports=silent",
        f"--cache-dir={PACKAGE.parent / '.mypy_cache'}",
    ]
    environment = os.environ | {"MYPYPATH": str(PACKAGE / "src")}
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, "user.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_advice_can_be_pasted():
    long = pd.DataFrame({"user": ["x", "x", "y"], "item": ["a", "b", "a"]})
    with pytest.raises(ValueError, match="one element a row") as refusal:
        scjoin.join(long)
    advice = str(refusal.value).split("`")[1]
    assert eval(f"scjoin.join(long, {advice})").to_numpy().tolist() == [["x", "y"]]


def test_a_notebook_shows_the_progress(monkeypatch):
    shown = []
    stream = type(
        "OutStream",
        (),
        {"__module__": "ipykernel.iostream", "write": lambda _, text: shown.append(text), "flush": lambda _: None},
    )
    monkeypatch.setattr(sys, "stderr", stream())
    bar = scjoin._engine._Bar()
    bar.began -= 2
    bar("joining", 0.5)
    assert "".join(shown) == "\rscjoin: joining, 50%"
