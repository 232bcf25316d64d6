"""A study's CSV file. It grows by one line a result, so a run can be killed at any moment."""

import io
import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from rangeclust.formats.files import about, write_atomically
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.study.definition import Frame, Record
from rangeclust.study.machine import machine, versions

FORMAT = 1
_TEXT = ("cut_weight", "value", "lower_bound", "labels")  # exact numbers and lists stay as written


class Journal:
    def __init__(self, path: Path, keys: Sequence[str]) -> None:
        self.path, self.keys, self.done = path, list(keys), set[tuple[str, ...]]()
        with about(path):
            content = path.read_bytes() if path.exists() else b""
            if content:
                whole = content[: content.rfind(b"\n") + 1]  # a last line without its end was cut short
                self.done = set(self._parsed(whole, str)[self.keys].fillna("").itertuples(index=False, name=None))
                if whole != content:
                    write_atomically(path, whole)

    def __contains__(self, case: Record) -> bool:
        return self._name(case) in self.done

    def _name(self, case: Record) -> tuple[str, ...]:
        return tuple(str(case[key]) for key in self.keys)

    def add(self, row: Record) -> None:
        line = pd.DataFrame([{"format": FORMAT, **row, "versions": versions(), "machine": machine()}])
        if not self.done:
            write_atomically(self.path, line.to_csv(index=False, lineterminator="\n"))
        else:
            with about(self.path), self.path.open("ab") as file:
                file.write(line.to_csv(index=False, header=False, lineterminator="\n").encode())
                file.flush()
                os.fsync(file.fileno())
        self.done.add(self._name(row))

    def rows(self) -> Frame:
        with about(self.path):
            return self._parsed(self.path.read_bytes(), dict.fromkeys(_TEXT, str)).drop_duplicates(self.keys)

    def _parsed(self, content: bytes, types: object) -> Frame:
        try:
            rows = pd.read_csv(io.BytesIO(content), dtype=types)
        except ValueError as error:
            raise InputError(f"it is not this study's file ({quoted(error, 100)}): give another --out") from None
        if not {"format", "machine", *self.keys} <= set(rows) or rows.machine.isna().any():
            raise InputError("it is not this study's file, or has lost some cells: give another --out")
        for version in set(rows.format.astype(str)) - {str(FORMAT)}:
            raise InputError(f"it has format {quoted(version)}, but this release reads format {FORMAT}")
        return rows
