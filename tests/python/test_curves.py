"""Islands, filling curves and L-systems."""

import pickle

import ifsfit

MOORE = "moore {\nAngle 4\nAxiom XFX+F+XFX\nX=-YF+XFX+FY-\nY=+XF-YFY-FX+\n}\n"


def test_an_lsystem_is_drawn_fitted_and_spelt_again(tmp_path):
    (tmp_path / "given.l").write_text(MOORE)
    result = ifsfit.fit(ifsfit.render_lsystem(tmp_path / "given.l"))
    assert result.exact and result.model.kind == "island"
    assert result.model.placements.shape == (4, 6) and len(result.model.coefficients) == 4
    assert not result.model.trunk.joining.closed and "90°" in result.model.lsystem
    assert pickle.loads(pickle.dumps(result.model)).to_json() == result.model.to_json()


def test_an_island_is_built_from_its_parts():
    halves = [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0], [0.5, 0, 0, 0.5, 0, 0.5]]
    model = ifsfit.Model(halves, placements=[[1, 0, 0, 1, 0, 0], [-1, 0, 0, -1, 0, 0]])
    assert model.summary.startswith("2 copies of")
    picture = model.render(100, background="black")
    assert (picture[0, 0, :3] == 0).all() and picture[55:, :45, :3].any()
