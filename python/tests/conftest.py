import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

from scjoin._process import PROGRAM

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def engine():
    subprocess.run(["go", "build", "-o", PROGRAM, "./cmd/scjoin"], cwd=Path(__file__).parents[2], check=True)
