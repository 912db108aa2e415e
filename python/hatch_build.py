"""Puts the program into the wheel. A release names one that is built already; otherwise Go builds it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so it runs with any C library. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        program, target = os.environ.get("DOCFREQ_PROGRAM"), os.environ.get("DOCFREQ_TARGET")
        if not program or not target:
            program, target = self.compile()
        name = "docfreq.exe" if target.startswith("windows") else "docfreq"
        build_data["shared_scripts"] = {program: name}
        build_data["pure_python"] = False
        if target in PLATFORMS:
            build_data["tag"] = f"py3-none-{PLATFORMS[target]}"
        else:
            build_data["infer_tag"] = True

    def compile(self) -> tuple[str, str]:
        if not shutil.which("go"):
            raise SystemExit("building docfreq needs Go 1.26 or later on the PATH; install Go, or install from a wheel")
        program = str(Path(self.scratch.name, "docfreq"))
        version = f"-X github.com/docfreq/docfreq/internal/app/cli.packagedVersion=v{self.metadata.version}"
        flags = ["-trimpath", "-buildvcs=false", f"-ldflags=-s -w {version}"]
        command = ["go", "build", *flags, "-o", program, "./cmd/docfreq"]
        subprocess.run(command, cwd=self.root, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        return program, "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
