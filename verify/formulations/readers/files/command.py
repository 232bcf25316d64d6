"""The text of the model that a command prints, or writes to a path that we name."""

import re
import shlex
import tempfile
from contextlib import closing
from pathlib import Path

from rangeclust.formats.files import FilePath, about, decode, read_unpacked
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.guard import Guard, machine_must
from rangeclust.verify.execution.logs import Excerpt
from rangeclust.verify.execution.reply import Reply
from rangeclust.verify.execution.shell import OUTPUT_BYTES, Shell, too_much
from rangeclust.verify.formulations.readers.files import without_banner
from rangeclust.verify.formulations.readers.files.draft import lines_of
from rangeclust.verify.formulations.readers.files.scale import read_scale

# Braces that are quoted, or that stand within a word as in ${lp}, are the command's own: they match without a suffix.
_PLACEHOLDER = re.compile(r"""'[^']*'|"(?:\\.|[^"\\])*"|\\.|(?<![^\s=<>])\{(?P<suffix>lp|mps)\}""", re.DOTALL)
_CLOSING = re.compile(r"\s*(End|ENDATA)\s*(\\.*)?", re.IGNORECASE)
_LOG_END_BYTES = 1 << 16
_HOW = (
    "A command prints the model, or writes it to {lp} or {mps}."
    " Within quotes, these are left as they are: use $RANGECLUST_LP or $RANGECLUST_MPS"
)


def model_from(command: str, instance: str, timeout: float) -> str | Reply:
    """The text, or the fault that the command ends in."""
    with (
        machine_must("run the model's command"),
        tempfile.TemporaryDirectory(prefix="rangeclust-") as name,
        Guard(name),
    ):
        folder = Path(name)
        output = Excerpt(first=OUTPUT_BYTES, last=_LOG_END_BYTES)
        with closing(Shell(_with_paths(command, folder))) as shell:
            run = shell.run(instance, timeout, output, whole=False)
        if run.fault:
            return run
        written = sorted(folder.glob("model.*"))  # python-mip writes model.mps.mps.gz when it is asked for model.mps
        if output.left_out:
            return _model_beside_a_long_log(output, written)
        printed = folder / "printed"
        printed.write_bytes(bytes(output))
        with about("the command's output"):
            return _model_among(text_of(printed), written)


def text_of(path: FilePath) -> str:
    """A file's text, out of any compression."""
    text, _ = decode(read_unpacked(path).content)
    return text


def _with_paths(command: str, folder: Path) -> str:
    paths = {suffix: shlex.quote(str(folder / f"model.{suffix}")) for suffix in ("lp", "mps")}
    filled = _PLACEHOLDER.sub(lambda match: paths.get(match["suffix"], match[0]), command)
    return f"export RANGECLUST_LP={paths['lp']} RANGECLUST_MPS={paths['mps']}; {filled}"


def _model_beside_a_long_log(output: Excerpt, written: list[Path]) -> str | Reply:
    """Output that is too long to keep is a log, if the command wrote a file and neither end of it closes a model."""
    ends = b"\n".join([output.head[:_LOG_END_BYTES], output.tail]).decode(errors="replace")
    if not written or _holds_a_model(ends):
        return too_much(output)
    return _model_among(ends, written)


def _holds_a_model(printed: str) -> bool:
    return any(map(_CLOSING.fullmatch, lines_of(printed)))


def _model_among(printed: str, written: list[Path]) -> str:
    """A printed model wins, since the command may have made it from the file."""
    if _holds_a_model(printed):
        return without_banner(printed)
    if not written:
        last = printed.strip().rpartition("\n")[2]
        raise InputError(f"it holds no model that closes with End or ENDATA, and ends in {quoted(last)}. {_HOW}")
    if len(written) > 1:
        raise InputError(f"it wrote both {quoted(written[0].name)} and {quoted(written[1].name)}: write one file")
    if read_scale(printed) is not None:
        raise InputError("it printed a scale, but wrote the model to a file: put the comment in that file")
    return text_of(written[0])
