"""Reading pictures from files, Pillow images and arrays, and writing masks."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from rangeclust.formats.files import FilePath, about, read_bytes, write_atomically
from rangeclust.formats.options import notes
from rangeclust.formats.pictures.pixels import check_pixel_count, with_four_channels
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.exact.columns import read_array
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.runtime.quiet import without_warnings

_OTHER_BYTE = {"16B": "16L", "16L": "16B", "16N": "16B" if sys.byteorder == "little" else "16L"}
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read_pixels(source: Any, name: str = "the image") -> Array:
    """The picture as it is shown, at its full depth: rows, columns, and red, green, blue and opacity."""
    with about_picture(source, name):
        if _is_path(source):
            content = read_bytes(source)
            with _decoding():
                return _decoded(content)
        if isinstance(source, Image.Image):
            with _decoding():
                return _from_object(source)
        return with_four_channels(_as_array(source))


def about_picture(source: Any, name: str) -> AbstractContextManager[None]:
    """Name the file in any error raised inside, or else use `name`."""
    return about(source if _is_path(source) else name)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | bytes | os.PathLike) and b"\0" not in os.fsencode(source)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with without_warnings():  # about its size, which is checked here, and its metadata
            yield
    except InputError:
        raise
    except UnidentifiedImageError:
        raise InputError("it is not a readable PNG, JPEG or TIFF image") from None
    except Exception as error:  # each decoder has errors of its own
        raise InputError(f"the image cannot be read ({quoted(error, 100)})") from None


def _as_array(source: Any) -> Array:
    if hasattr(source, "__array__"):
        return read_array(source, "it")
    if not isinstance(source, list | tuple):
        raise InputError(f"a picture is a file's name, an array or a Pillow image, not {type(source).__name__}")
    try:
        return np.ma.array(source)
    except (TypeError, ValueError):
        raise InputError("its rows are not all of one shape") from None


def _from_object(image: Any) -> Array:
    """An image that Pillow has not loaded yet is read from its file, of which Pillow might lose or misread bits."""
    if image.format in ("PNG", "TIFF") and image.tile and image.fp and image.tell() == 0:
        image.fp.seek(0)
        return _decoded(image.fp.read())
    if image.format == "TIFF" and not _pillow_is_right(image.tag_v2):
        raise InputError("Pillow may have misread this kind of TIFF: pass the file's name, or an array")
    if image.getexif().get(ExifTags.Base.Orientation, 1) != 1:
        notes.warning("turned the image upright, as its EXIF orientation says")
    return _from_pillow(image)


def _pillow_is_right(tags: Any) -> bool:
    """Whether a TIFF has unsigned samples of up to 8 bits, or a kind of deeper grey that Pillow knows."""
    bits = max(tags.get(ExifTags.Base.BitsPerSample, (1,)))
    kind = {2: "signed", 3: "float"}.get(tags.get(ExifTags.Base.SampleFormat, (1,))[0], "unsigned")
    if kind == "unsigned" and bits <= 8:
        return True
    if tags.get(ExifTags.Base.PhotometricInterpretation) != 1:  # grey, with black as zero
        return False
    return bool(bits <= 16 if kind == "unsigned" else bits > 8 and tags.prefix == b"II")


def _open(content: bytes) -> Any:
    return Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "TIFF"])


def _decoded(content: bytes) -> Array:
    if content.startswith(_TIFF_MARKS):
        from rangeclust.formats.pictures.tiff import read_tiff

        if (pixels := read_tiff(content)) is not None:
            return pixels
    image = _open(content)
    check_pixel_count(image.width, image.height)
    if getattr(image, "n_frames", 1) > 1:
        notes.warning(f"read the first of the image's {image.n_frames} pages")
    pixels = _from_pillow(image)
    if (low := _low_bytes(_open(content))) is not None:
        pixels[..., :3] = 256 * pixels[..., :3] + low
    return pixels


def _from_pillow(image: Any) -> Array:
    upright = ImageOps.exif_transpose(image)
    if upright.mode == "F" or upright.mode.startswith("I"):
        return with_four_channels(np.asarray(upright))
    straight = upright.convert("LA") if upright.mode == "La" else upright
    return with_four_channels(np.asarray(straight.convert("RGBA")))


def _low_bytes(image: Any) -> Array | None:
    """Pillow keeps only the high byte of 16-bit colour. Told the opposite byte order, it gives the low one."""
    args = image.tile[0].args
    layout, _, depth = (args if isinstance(args, str) else args[0]).partition(";")
    if depth not in _OTHER_BYTE or layout not in ("RGB", "RGBA", "RGBX", "LA"):
        return None
    raw = "RGBA" if layout == "LA" else f"{layout};{_OTHER_BYTE[depth]}"
    image.tile = [tile._replace(args=raw if isinstance(args, str) else (raw, *tile.args[1:])) for tile in image.tile]
    return np.asarray(ImageOps.exif_transpose(image))[..., [1, 1, 1] if layout == "LA" else [0, 1, 2]]


def write_image(path: FilePath, pixels: Array) -> None:
    Image.fromarray(pixels).save(content := io.BytesIO(), "PNG")
    write_atomically(path, content.getvalue())
