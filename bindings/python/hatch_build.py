"""Fills the wheel with what `cargo xtask bindings` makes: one module and its shared library.

Set MOTORSCORE_BINDINGS to the output folder of an earlier run to use that instead.
"""

import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


class Bindings(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if given := os.environ.get("MOTORSCORE_BINDINGS"):
            folder = Path(given)
        else:
            folder = ROOT / "target" / "bindings"
            subprocess.run(["cargo", "xtask", "bindings", "--output", folder], cwd=ROOT, check=True)
        libraries = list(folder.glob("*motorscore_bindings.*"))
        if len(libraries) != 1:
            raise FileNotFoundError(f"{folder} must hold one shared library: {libraries}")

        files = {folder / "python" / "motorscore.py": "__init__.py"}
        for file in [*libraries, HERE / "py.typed", *ROOT.glob("LICENSE-*")]:
            files[file] = file.name
        for file, name in files.items():
            build_data["force_include"][str(file)] = f"motorscore/{name}"
        # The library is loaded through ctypes, so one wheel serves every version of Python.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
