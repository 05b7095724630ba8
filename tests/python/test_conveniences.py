"""Arrays, keywords and results as people use them."""

import copy
import pickle
import pydoc
import signal
import threading

import numpy as np
import pytest

import ifsfit

GASKET = ifsfit.Model([[0.5, 0, 0, 0.5, x, y] for x, y in [(0, 0), (0.5, 0), (0.25, 0.5)]])


@pytest.fixture(scope="module")
def ink():
    return GASKET.render(200).min(axis=2) < 255


@pytest.fixture(scope="module")
def result(ink):
    return ifsfit.fit(ink)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_result_is_copied_whole(result, clone, tmp_path):
    other = clone(result)
    assert other.details == result.details
    assert np.array_equal(other.reconstruction, result.reconstruction)
    result.save(tmp_path / "first")
    other.save(tmp_path / "second")
    for file in (tmp_path / "first").iterdir():
        assert (tmp_path / "second" / file.name).read_bytes() == file.read_bytes()


@pytest.mark.parametrize(
    "convert",
    [
        lambda ink: ink.astype(np.uint8),
        lambda ink: ink.astype(np.uint16) * 255,
        lambda ink: ink * 1.1 - 0.05,
    ],
)
def test_ordinary_arrays_give_the_same_code(ink, result, convert):
    assert np.allclose(ifsfit.fit(convert(ink)).model.coefficients, result.model.coefficients)


def test_sampled_points_are_fitted_as_points():
    points = GASKET.sample(20_000)
    assert points.shape == (20_000, 2)
    found = ifsfit.fit(points)
    assert found.exact
    # The centres of the copies are the same for each of the gasket's symmetric codes.
    a, b, _, _, e, _ = found.model.coefficients.T
    assert np.allclose(sorted(a / 2 + b / 3 + e), [0.25, 0.5, 0.75], atol=0.01)


def test_effort_may_be_max():
    assert ifsfit.fit(GASKET.sample(20_000), effort="max").exact
    with pytest.raises(ValueError, match="effort"):
        ifsfit.fit(GASKET.sample(100), effort=0)


def test_keywords_take_what_flags_do(ink):
    picture = np.where(ink, 0, 255).astype(np.uint8)
    found = ifsfit.fit(picture, background="white", maps="2-4", threads=1, tidy="off")
    assert found.exact and "1 thread" in found.details["hardware"]


def test_a_result_has_its_errors_and_its_book_form(result):
    assert result.errors.shape == (3, 6) and 0 < result.errors.max() < 0.01
    assert "1/2" in result.book and "1/2" in GASKET.book
    assert "errors:" in pydoc.render_doc(ifsfit.Result)


def test_a_colour_map_is_a_ramp():
    picture = GASKET.render(60, ramp=lambda level: (0, level, 0, 1), supersample=2)
    assert picture.shape == (60, 60, 3)
    assert picture[..., 1].max() > 200 and picture[..., 0].max() == 0


def test_a_blend_is_kept_and_drawn():
    blend = ifsfit.Blend((0.5,) * 3, (0, 0.5, 1), ((255, 0, 0), (0, 0, 255)))
    model = ifsfit.Model(GASKET.coefficients, blend=blend)
    assert pickle.loads(pickle.dumps(model)).blend == blend
    picture = model.render(100, transparent=True)
    assert picture[0, 0, 3] == 0 and len(np.unique(picture[..., 0])) > 50


def test_ctrl_c_ends_a_render():
    threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        GASKET.render(100, points=10**11)


def test_a_png_is_not_saved_under_another_name(ink, tmp_path):
    with pytest.raises(ifsfit.InputError, match=r"must end in \.png"):
        ifsfit.save_picture(ink, tmp_path / "ink.jpg")
    assert not list(tmp_path.iterdir())
