"""Bytes in and out: limits, compression, encodings, and writes that happen whole or not at all."""

import codecs
import importlib
import io
import os
import re
import sys
import uuid
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO, TypeAlias

from rangeclust.formats.foreign import refuse_foreign, refuse_foreign_zip
from rangeclust.runtime.errors import InputError, printable, quoted

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1 << 30
MAX_UNPACKED_BYTES = 1 << 28  # lower, since a file of a few hundred kilobytes can unpack to this
MAX_CELLS = 20_000_000  # for the formats in which a small file can describe a large table

_MAX_PACKINGS = 3
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}  # module: first bytes
_MARKS = [  # UTF-32 first: its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


@contextmanager
def about(path: FilePath) -> Iterator[None]:
    """Name the file in any error raised inside."""
    name = "standard input" if str(path) == "-" else printable(str(path))
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def read_bytes(path: FilePath) -> bytes:
    """A file's content, or standard input's for `-`."""
    if str(path) == "-":
        return _read_limited(sys.stdin.buffer)
    with open(path, "rb") as file:
        check_size(os.fstat(file.fileno()).st_size)
        return _read_limited(file)


@dataclass(frozen=True)
class Unpacked:
    """An input's bytes, and the name that they go by: `a.csv` for the content of `a.csv.gz`."""

    content: bytes
    name: str


def read_unpacked(path: FilePath) -> Unpacked:
    """A file of values or edges, out of any gzip, bzip2, xz or zip. Known formats that are not read are refused."""
    file = Unpacked(read_bytes(path), str(path))
    for _ in range(_MAX_PACKINGS + 1):
        try:
            inner = _unpack(file)
        except InputError:
            raise
        except Exception as error:  # each decompressor has its own types for damage
            raise InputError(f"it is a damaged or encrypted archive ({quoted(error, 100)})") from None
        if inner is None:
            refuse_foreign(file.content, file.name)
            return file
        file = inner
    raise InputError(f"it is packed more than {_MAX_PACKINGS} times over: unpack it first")


def _unpack(file: Unpacked) -> Unpacked | None:
    """What one layer of packing holds, or None if there is none."""
    if file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):  # the second begins an empty archive
        return _only_member(zipfile.ZipFile(io.BytesIO(file.content)))
    for module, signature in _COMPRESSIONS.items():
        if re.match(signature, file.content):
            with importlib.import_module(module).open(io.BytesIO(file.content)) as stream:
                return Unpacked(
                    _read_limited(stream, MAX_UNPACKED_BYTES), re.sub(r"(?i)\.(gz|gzip|bz2|xz)$", "", file.name)
                )
    return None


def _only_member(archive: zipfile.ZipFile) -> Unpacked | None:
    """The one file in a zip archive, or None if the archive is a workbook."""
    names = archive.namelist()
    refuse_foreign_zip(names)
    if "[Content_Types].xml" in names:
        return None
    # macOS adds hidden files of its own.
    names = [name for name in names if not name.endswith("/") and not PurePath(name).name.startswith(".")]
    if not names:
        raise InputError("it is a zip archive with no file in it")
    if len(names) > 1:
        listed = ", ".join(map(quoted, names[:5])) + (", …" if len(names) > 5 else "")
        raise InputError(f"it is a zip archive of {len(names):,} files ({listed}): unpack it, and give one of them")
    with archive.open(names[0]) as stream:
        return Unpacked(_read_limited(stream, MAX_UNPACKED_BYTES), names[0])


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES >> 20:,} MiB")


def _read_limited(stream: IO[bytes], limit: int = MAX_BYTES) -> bytes:
    """Sizes are counted as the bytes come, since an archive's own statement of them may be false."""
    blocks, size = [], 0
    while block := stream.read(1 << 24):
        size += len(block)
        if size > limit:
            remedy = ": unpack it first" if limit < MAX_BYTES else ""
            raise InputError(f"it holds more than the limit of {limit >> 20:,} MiB{remedy}")
        blocks.append(block)
    return b"".join(blocks)


def opening(content: bytes, size: int) -> bytes:
    """The first bytes without a mark, zeros or leading space, so that ASCII shows through in any Unicode encoding."""
    return content[:size].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess: a legacy code page cannot be told from its bytes."""
    marked = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if marked is None and head.count(0) * 4 > len(head):  # UTF-16 without a mark: every other byte is zero
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, guessed = content.decode(marked or "utf-8"), False
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        if marked:
            raise InputError(f"it is not valid {marked} ({error}): give --encoding") from None
        text, guessed = content.decode("latin-1").translate(_WINDOWS_1252), True
    if "\0" in text:
        raise InputError("it is not a text file")
    return text.lstrip("\ufeff").removesuffix("\x1a"), guessed


_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}


def write_atomically(path: FilePath, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    with about(path):
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe must not be replaced
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_outputs(outputs: Iterable[FilePath | None], inputs: Iterable[FilePath | None]) -> None:
    """Before any work: each output has a folder, and is neither an input nor another output."""
    taken = [Path(path) for path in inputs if path is not None and str(path) != "-"]
    for output in (Path(path) for path in outputs if path is not None):
        with about(output):
            for other in taken:
                both = output.exists() and other.exists()
                if output.samefile(other) if both else output.resolve() == other.resolve():
                    raise InputError("this command already uses that file, and will not overwrite it")
            if output.is_dir() or not output.resolve().parent.is_dir():
                raise InputError("it is a folder" if output.is_dir() else "its folder does not exist")
        taken.append(output)
