import numpy as np
import pytest
import tifffile
from PIL import Image

import rangeclust as rc
from rangeclust.formats.pictures.images import read_pixels

RNG = np.random.default_rng(0)
RGB = RNG.integers(256, size=(19, 21, 3)).astype(np.uint8)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.mark.parametrize(
    "options", [{}, {"compression": "lzw", "predictor": True}, {"tile": (16, 16), "bigtiff": True}]
)
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["u1", "i1", "u2", "i2", "u4", "i4"])
def test_every_type_in_every_layout(path, kind, order, options):
    least, greatest = np.iinfo(kind).min, np.iinfo(kind).max
    stored = RNG.integers(least, greatest, size=RGB.shape, endpoint=True)
    grey = stored[..., :1]
    for data, photometric, planar, expected in [
        (stored, "rgb", "contig", stored),
        (np.moveaxis(stored, 2, 0), "rgb", "separate", stored),
        (grey[..., 0], "minisblack", None, grey),
        (grey[..., 0], "miniswhite", None, least + greatest - grey),
    ]:
        tifffile.imwrite(
            path, data.astype(kind), photometric=photometric, planarconfig=planar, byteorder=order, **options
        )
        assert (read_pixels(path)[..., :3] == expected).all()


@pytest.mark.parametrize(("kind", "full"), [("u1", 255), ("u2", 65535), ("f4", 1)])
@pytest.mark.parametrize("channels", [1, 3])
def test_premultiplied_colours_are_restored(path, kind, full, channels):
    colour = (
        3 * RNG.integers(full // 3 + 1, size=(4, 5, channels))
        if full > 1
        else RNG.integers(9, size=(4, 5, channels)) / 8
    )
    share = RNG.choice([1, 3 if full > 1 else 4], size=(4, 5, 1))
    stored = (np.dstack([colour, np.full((4, 5), full)]) / share).astype(kind)
    tifffile.imwrite(path, stored, photometric="rgb" if channels == 3 else "minisblack", extrasamples=["assocalpha"])
    assert (read_pixels(path)[..., :3] == colour).all()


@pytest.mark.parametrize(
    ("mode", "compression"),
    [
        *[
            (mode, kind)
            for mode in ("1", "L", "LA", "P", "RGB", "RGBA", "CMYK")
            for kind in ("raw", "tiff_lzw", "packbits")
        ],
        *[
            ("1", "group3"),
            ("1", "group4"),
            ("L", "jpeg"),
            ("RGB", "jpeg"),
            ("YCbCr", "jpeg"),
            ("RGB", "tiff_adobe_deflate"),
        ],
        ("CMYK", "jpeg"),
    ],
)
def test_what_pillow_writes_is_read_as_pillow_reads_it(path, mode, compression):
    Image.fromarray(RGB).convert(mode).save(path, compression=compression)
    with Image.open(path) as image:
        assert (read_pixels(path) == np.asarray(image.convert("RGBA"))).all()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_as_in_a_png(path, orientation):
    tifffile.imwrite(path, RGB, extratags=[(274, "H", 1, orientation)])
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(RGB).save(path.with_suffix(".png"), exif=exif)
    assert np.array_equal(read_pixels(path), read_pixels(path.with_suffix(".png")))


def test_an_image_that_pillow_opened_is_read_as_its_file(path):
    tifffile.imwrite(path, np.array([[-100, 100]], np.int8))
    with Image.open(path) as image:
        assert read_pixels(image)[..., 0].tolist() == [[-100, 100]]
        image.load()
        with pytest.raises(rc.InputError, match="pass the file's name"):
            read_pixels(image)


def test_what_is_left_out_is_said(path, caplog):
    tifffile.imwrite(path, np.stack([RGB, RGB // 2]), photometric="minisblack", planarconfig="contig")
    assert (read_pixels(path)[..., 2] == RGB[..., 0]).all()
    assert "2 pages" in caplog.text
    assert "2 of the image's 3 channels" in caplog.text


def test_missing_pixels_are_not_made_up(path):
    tifffile.imwrite(
        path, iter([RGB[:16, :16, 0], None]), shape=(16, 32), dtype="u1", tile=(16, 16), compression="zlib"
    )
    with pytest.raises(rc.InputError, match="not stored"):
        read_pixels(path)
    for compression in (None, "lzw", "zlib", "packbits", "jpeg"):
        tifffile.imwrite(path, RGB[..., 0], compression=compression)
        path.write_bytes(path.read_bytes()[:-40])
        with pytest.raises(rc.InputError, match="cannot be read"):
            read_pixels(path)
