"""`rangeclust segment`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.problem_flags import normalizer_of
from rangeclust.cli.solve import AsJson, TimeLimit
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError


def segment(
    image: Annotated[str, Argument(metavar="IMAGE", help="A PNG, JPEG or TIFF file.")],
    out: Annotated[str, Option(metavar="MASK.png", help="One grey level for each cluster.")],
    scribbles: Annotated[str | None, Option(metavar="PNG", help="Strokes of two colours, pinned apart.")] = None,
    overlay: Annotated[str | None, Option(metavar="PNG", help="Default: MASK-overlay.png.")] = None,
    objective: Annotated[str, Option(metavar="NAME", help="Any of the six.")] = "range-cut",
    k: Annotated[int, Option("-k", metavar="K", help="The number of clusters.")] = 2,
    feature: Annotated[str, Option(metavar="NAME", help="A pixel's value: intensity or texture.")] = "intensity",
    cut_weight: Annotated[str | None, Option(metavar="W", help="Multiply every edge weight.")] = None,
    gamma: Annotated[str | None, Option(metavar="G", help="For weighted-range-sum.")] = None,
    normalizer: Annotated[str | None, Option(metavar="F", help="size, square, sqrt or log.")] = None,
    min_size: Annotated[int, Option(metavar="M", help="The fewest pixels in a cluster.")] = 1,
    time_limit: TimeLimit = None,
    json: AsJson = False,
) -> None:
    """Cluster an image's pixels, and write a mask and an overlay.

    \b
    Examples:
      rangeclust segment photo.png --scribbles strokes.png --out mask.png
      rangeclust segment photo.png --objective max-range -k 4 --out levels.png
    """
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.instance import solution_document
    from rangeclust.formats.pictures.images import write_image

    overlay = overlay or f"{out[:-4]}-overlay.png"
    if any(Path(name).suffix.lower() != ".png" for name in (out, overlay)):
        raise InputError("--out and --overlay must end in .png")
    check_outputs([out, overlay], [image, scribbles])
    with terminal.progress("solving"), terminal.interrupt_ends(deadline := Deadline(time_limit)):
        result = rc.segment(
            image,
            scribbles,
            objective=objective,
            k=k,
            feature=feature,
            cut_weight=cut_weight,
            gamma=gamma,
            normalizer=normalizer_of(normalizer),
            min_size=min_size,
            time_limit=deadline,
        )
    write_image(out, result.mask)
    write_image(overlay, result.overlay)
    terminal.show_json(solution_document(result.solution)) if json else terminal.show(result)
    raise Exit(terminal.exit_code([result.solution.status]))
