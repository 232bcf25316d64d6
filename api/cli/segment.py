"""`rangeclust segment`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import rangeclust as rc
from rangeclust.cli import terminal
from rangeclust.cli.problem_flags import normalizer_of
from rangeclust.cli.solve import AsJson, TimeLimit
from rangeclust.problems.deadline import Deadline
from rangeclust.problems.errors import InputError, quoted


def segment(
    image: Annotated[str, Argument(metavar="IMAGE", help="A PNG, JPEG or TIFF file.")],
    out: Annotated[str, Option(metavar="MASK.png", help="One grey level for each cluster.")],
    scribbles: Annotated[str | None, Option(metavar="PNG", help="Strokes of two colours, pinned apart.")] = None,
    overlay: Annotated[str | None, Option(metavar="PNG", help="Default: MASK-overlay.png.")] = None,
    objective: Annotated[str | None, Option(metavar="NAME", help="Default: range-cut.")] = None,
    k: Annotated[int, Option("-k", metavar="K", help="The number of clusters.")] = 2,
    feature: Annotated[str, Option(metavar="NAME", help="A pixel's value: intensity or texture.")] = "intensity",
    cut_weight: Annotated[str | None, Option(metavar="W", help="Multiply every edge weight.")] = None,
    gamma: Annotated[str | None, Option(metavar="G", help="For weighted-range-sum.")] = None,
    normalizer: Annotated[str | None, Option(metavar="F", help="size, square, sqrt or log.")] = None,
    time_limit: TimeLimit = None,
    json: AsJson = False,
) -> None:
    """Cluster an image's pixels, and write a mask and an overlay.

    \b
    Examples:
      rangeclust segment photo.png --scribbles strokes.png --out mask.png
      rangeclust segment photo.png --objective max-range -k 4 --out levels.png
    """
    import numpy as np

    from rangeclust import segmentation
    from rangeclust.formats import images
    from rangeclust.formats.files import check_outputs
    from rangeclust.formats.instance import solution_document
    from rangeclust.formats.load import checked_cut_weight
    from rangeclust.methods.pinned import solve_pinned
    from rangeclust.methods.solve import solve_by
    from rangeclust.problems.problem import objective_named

    objective = objective or "range-cut"
    overlay, has_cut = overlay or f"{out[:-4]}-overlay.png", objective_named(objective).cut
    for refused, cause in [
        (any(Path(name).suffix.lower() != ".png" for name in (out, overlay)), "--out and --overlay must end in .png"),
        (feature not in ("intensity", "texture"), f"--feature is {quoted(feature)}: use intensity or texture"),
        (k > 256, "a mask has room for 256 clusters"),
        (scribbles and (objective, k) != ("range-cut", 2), "--scribbles needs --objective range-cut and -k 2"),
        (cut_weight and not has_cut, f"{objective} ignores --cut-weight"),
    ]:
        if refused:
            raise InputError(cause)
    check_outputs([out, overlay], [image, scribbles])
    pixels = images.read_pixels(image)
    pins = images.read_scribbles(scribbles, pixels) if scribbles else None
    grey = images.intensity(pixels)
    values = grey if feature == "intensity" else segmentation.texture(grey)
    edges = segmentation.neighbours(values, checked_cut_weight(cut_weight or 1)) if has_cut else None
    problem = rc.Problem(objective, values.ravel(), k, edges=edges, gamma=gamma, normalizer=normalizer_of(normalizer))
    if has_cut and (objective, k) != ("range-cut", 2):
        terminal.note("note: this variant is NP-hard; --time-limit or Ctrl-C keeps the best partition so far")
    deadline = Deadline(time_limit)
    with terminal.progress("solving"), terminal.interrupt_ends(deadline):
        solution = solve_pinned(problem, pins[0], pins[1], deadline) if pins else solve_by(problem, "auto", deadline)
    if solution.labels is not None:
        labels = solution.labels.reshape(grey.shape)
        labels = segmentation.object_is_one(labels) if has_cut and k == 2 else labels
        images.write_image(out, segmentation.mask(labels, k))
        images.write_image(overlay, segmentation.overlay(grey, labels, k))
        if (
            has_cut
            and not pins
            and k > 1
            and (small := int(np.bincount(labels.ravel()).min())) <= max(grey.size // 1000, 1)
        ):
            terminal.note(
                f"note: one side is only {'one pixel' if small == 1 else f'{small} pixels'}, as that is the cheapest"
                " to cut off. Mark the object and the background with --scribbles"
            )
    terminal.show_json(solution_document(solution)) if json else terminal.show(solution)
    raise Exit(terminal.exit_code([solution.status]))
