"""A comparison's finished runs, one JSON object a line, so that it can be killed at any moment and go on."""

import json
import os
from pathlib import Path

from rangeclust.formats.files import about, write_atomically
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.study.definition import Record

FORMAT = 3
_KEYS = {"format", "instance", "method", "seed", "setting", "status", "value", "lower_bound", "seconds"}


class RunLog:
    """With no folder, it keeps the runs in memory only. A run whose setting has changed stays in the file."""

    def __init__(self, folder: Path | None) -> None:
        self._path = None if folder is None else folder / "runs.jsonl"
        self._rows: dict[tuple[str, str, int], dict[str, Record]] = {}
        if folder is None or self._path is None:
            return
        with about(folder):
            folder.mkdir(parents=True, exist_ok=True)
        with about(self._path):
            content = self._path.read_bytes() if self._path.exists() else b""
            whole = content[: content.rfind(b"\n") + 1]  # a last line without its end was cut short
            for number, line in enumerate(whole.splitlines(), 1):
                self._keep(_parsed(line, number))
        if whole != content:
            write_atomically(self._path, whole)

    def find(self, instance: str, method: str, seed: int, setting: str) -> Record | None:
        return self._rows.get((instance, method, seed), {}).get(setting)

    def has_in_any_setting(self, instance: str, method: str, seed: int) -> bool:
        return (instance, method, seed) in self._rows

    def add(self, row: Record) -> None:
        self._keep(row)
        if self._path is not None:
            with about(self._path), self._path.open("ab") as file:
                file.write(json.dumps({"format": FORMAT, **row}).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())

    def _keep(self, row: Record) -> None:
        self._rows.setdefault((row["instance"], row["method"], row["seed"]), {})[row["setting"]] = row


def _parsed(line: bytes, number: int) -> Record:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        row = None
    if not isinstance(row, dict) or not row.keys() >= _KEYS:
        raise InputError(f"line {number} is no run of a comparison: give another --out")
    if row["format"] != FORMAT:
        raise InputError(f"line {number} has format {quoted(row['format'])}, but this release reads format {FORMAT}")
    return row
