"""Build the engine into the wheel. GOOS and GOARCH choose the platform, as for Go itself."""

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


class EngineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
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
        self.folder.cleanup()
