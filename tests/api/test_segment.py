import json
import struct
import zlib
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import tifffile
import xarray as xr
from PIL import Image
from scipy.ndimage import generic_filter

import rangeclust as rc
from rangeclust.formats.pictures.images import read_pixels
from rangeclust.formats.pictures.scribbles import read_scribbles
from rangeclust.methods.pinned import solve_pinned
from rangeclust.runtime.deadline import Deadline
from rangeclust.segmentation import neighbours, texture
from support import Countdown, labelings, plain_cost

RNG = np.random.default_rng(0)
DISC = np.hypot(*(np.indices((30, 40)) - np.array([14, 22])[:, None, None])) < 9
PHOTO = (np.where(DISC, 60, 170) + RNG.integers(30, size=DISC.shape)).astype(np.uint8)
DEEP = RNG.integers(2**16, size=(5, 7, 4)).astype(np.uint16)


@pytest.mark.parametrize("seed", range(60))
def test_a_pinned_cut_is_the_best_of_all_that_obey_the_pins(seed):
    rng = np.random.default_rng(seed)
    grey = rng.integers(rng.choice([3, 40, 65536]), size=[(3, 3), (2, 4), (1, 6)][seed % 3])
    problem = rc.Problem("range-cut", grey.ravel(), edges=neighbours(grey, Fraction(10) ** (seed % 5 - 1)))
    first, second = np.split(rng.permutation(grey.size)[:4], [rng.integers(1, 4)])

    def obeys(labels):
        return {labels[i] for i in first} == {1 - labels[i] for i in second} == {labels[first[0]]}

    best = min(plain_cost(problem, labels) for labels in labelings(grey.size, 2) if obeys(labels))
    solution, stopped = (solve_pinned(problem, first, second, deadline) for deadline in (Deadline(), Countdown(0)))
    assert (solution.status, solution.value, obeys(solution.labels)) == ("optimal", best, True)
    assert stopped.lower_bound <= best <= stopped.value


def deep_png(pixels):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    height, width, channels = pixels.shape
    header = struct.pack(">IIBBBBB", width, height, 16, [0, 4, 2, 6][channels - 1], 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in pixels))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_16_bit_png_keeps_every_bit(tmp_path, channels):
    (tmp_path / "a.png").write_bytes(deep_png(DEEP[..., :channels]))
    assert (read_pixels(tmp_path / "a.png")[..., :3] == DEEP[..., : 3 if channels > 2 else 1]).all()


@pytest.mark.parametrize(
    "options",
    [{}, {"byteorder": ">"}, {"compression": "zlib"}, {"compression": "zlib", "byteorder": ">"}, {"rowsperstrip": 2}],
)
@pytest.mark.parametrize("channels", [1, 3])
def test_a_16_bit_tiff_keeps_every_bit(tmp_path, channels, options):
    tifffile.imwrite(tmp_path / "a.tif", DEEP[..., :channels].squeeze(), **options)
    assert (read_pixels(tmp_path / "a.tif")[..., :3] == DEEP[..., :channels]).all()


def strokes(ground):
    marks = np.array(Image.fromarray(ground).convert("RGBA"))
    marks[14, 20:25], marks[2, 2:30] = (255, 0, 0, 255), (0, 0, 255, 255)
    return Image.fromarray(marks)


@pytest.mark.parametrize("ground", [np.zeros((30, 40, 4), np.uint8), 0 * PHOTO, 0 * PHOTO + 255, PHOTO])
def test_scribbles_on_any_ground(tmp_path, ground):
    strokes(ground).save(tmp_path / "s.png")
    Image.fromarray(PHOTO).save(tmp_path / "a.png")
    pins = read_scribbles(tmp_path / "s.png", read_pixels(tmp_path / "a.png"))
    assert [side.tolist() for side in pins] == [list(range(82, 110)), list(range(580, 585))]


@pytest.mark.parametrize(("name", "mode"), [("a.png", "L"), ("a.png", "P"), ("a.jpg", "RGB"), ("a.tif", "I;16")])
def test_scribbles_cut_the_object_out(cli, tmp_path, name, mode):
    image = Image.fromarray(PHOTO * np.uint16(16)) if mode == "I;16" else Image.fromarray(PHOTO).convert(mode)
    image.save(tmp_path / name, **({"quality": 95} if "jpg" in name else {}))
    strokes(0 * PHOTO).save(tmp_path / "s.png")
    assert cli("segment", name, "--scribbles", "s.png", "--out", "m.png").returncode == 0
    assert (np.array(Image.open(tmp_path / "m.png")) == 255 * DISC).all()
    assert Image.open(tmp_path / "m-overlay.png").size == (40, 30)


def test_a_cut_of_one_pixel_says_so(cli, tmp_path):
    Image.fromarray(np.add.outer(np.arange(30), np.arange(40)).astype(np.uint8)).save(tmp_path / "a.png")
    assert "only one pixel" in cli("segment", "a.png", "--out", "m.png").stderr


