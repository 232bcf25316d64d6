"""Reading a TIFF file's samples as they are stored, and turning them into the colours that its tags say they are."""

import io
import logging
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, SAMPLEFORMAT, TIFF, TiffFile

from rangeclust.formats.options import notes
from rangeclust.formats.pictures.pixels import MAX_PIXELS, check_pixel_count, with_four_channels
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError, quoted

_COLOUR_SAMPLES = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
# CCITT_T4 and CCITT_T6 are also called CCITTFAX3 and CCITTFAX4, but only since tifffile 2026.3.
_FOR_PILLOW = (COMPRESSION.CCITTRLE, COMPRESSION.CCITT_T4, COMPRESSION.CCITT_T6, COMPRESSION.OJPEG)
_OPACITY = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)


def read_tiff(content: bytes) -> Array | None:
    """The first page. None leaves it to Pillow, which knows more colour spaces and old compressions."""
    with _without_log(), TiffFile(io.BytesIO(content)) as file:
        if not file.pages:
            raise InputError("it is not a readable PNG, JPEG or TIFF image")
        page: Any = file.pages.first
        check_pixel_count(page.imagewidth, page.imagelength)
        if _is_for_pillow(page):
            return None
        _check_storage(page, len(content))
        if (count := len(file.pages) * page.imagedepth) > 1:
            notes.warning(f"read the first of the image's {count} pages")
        # The axes are planes, depth, rows, columns and samples. One of the first and the last has length 1.
        stored = page.asarray(squeeze=False)[:, 0]
        samples = np.moveaxis(stored, 0, -1).reshape(page.imagelength, page.imagewidth, -1)
        return _upright(_shown(samples, page), page.tags.valueof("Orientation", 1))


@contextmanager
def _without_log() -> Iterator[None]:
    """tifffile logs its doubts about metadata. Those about the pixels are checked here."""
    log, thread = logging.getLogger("tifffile"), threading.get_ident()

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    log.addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        log.removeFilter(is_from_elsewhere)


def _is_for_pillow(page: Any) -> bool:
    decodes = page.compression in TIFF.DECOMPRESSORS and page.compression not in _FOR_PILLOW
    if decodes and page.photometric in _COLOUR_SAMPLES:
        return False
    interleaved = page.planarconfig == PLANARCONFIG.CONTIG or page.samplesperpixel == 1
    if page.bitspersample in range(1, 9) and page.sampleformat == SAMPLEFORMAT.UINT and interleaved:
        return True  # Pillow is right for these, and misreads some of the others
    colours, compression = (getattr(tag, "name", tag) for tag in (page.photometric, page.compression))
    raise InputError(f"this kind of TIFF cannot be read ({colours}, compression {compression}): save it as grey or RGB")


def _check_storage(page: Any, file_size: int) -> None:
    if max(page.size, math.prod(page.chunks)) > 8 * MAX_PIXELS:
        raise InputError(f"it has more than {8 * MAX_PIXELS:,} samples")
    # tifffile would fill a strip or tile that is not there with zeros.
    pieces = list(zip(page.dataoffsets, page.databytecounts))
    compressed = page.compression != COMPRESSION.NONE  # else a short piece fails to decode, and sizes may be overstated
    ends = [start + (size if compressed else 1) for start, size in pieces]
    if len(pieces) < math.prod(page.chunked) or max(ends) > file_size:
        raise InputError("the image cannot be read (the file is cut short)")
    if not all(start and size for start, size in pieces):
        raise InputError("the image cannot be read (some of its pixels are not stored)")


def _shown(samples: Array, page: Any) -> Array:
    """Red, green, blue and opacity."""
    if samples.dtype.kind not in "biuf":
        raise InputError(f"its pixels are of type {samples.dtype}, which is no brightness")
    bits = page.bitspersample
    if not isinstance(bits, int):
        raise InputError(f"its channels differ in depth, with {quoted(bits)} bits: save it with 8 or 16")
    is_float = samples.dtype.kind == "f"
    full = 1 if is_float else 2**bits - 1
    if bits < 64 and not is_float:
        samples = samples.astype(np.int64)

    count = _COLOUR_SAMPLES[page.photometric]
    colour, opacity = samples[..., :count], _opacity(samples[..., count:], page)
    if opacity is not None and EXTRASAMPLE.ASSOCALPHA in page.extrasamples:
        colour = _straight(colour, opacity, full // 2 if page.sampleformat == SAMPLEFORMAT.INT else full)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        colour = (-1 if page.sampleformat == SAMPLEFORMAT.INT else full) - colour
    if page.photometric == PHOTOMETRIC.SEPARATED:
        colour = _from_inks(colour, full, page)
    if page.photometric == PHOTOMETRIC.PALETTE:
        colour = _palette(page.colormap)[colour[..., 0]]
    elif bits < 8:
        colour = (colour * 255 + full // 2) // full

    pixels = with_four_channels(colour)
    if opacity is not None:
        pixels[..., 3] = opacity[..., 0]
    return pixels


def _opacity(extras: Array, page: Any) -> Array | None:
    """The channel of opacity among those after the colours. A fourth one in RGB is that, unless a tag says not."""
    kinds = list(page.extrasamples)
    if page.photometric == PHOTOMETRIC.RGB and extras.shape[2] == 1 and kinds != [EXTRASAMPLE.UNSPECIFIED]:
        return extras
    opaque = [c for c, kind in enumerate(kinds[: extras.shape[2]]) if kind in _OPACITY][:1]
    if unused := extras.shape[2] - len(opaque):
        notes.warning(f"left out the last {unused} of the image's {page.samplesperpixel} channels")
    return extras[..., opaque] if opaque else None


def _straight(colour: Array, opacity: Array, full: int) -> Array:
    """Undo the multiplication of the colours by their opacity."""
    share = np.where(opacity > 0, opacity, full) / full
    if colour.dtype.kind == "f":
        return np.asarray(colour / share, colour.dtype)
    return np.asarray(np.rint(colour / share).clip(None, full), np.int64)


def _from_inks(inks: Array, full: int, page: Any) -> Array:
    """Cyan, magenta, yellow and black, with no colour profile."""
    if inks.shape[2] != 4 or page.tags.valueof("InkSet", 1) != 1 or page.sampleformat == SAMPLEFORMAT.INT:
        raise InputError("its inks are not plain CMYK: save it as grey or RGB")
    light = (full - inks[..., :3]) * ((full - inks[..., 3:]) / full)
    return np.asarray(light if inks.dtype.kind == "f" else np.rint(light), inks.dtype)


def _palette(colormap: Array) -> Array:
    """A palette is stored with 16 bits, but most hold 8-bit colours, times 256 or 257."""
    colours = colormap.T.astype(np.int64)
    high, low = np.divmod(colours, 256)
    return np.asarray(high if not low.any() or (low == high).all() else colours)


def _upright(pixels: Array, orientation: int) -> Array:
    """Orientations 5 to 8 store columns as rows. Then 2, 3, 6 and 7 run from the right; 3, 4, 7 and 8 from below."""
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return pixels
