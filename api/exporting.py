"""Writing a problem out for other tools."""

from pathlib import Path

from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.formats.instance import write_instance
from rangeclust.formats.options import notes
from rangeclust.models.export import model_text
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import InputError, quoted


def export(problem: Problem, path: FilePath) -> None:
    """Write the instance (`.json`) or its integer program (`.lp`, `.mps`), as the path's ending says."""
    ending = Path(path).suffix.lower()
    if ending == ".json":
        write_instance(problem, path)
        return
    if ending not in (".lp", ".mps"):
        raise InputError(f"cannot export to {quoted(str(path))}: its name must end in .json, .lp or .mps")
    text, cautions = model_text(problem, "lp" if ending == ".lp" else "mps")
    write_atomically(path, text)
    for caution in cautions:
        notes.warning(caution)
