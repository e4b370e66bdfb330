import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import scjoin


def test_on_two_executors(tmp_path):
    pytest.importorskip("pyspark")
    if not shutil.which("unshare") or subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        pytest.skip("Spark listens on the network, and needs one of its own")
    environment = os.environ | {"PYTHONPATH": str(Path(scjoin.__file__).parents[1])}
    if Path(sys.prefix, "lib/jvm").is_dir():
        environment["JAVA_HOME"] = str(Path(sys.prefix, "lib/jvm"))
    command = ["unshare", "--net", sys.executable, Path(__file__).with_name("on_spark.py")]
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr[-4000:]
