import io
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsfit
from ifsfit._pictures import to_array, to_native

ROOT = Path(__file__).parents[2]
FERN = ROOT / "examples/fern.png"
GASKET = ROOT / "examples/sierpinski.png"
HALVES = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0], [0.5, 0, 0, 0.5, 0.25, 0.5]]


@pytest.fixture(scope="module")
def fern():
    return ifsfit.fit(FERN, seed=7)


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "program", [[os.environ["IFSFIT_PROGRAM"]], [sys.executable, "-m", "ifsfit"]]
)
def test_a_seed_gives_the_programs_model(fern, tmp_path, program):
    assert run(*program, "fit", FERN, "-o", tmp_path, "--seed", "7").returncode == 0
    assert fern.model.to_json() == (tmp_path / "model.json").read_text()
    assert run(*program, "fit", "absent.png", "-o", tmp_path).returncode == 2


def test_a_result_holds_the_code_and_its_pictures(fern, tmp_path):
    assert fern.exact
    assert fern.model.coefficients.shape == (4, 6)
    assert fern.model.coefficients[0, 0] == pytest.approx(0.85, abs=0.005)
    assert fern.model.probabilities.sum() == pytest.approx(1, abs=1e-4)
    assert len(np.unique(fern.model.colors, axis=0)) == 4
    assert fern.mask.sum() == fern.scores["active"]
    assert fern.reconstruction.shape == fern.overlay.shape == (*fern.mask.shape, 3)
    fern.save(tmp_path)
    assert ifsfit.load(tmp_path / "model.json") == fern.model
    page = fern._repr_html_()
    assert (page.count("<img"), page.count("<tr>")) == (3, 5)


def test_arrays_and_images_give_the_files_model(fern):
    image = Image.open(FERN)
    results = ifsfit.fit_many(
        [image, np.asarray(image.convert("RGB")) / 255], seed=7, backend=ifsfit.Engine("cpu")
    )
    assert [result.model for result in results] == [fern.model] * 2


