"""What a fit found."""

import base64
import html
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._model import Model
from ._pictures import Path, Pixels, to_array, to_mask


def _figure(caption: str, picture: _core.Picture) -> str:
    data = base64.b64encode(picture.png()).decode()
    return (
        f'<figure style="margin:0"><img alt="{caption}" src="data:image/png;base64,{data}" '
        f'style="width:240px"><figcaption>{caption}</figcaption></figure>'
    )


def _table(model: Model) -> str:
    heads = ["Colour", *"abcdefp", "Scales", "Turn", "Mirror"]
    rows = ["".join(f"<th>{head}</th>" for head in heads)]
    for numbers, probability, color, shape in zip(
        model.coefficients, model.probabilities, model.colors, model.shapes, strict=True
    ):
        cells = [
            f'<span style="color:#{color.tobytes().hex()}">&#9632;</span>',
            *(f"{number:.4f}" for number in (*numbers, probability)),
            f"{shape.scales[0]:.3f}, {shape.scales[1]:.3f}",
            f"{shape.degrees:.1f}&deg;",
            "yes" if shape.mirrored else "no",
        ]
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


class Result:
    """A model with its verdict, scores and pictures. A notebook shows the pictures and a table."""

    def __init__(self, record: _core.Record) -> None:
        self._record = record
        #: The code that was found.
        self.model = Model._around(record.model())
        #: All that result.json holds.
        self.details: dict[str, Any] = json.loads(record.json())
        #: The model draws the figure; otherwise it only approximates it.
        self.exact: bool = self.details["exact"]
        #: The shape is exact, whatever the shades are.
        self.exact_shape: bool = self.details["exact_shape"]
        #: "flat", "decorative", or, if they show a density, "exact" or "approximate".
        self.shades: str = self.details["shades"]
        #: The share of the points that lie off an exact shape.
        self.strays: float = self.details["strays"]
        #: `iou`, `f_score` and the other measures of the reconstruction against the ink.
        self.scores: dict[str, float] = self.details["scores"]
        #: How long the fit took.
        self.seconds: float = self.details["seconds"]
        #: The outcome in words, with advice if nothing fits.
        self.verdict = record.verdict()

    @property
    def mask(self) -> NDArray[np.bool_]:
        """Which pixels were taken for the figure."""
        return to_mask(self._record.mask())

    @property
    def reconstruction(self) -> Pixels:
        """The model, drawn as the picture was."""
        return to_array(self._record.reconstruction())

    @property
    def overlay(self) -> Pixels:
        """Grey where both have ink, blue for the picture alone, red for the model alone."""
        return to_array(self._record.overlay())

    def save(self, folder: Path) -> None:
        """Writes what `ifsfit fit -o folder` does, report.html included."""
        self._record.save(folder)

    def __repr__(self) -> str:
        return f"<ifsfit.Result: {self.verdict}>"

    def _repr_html_(self) -> str:
        figures = (
            _figure("Picture", self._record.picture())
            + _figure("Reconstruction", self._record.reconstruction())
            + _figure("Overlay", self._record.overlay())
        )
        return (
            f"<p>{html.escape(self.verdict)}</p>"
            f'<div style="display:flex;gap:1em;flex-wrap:wrap">{figures}</div>{_table(self.model)}'
        )
