"""Saving a matplotlib figure."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from rangeclust.formats.files import FilePath, about, write_atomically
from rangeclust.runtime.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_format(path: FilePath) -> str:
    with about(path):
        if (suffix := Path(path).suffix.lower()) not in (".png", ".svg", ".pdf"):
            raise InputError("a plot's name must end in .png, .svg or .pdf")
    return suffix[1:]


def write_figure(path: FilePath, figure: "Figure") -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=figure_format(path), dpi=110)
    write_atomically(path, picture.getvalue())
