"""What the range term adds to a plain minimum cut, on a photograph with scribbles."""

from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure
from skimage.data import camera

import rangeclust as rc
from benchmarks.measure import RESULTS, table, write_page
from rangeclust import segmentation
from rangeclust.formats.pictures.figures import write_figure
from rangeclust.methods.pinned import solve_pinned
from rangeclust.runtime.deadline import Deadline

COAT = [np.s_[170:430, 55:80], np.s_[165:200, 80:160], np.s_[85:105, 185:230]]
SURROUNDINGS = [np.s_[15:40, 20:490], np.s_[40:490, 450:475], np.s_[400:490, 200:220]]


def pixels(boxes):
    marked = np.zeros((512, 512), bool)
    for box in boxes:
        marked[box] = True
    return np.flatnonzero(marked)


def main():
    grey, pins, rows, pictures = camera().astype(np.int64), (pixels(COAT), pixels(SURROUNDINGS)), [], {}
    marked = np.repeat(grey.reshape(-1, 1), 3, axis=1)
    marked[pins[0]], marked[pins[1]] = (230, 159, 0), (0, 114, 178)
    pictures["scribbles"] = marked.reshape(512, 512, 3)
    for weight in ("0.1", "1", "10"):
        edges = segmentation.neighbours(grey, Fraction(weight))
        problems = [rc.Problem("range-cut", values.ravel(), edges=edges) for values in (grey, 0 * grey)]
        both = [solve_pinned(problem, *pins, Deadline()).labels for problem in problems]
        with_range, plain = (labels == labels[pins[0][0]] for labels in both)
        unpinned = min(cluster.size for cluster in rc.solve(problems[0]).clusters)
        rows.append((weight, unpinned, int(with_range.sum()), int(plain.sum()), int((with_range != plain).sum())))
        for name, side in (("plain cut", plain), (f"range cut, weight {weight}", with_range)):
            pictures[name] = segmentation.overlay(grey, side.reshape(512, 512).astype(int), 2)
    pictures = {name: pictures[name] for name in ("scribbles", "plain cut", "range cut, weight 1")}
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    for axes, (name, picture) in zip(figure.subplots(1, len(pictures)), pictures.items()):
        axes.imshow(picture.astype(np.uint8))
        axes.set_title(name)
        axes.set_axis_off()
    write_figure(RESULTS / "segment.png", figure)
    write_page(
        "segment",
        "Range cut beside a plain cut",
        "![A photograph with scribbles, and its cuts](segment.png)",
        "The photograph is scikit-image's `camera` (Lav Varshney, CC0), 262,144 pixels. The plain cut has the same"
        " edges and scribbles, and no range term. All counts are pixels.",
        table(["cut weight", "smaller side, no scribbles", "object, range cut", "object, plain cut", "differ"], rows),
    )
