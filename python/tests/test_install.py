"""Each way to get the package installs outside the checkout, and runs the README's example."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(not os.environ.get("SCJOIN_TEST_INSTALL"), reason="builds the engine three times")


def run(*arguments, **options):
    subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, **options)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run("build", "--no-isolation", "--outdir", folder, CHECKOUT / "python")  # which makes the wheel from the sdist
    return folder


@pytest.mark.parametrize("source", ["*.whl", "*.tar.gz", "git"])
def test_it_installs(source, built, tmp_path):
    package = f"git+{CHECKOUT.as_uri()}#subdirectory=python" if source == "git" else next(built.glob(source))
    run("pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--target", tmp_path / "site", package)
    example = re.search(r"```pycon\n(.*?)```", (CHECKOUT / "README.md").read_text(), re.DOTALL)[1]
    (tmp_path / "example.txt").write_text(f"{example}>>> 'site' in scjoin.__file__\nTrue\n")
    run("doctest", "example.txt", cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")})
