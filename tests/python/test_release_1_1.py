"""A program written against release 1.1. It must pass unchanged."""

from pathlib import Path

import numpy as np

import ifsfit

HALVES = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0], [0.5, 0, 0, 0.5, 0.25, 0.5]]
FILES = Path(__file__).parents[1] / "fixtures/release-1.1"


def test_fitting(tmp_path):
    picture = ifsfit.Model(HALVES).render(size=(200, 200), points=400_000)
    engine = ifsfit.Engine("cpu")
    result = ifsfit.fit(
        picture,
        backend=engine,
        seed=7,
        maps=(2, 5),
        time_limit=600,
        shading=False,
        background=(255, 255, 255),
        parameters={"refine": "mads"},
    )
    assert result.exact and result.verdict.startswith("Exact code: 3 maps")
    assert result.model.coefficients.shape == (3, 6)
    assert abs(result.model.dimension.value - 1.585) < 0.01
    assert ifsfit.compare(picture, result.model)["f_score"] > 0.99
    assert result.scores["iou"] > 0.8 and result.details["map_count"] == 3
    result.save(tmp_path)
    assert ifsfit.load(tmp_path / "model.json").to_json() == result.model.to_json()
    assert [each.exact for each in ifsfit.fit_many([picture, picture])] == [True, True]


def test_files(tmp_path):
    model = ifsfit.load(FILES / "model.csv")
    ifsfit.save(model, tmp_path / "again.ifs")
    assert np.array_equal(ifsfit.load(tmp_path / "again.ifs").coefficients, model.coefficients)
    picture = ifsfit.load_picture(FILES / "overlap.png")
    ifsfit.save_picture(picture, tmp_path / "again.png")
    assert np.array_equal(ifsfit.load_picture(tmp_path / "again.png"), picture)
    assert ifsfit.decode_pifs(ifsfit.encode_pifs(picture)).shape == picture.shape