def test_levels_of_texture(cli, tmp_path):
    Image.fromarray(np.where(np.arange(40) < 20, 128, RNG.choice([28, 228], (30, 40))).astype(np.uint8)).save(
        tmp_path / "a.png"
    )
    done = cli("segment", "a.png", "--out", "m.png", "--objective", "max-range", "--feature", "texture", "--json")
    mask = np.array(Image.open(tmp_path / "m.png"))
    assert (json.loads(done.stdout)["status"], mask[:, :16].max(), mask[:, 24:].min()) == ("optimal", 0, 255)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.png", "--out", "a.png"], "will not overwrite"),
        (["cut.png", "--out", "m.png"], "cannot be read"),
        (["a.png", "--out", "m.png", "--scribbles", "a.png"], "exactly two colours"),
        (["a.png", "--out", "m.png", "--scribbles", "small.png"], "3 by 2 pixels, but the image is 40 by 30"),
    ],
)
def test_bad_input(cli, tmp_path, arguments, message):
    Image.fromarray(PHOTO).save(tmp_path / "a.png")
    Image.new("L", (3, 2)).save(tmp_path / "small.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "a.png").read_bytes()[:200])
    done = cli("segment", *arguments)
    assert (done.returncode, message in done.stderr) == (2, True)


def test_a_least_size_that_no_mask_meets_is_infeasible(cli, tmp_path):
    Image.fromarray(PHOTO).save(tmp_path / "a.png")
    done = cli("segment", "a.png", "--out", "m.png", "--objective", "range-sum", "--min-size", PHOTO.size // 2 + 1)
    assert (done.returncode, "there is no partition" in done.stderr) == (4, True)
    assert not (tmp_path / "m.png").exists()


def test_arrays_from_python():
    assert (rc.segment(PHOTO, np.array(strokes(0 * PHOTO))).mask == 255 * DISC).all()


MARKERS = np.zeros(DISC.shape, np.int64)
MARKERS[14, 20:25], MARKERS[2, 2:30] = 1, 2


@pytest.mark.parametrize("hold", [Image.fromarray, xr.DataArray, np.ndarray.tolist, np.ma.array, pd.DataFrame])
def test_any_holder_of_pixels(hold):
    assert (rc.segment(hold(PHOTO), hold(MARKERS.astype(np.uint8))).mask == 255 * DISC).all()


@pytest.mark.parametrize(
    ("picture", "message"),
    [
        (np.ma.masked_array(PHOTO, DISC), "row 6, column 18 is masked"),
        (np.where(DISC, np.nan, 0.5), "row 6, column 18 is not a finite number"),
        (PHOTO.astype(np.uint64) << 56, "beyond"),
        ([[1, 2], [3]], "one shape"),
        (np.zeros((3, 9, 9)), "RGB or RGBA"),
        (None, "not NoneType"),
        (b"\x89PNG\0", "not bytes"),
    ],
)
def test_what_is_no_picture(picture, message):
    with pytest.raises(rc.InputError, match=message):
        rc.segment(picture)


@pytest.mark.parametrize("kind", [np.int8, np.uint16, np.float32])
@pytest.mark.parametrize("markers", [[[1, 1, 1], [1, 0, 2]], [[2, 2, 0], [2, 2, 1]], [[7, 7, 7], [3, 3, 0]]])
def test_marker_0_is_unmarked_however_rare(markers, kind):
    flat = np.ravel(markers).tolist()
    expected = {tuple(i for i, marker in enumerate(flat) if marker == side) for side in set(flat) - {0}}
    assert set(map(tuple, read_scribbles(np.array(markers, kind), read_pixels(PHOTO[:2, :3])))) == expected


@pytest.mark.parametrize(
    ("markers", "message"),
    [
        ([[0, 1, 1], [1, 1, 1]], "besides 0"),
        ([[0, 1, 2], [3, 0, 0]], "besides 0"),
        ([[0, 128, 255], [128] * 3], "ground or"),
    ],
)
def test_doubtful_markers_are_refused(markers, message):
    with pytest.raises(rc.InputError, match=message):
        rc.segment(PHOTO[:2, :3], markers)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_floats_made_from_levels_give_the_same_cut(kind, caplog):
    whole, scaled = rc.segment(PHOTO, MARKERS), rc.segment((PHOTO * (1 / 255)).astype(kind), MARKERS)
    assert (scaled.solution.value * 255, scaled.mask.tolist()) == (whole.solution.value, whole.mask.tolist())
    assert not caplog.text


@pytest.mark.parametrize("scale", [1, 1e-9, -4000])
def test_other_floats_are_exact_or_said_to_be_rounded(scale, caplog):
    picture = scale * (PHOTO + RNG.random(PHOTO.shape)) / 256
    exact = rc.solve(rc.Problem("max-range", picture.ravel(), 3)).value
    assert (rc.segment(picture, objective="max-range", k=3).solution.value, caplog.text) == (exact, "")
    cut = rc.segment(picture, MARKERS)
    assert (cut.mask == 255 * DISC).all()
    assert float(cut.solution.clusters[0].least) == pytest.approx(picture.min(), abs=1e-5 * abs(scale))
    assert "rounded" in caplog.text


def test_texture_is_the_deviation_at_any_depth():
    expected = np.rint(generic_filter(PHOTO.astype(float), np.std, 7))
    assert (texture(PHOTO.astype(np.int64)) == expected).all()
    assert (texture(PHOTO.astype(np.int64) + 4 * 10**9) == expected).all()
