"""Reading pictures and scribbles, and writing masks."""

import io
import sys
from typing import Any

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from rangeclust.formats.files import FilePath, about, read_bytes, write_atomically
from rangeclust.formats.options import notes
from rangeclust.problems.errors import InputError, quoted
from rangeclust.problems.exact_array import Array
from rangeclust.problems.quiet import without_warnings

MAX_PIXELS = 25_000_000
_OTHER_BYTE = {"16B": "16L", "16L": "16B", "16N": "16B" if sys.byteorder == "little" else "16L"}
_CLEAR = -1


def read_pixels(path: FilePath | Array) -> Array:
    """The picture as it is shown, at its full depth: rows, columns, and red, green, blue and opacity."""
    if isinstance(path, np.ndarray):
        return _with_four_channels(path)
    with about(path):
        content = read_bytes(path)
        try:
            with without_warnings():  # about its size, which is checked here, and its metadata
                return _decoded(content)
        except InputError:
            raise
        except UnidentifiedImageError:
            raise InputError("it is not a readable PNG, JPEG or TIFF image") from None
        except Exception as error:  # each decoder has errors of its own
            raise InputError(f"the image cannot be read ({quoted(error, 100)})") from None


def _with_four_channels(array: Array) -> Array:
    if array.dtype.kind not in "biu" or array.ndim < 2 or array.shape[2:] not in ((), (3,), (4,)) or not array.size:
        raise InputError(
            f"a picture is an integer array of grey, RGB or RGBA, not {array.dtype} of shape {array.shape}"
        )
    pixels = np.full((*array.shape[:2], 4), 255, np.int64)
    pixels[..., : 3 if array.ndim == 2 else array.shape[2]] = np.atleast_3d(array)
    return pixels


def _open(content: bytes) -> Any:
    return Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "TIFF"])


def _decoded(content: bytes) -> Array:
    image = _open(content)
    if image.width * image.height > MAX_PIXELS:
        raise InputError(f"it has {image.width} by {image.height} pixels, but the limit is {MAX_PIXELS:,}")
    if image.mode == "F":
        raise InputError("its pixels are floats: save it with 8 or 16 bits")
    if getattr(image, "n_frames", 1) > 1:
        notes.warning(f"read the first of the image's {image.n_frames} pages")
    if image.mode.startswith("I"):
        return _with_four_channels(np.asarray(ImageOps.exif_transpose(image)))
    low = _low_bytes(_open(content))
    pixels = np.asarray(ImageOps.exif_transpose(image).convert("RGBA")).astype(np.int64)
    if low is not None:
        pixels[..., :3] = 256 * pixels[..., :3] + low
    return pixels


def _low_bytes(image: Any) -> Array | None:
    """Pillow keeps only the high byte of 16-bit colour. Told the opposite byte order, it gives the low one."""
    args = image.tile[0].args
    layout, _, depth = (args if isinstance(args, str) else args[0]).partition(";")
    if depth not in _OTHER_BYTE or layout not in ("RGB", "RGBA", "RGBX", "LA"):
        return None
    raw = "RGBA" if layout == "LA" else f"{layout};{_OTHER_BYTE[depth]}"
    image.tile = [tile._replace(args=raw if isinstance(args, str) else (raw, *tile.args[1:])) for tile in image.tile]
    return np.asarray(ImageOps.exif_transpose(image))[..., [1, 1, 1] if layout == "LA" else [0, 1, 2]]


def intensity(pixels: Array) -> Array:
    """The luma of ITU-R 601, in whole grey levels."""
    return np.asarray((pixels[..., :3] @ [299, 587, 114] + 500) // 1000)


def read_scribbles(path: FilePath | Array, picture: Array) -> list[Array]:
    """The pixels of each of two colours, drawn on a clear or plain ground, or on a copy of the picture."""
    marks = read_pixels(path)
    with about("the scribbles" if isinstance(path, np.ndarray) else path):
        if marks.shape != picture.shape:
            sizes = (f"{array.shape[1]} by {array.shape[0]}" for array in (marks, picture))
            raise InputError("it is {} pixels, but the image is {}".format(*sizes))
        colours, original = (np.ravel(array[..., :3] @ [1 << 32, 1 << 16, 1]) for array in (marks, picture))
        colours[marks[..., 3].ravel() == 0] = _CLEAR
        kinds, counts = np.unique(colours, return_counts=True)
        plain = colours == (_CLEAR if kinds[0] == _CLEAR else kinds[counts.argmax()])
        unmarked = plain if kinds[0] == _CLEAR or len(kinds) == 3 else max(plain, colours == original, key=np.sum)
        kinds, counts = np.unique(colours[~unmarked], return_counts=True)
        order = np.argsort(-counts, kind="stable")
        if len(order) < 2 or (len(order) > 2 and 4 * counts[order[2]] > counts[order[1]]):
            raise InputError(
                f"scribbles need strokes of exactly two colours, but it has {len(order):,}:"
                " draw them with a hard brush on a clear or plain ground, and save them as PNG"
            )
    if len(order) > 2:
        notes.warning(f"left {counts[order[2:]].sum():,} scribbled pixels of rare colours unpinned")
    return [np.flatnonzero((colours == kinds[i]) & ~unmarked) for i in order[:2]]


def write_image(path: FilePath, pixels: Array) -> None:
    Image.fromarray(pixels).save(content := io.BytesIO(), "PNG")
    write_atomically(path, content.getvalue())
