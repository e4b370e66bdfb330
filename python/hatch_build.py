"""Build the engine into the wheel, or put its source into the sdist. GOOS and GOARCH choose the platform, as for Go itself."""

import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The engine is linked statically, so it suits every Linux.
PLATFORMS = {
    ("linux", "amd64"): "manylinux2014_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux2014_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


SOURCE_IN_SDIST = "engine"


def engine_sources(checkout: Path) -> list[Path]:
    """Return the files that the command is built from, on any platform."""
    folder_or_none = "{{if and .Module .Module.Main}}{{.Dir}}{{range .EmbedFiles}}\t{{.}}{{end}}{{end}}"
    listed = subprocess.check_output(["go", "list", "-deps", "-f", folder_or_none, "./cmd/scjoin"], cwd=checkout, text=True)
    files = [checkout / name for name in ("go.mod", "go.sum", "LICENSE")]
    for line in filter(None, listed.splitlines()):
        folder, *embedded = line.split("\t")
        files += [
            file for file in Path(folder).iterdir() if file.suffix in (".go", ".s", ".h") and not file.stem.endswith("_test")
        ]
        files += [Path(folder, name) for name in embedded]
    return files


class EngineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root, SOURCE_IN_SDIST).resolve()
        if not checkout.is_dir():
            checkout = checkout.parents[1]
        if self.target_name == "sdist":
            for file in engine_sources(checkout):
                build_data["force_include"][str(file)] = f"{SOURCE_IN_SDIST}/{file.relative_to(checkout).as_posix()}"
        else:
            self.build_engine(checkout, build_data)

    def build_engine(self, checkout: Path, build_data: dict[str, Any]) -> None:
        system, processor = subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split()
        name = "scjoin.exe" if system == "windows" else "scjoin"
        self.folder = tempfile.TemporaryDirectory()
        engine = Path(self.folder.name, name)
        flags = f"-s -w -X main.version=v{self.metadata.version}"
        command = ["go", "build", "-buildvcs=false", "-trimpath", "-ldflags", flags, "-o", str(engine), "./cmd/scjoin"]
        subprocess.run(command, cwd=checkout, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        build_data["force_include"] |= {str(engine): f"scjoin/bin/{name}", str(checkout / "LICENSE"): "scjoin/LICENSE"}
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{PLATFORMS[system, processor]}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.target_name != "sdist":
            self.folder.cleanup()