RGB = np.random.default_rng(1).integers(0, 256, (5, 7, 3), np.uint8)
GREY = RGB[..., :1].repeat(3, 2)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (np.asfortranarray(RGB), RGB),
        (RGB[::-1, ::2], RGB[::-1, ::2]),
        (RGB.astype(np.int64), RGB),
        (RGB.astype(np.float32), RGB),
        ((RGB / 255).astype(np.float16), RGB),
        ((RGB.astype(np.uint16) * 257).astype(">u2"), RGB),
        (RGB[..., 0], GREY),
        (RGB[..., 0] > 99, (GREY > 99) * 255),
        (RGB[..., :2], np.dstack([GREY, RGB[..., 1]])),
        (np.dstack([RGB, RGB[..., 0]]), np.dstack([RGB, RGB[..., 0]])),
        (Image.fromarray(RGB).quantize(), RGB),
        (Image.fromarray(RGB).convert("CMYK"), RGB),
    ],
)
def test_every_kind_of_array_is_read_alike(given, meant):
    assert np.array_equal(to_array(to_native(given)), meant)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ifsfit.fit(np.zeros(9)), ValueError, r"not \(9,\)"),
        (lambda: ifsfit.fit(np.zeros((3, 50, 50))), ValueError, "shape"),
        (lambda: ifsfit.fit(np.full((9, 9), np.nan)), ValueError, "NaN"),
        (lambda: ifsfit.fit(-np.eye(9)), ValueError, "negative"),
        (lambda: ifsfit.fit(np.zeros((9, 9))), ifsfit.InputError, "blank"),
        (lambda: ifsfit.fit(None), TypeError, "NoneType"),
        (lambda: ifsfit.fit("absent.png"), ifsfit.InputError, "^absent.png: cannot read it"),
        (lambda: ifsfit.fit(FERN, sead=1), TypeError, "did you mean 'seed'"),
        (lambda: ifsfit.fit(FERN, seed="one"), TypeError, "seed cannot be 'one'"),
        (lambda: ifsfit.fit(FERN, maps=9999), ValueError, "maps"),
        (lambda: ifsfit.fit(FERN, preset="owl"), ValueError, "one of bat"),
        (lambda: ifsfit.fit(FERN, parameters={"popsize": 3}), ValueError, "popsize"),
        (lambda: ifsfit.fit(FERN, backend="tpu"), ValueError, "one of auto"),
        (lambda: ifsfit.Engine("cuda", device=99), ifsfit.DeviceError, "."),
        (lambda: ifsfit.fit_many([GASKET, np.zeros((9, 9))]), ValueError, r"pictures\[1\]"),
        (lambda: ifsfit.fit_points(np.zeros((30, 3))), ValueError, r"\(N, 2\)"),
        (lambda: ifsfit.Model(np.zeros((3, 5))), ValueError, "shape"),
        (lambda: ifsfit.Model([[2, 0, 0, 2, 0, 0]] * 2), ValueError, "^the system is unbounded"),
        (lambda: ifsfit.Model(HALVES).render((0, 5)), ValueError, "size"),
        (lambda: ifsfit.decode_pifs(b"nonsense"), ValueError, "."),
        (lambda: ifsfit.encode_pifs(RGB, grid=-3), ValueError, "grid"),
        (lambda: ifsfit.encode_contours([GASKET], segment_length=0), ValueError, "segment"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_points_come_back_in_their_own_coordinates():
    corners = np.array([[100, -5], [140, -5], [110, 25]])
    points = np.zeros((40_000, 2))
    for choice in np.random.default_rng(2).choice(3, (20, len(points)), p=[0.5, 0.3, 0.2]):
        points = (points + corners[choice]) / 2
    model = ifsfit.fit_points(points).model
    order = np.argsort(-model.probabilities)
    assert model.probabilities[order] == pytest.approx([0.5, 0.3, 0.2], abs=0.02)
    mean = points.mean(0)
    moved = [row[:4].reshape(2, 2) @ mean + row[4:] for row in model.coefficients[order]]
    assert np.abs(moved - (mean + corners) / 2).max() < 0.4

    density = np.histogram2d(*points.T, bins=160, range=[(95, 145), (-15, 35)], density=True)[0]
    for result in (ifsfit.fit(density), ifsfit.fit_density(density)):
        assert sorted(result.model.probabilities) == pytest.approx([0.2, 0.3, 0.5], abs=0.02)


def test_ctrl_c_ends_a_fit_that_would_not_end():
    started = threading.Event()

    def interrupt():
        # This thread could not run if the fit held the GIL.
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        ifsfit.fit(
            FERN, preset="bat", parameters={"iterations": 10**8}, progress=lambda _: started.set()
        )


def test_progress_is_shown_and_may_end_the_fit(capsys):
    ifsfit.fit(GASKET, progress=True)
    assert "IoU" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        ifsfit.fit(GASKET, progress=lambda now: len(now.best) / 0)


def test_a_model_in_words_files_and_pictures(tmp_path):
    model = ifsfit.Model(HALVES, [0.5, 0.25, 0.25], np.eye(3, dtype=int) * 255)
    assert model.shapes[1] == ifsfit.MapShape((0.5, 0.5), 0, False, (1, 0))
    assert model.dimension == ifsfit.Dimension(pytest.approx(math.log2(3)), "similarity", False)
    assert pickle.loads(pickle.dumps(model)) == model
    for name in ("a.csv", "a.ifs", "a.flame"):
        ifsfit.save(model, tmp_path / name)
        assert ifsfit.load(tmp_path / name).coefficients == pytest.approx(np.array(HALVES))
    flat = model.render((90, 60))
    assert flat.shape == (60, 90, 3)
    assert len(np.unique(flat.reshape(-1, 3), axis=0)) == 4
    assert len(np.unique(model.render((90, 60), ramp="viridis").reshape(-1, 3), axis=0)) > 30
    assert Image.open(io.BytesIO(model._repr_png_())).format == "PNG"


def test_compare_takes_models_and_pictures(fern):
    assert ifsfit.compare(FERN, FERN)["iou"] == 1
    assert ifsfit.compare(FERN, fern.model)["f_score"] > 0.99
    assert ifsfit.compare(GASKET, ROOT / "examples/fern.ifs")["f_score"] < 0.7


def test_the_codecs_return_what_went_in():
    y, x = np.mgrid[:64, :96]
    photo = np.dstack([x * 2, y * 3, x + y]).astype(np.uint8)
    decoded = ifsfit.decode_pifs(ifsfit.encode_pifs(photo))
    assert np.abs(decoded.astype(int) - photo).mean() < 4
    disc = np.hypot(x - 40, y - 30) < 25
    (shape,) = ifsfit.decode_contours(ifsfit.encode_contours([disc]))
    assert (shape != disc).sum() < 0.03 * disc.sum()


def test_devices_lists_the_back_ends():
    assert [device.backend for device in ifsfit.devices()][:3] == ["reference", "cpu", "cuda"]


def test_the_example_runs(tmp_path):
    done = run(sys.executable, ROOT / "examples/recover.py", FERN, tmp_path / "large.png")
    assert done.stdout.startswith("Exact code: 4 maps")
    assert Image.open(tmp_path / "large.png").size == (1200, 1200)


def test_a_rule_and_a_trunk_are_given_drawn_and_found():
    quarters = [[0.5, 0, 0, 0.5, x, y] for x in (0, 0.5) for y in (0, 0.5)]
    ruled = ifsfit.Model(quarters, rule=~np.eye(4, dtype=bool))
    assert pickle.loads(pickle.dumps(ruled)) == ruled
    found = ifsfit.fit(ruled.render((300, 300)), kind="rule").model
    assert found.summary == "4 maps of ratio 1/2; never the same map twice"
    assert np.array_equal(found.rule, 1 - np.eye(4))
    assert found.dimension.value == pytest.approx(math.log2(3), abs=0.01)

    trunk = ifsfit.Trunk((ifsfit.Part("stroke", ((0, 0), (0, 1))),), depth=3, pen=0.02)
    tree = ifsfit.Model([[0.5, -0.4, 0.4, 0.5, 0, 1], [0.5, 0.4, -0.4, 0.5, 0, 1]], trunk=trunk)
    assert (tree.kind, tree.trunk, tree.rule) == ("tree", trunk, None)
    inks = [(tree.render(depth=depth) < 255).sum() for depth in (0, None, "all")]
    assert inks[0] < inks[1] < inks[2]
    with pytest.raises(ifsfit.InputError, match="row 1 lets no map follow"):
        ifsfit.Model(quarters, rule=np.zeros((4, 4)))


def test_a_julia_set_gives_its_constant():
    y, x = np.mgrid[1.2:-1.2:240j, -1.6:1.6:320j]
    z, inside = x + 1j * y, np.ones(x.shape, bool)
    for _ in range(60):
        inside &= abs(z) <= 2
        z = np.where(inside, z * z + (-0.12 + 0.75j), 0)
    result = ifsfit.fit(np.where(inside, 0, 255).astype(np.uint8), kind="julia")
    assert result.exact
    assert result.model.julia == (-0.12 + 0.75j, 2)
    assert result.model.render(40).shape == (40, 40, 3)
    assert "is connected" in result._repr_html_()
    with pytest.raises(ifsfit.InputError, match="no affine maps"):
        _ = result.model.coefficients
