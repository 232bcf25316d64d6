"""Where a measurement was made."""

import os
import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"


@cache
def versions() -> str:
    packages = (f"{name} {version(name)}" for name in ("rangeclust", "numpy", "numba", "ortools", "pulp"))
    return ", ".join([f"Python {platform.python_version()}", *packages])
