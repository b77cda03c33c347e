"""Builds the Go command into the wheel. GOOS and GOARCH choose another platform than this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The command is static, so it runs with either C library.
PLATFORMS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


class BuildCommand(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        go, repository = shutil.which("go"), Path(self.root).resolve().parent.parent
        if go is None:
            raise SystemExit(
                "taut-rules is built with Go, and there is no go on the PATH. "
                "Install Go from https://go.dev/dl, or install a wheel of taut-rules, which needs none."
            )
        if not (repository / "go.mod").is_file():
            raise SystemExit("taut-rules is built from the whole repository. Clone it, and run: pip install ./cmd/python")
        system, machine = subprocess.check_output([go, "env", "GOOS", "GOARCH"], text=True).split()
        self.scratch = tempfile.TemporaryDirectory()
        command = Path(self.scratch.name, "taut.exe" if system == "windows" else "taut")
        subprocess.run(
            [go, "build", "-ldflags=-s", "-o", command, "./cmd/taut"],
            cwd=repository,
            env={**os.environ, "CGO_ENABLED": "0"},
            check=True,
        )
        build_data["shared_scripts"] = {str(command): command.name}
        build_data["extra_metadata"] = {str(repository / "LICENSE"): "LICENSE"}
        build_data["pure_python"] = False
        if (system, machine) in PLATFORMS:
            build_data["tag"] = "py3-none-" + PLATFORMS[system, machine]
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
