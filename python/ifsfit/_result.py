"""What a fit found."""

import base64
import html
import json
from collections.abc import Sequence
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
    if model.julia:
        return f"<pre>{html.escape(str(model))}</pre>"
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


class _Saved:
    """Stands for a native record, by the files that it writes."""

    def __init__(self, record: _core.Record) -> None:
        self._picture = record.picture().png()
        self._picture_name = record.picture_name()
        self._files = record.files()

    def picture(self) -> _core.Picture:
        return _core.parse_picture(self._picture)

    def mask(self) -> _core.Picture:
        return _core.parse_picture(self._files["mask.png"])

    def reconstruction(self) -> _core.Picture:
        return _core.parse_picture(self._files["reconstruction.png"])

    def overlay(self) -> _core.Picture:
        return _core.parse_picture(self._files["overlay.png"])

    def picture_name(self) -> str:
        return self._picture_name

    def files(self) -> dict[str, bytes]:
        return self._files


def _error_rows(items: list[Any], keys: Sequence[str | int]) -> NDArray[np.float64] | None:
    return np.array([[each[key] for key in keys] for each in items]) if items else None


class Result:
    """A model with its verdict, scores and pictures. A notebook shows the pictures and a table.

    Attributes:
        model: The code that was found.
        exact: The model draws the figure; otherwise it only approximates it.
        exact_shape: The shape is exact, whatever the shades are.
        agreement: From 0 to 1, how closely the drawing meets the picture where it does so worst.
        needed_agreement: What an exact shape must reach on this picture.
        decibels: The peak signal-to-noise ratio of a likeness in colour; otherwise None.
        shades: "flat", "decorative", "blended", or for a density "exact" or "approximate".
        strays: The share of the points that lie off an exact shape.
        errors: N x 6, the standard errors of the coefficients; None unless the shape is exact.
        corner_errors: M x 2, those of the trunk's corners, through all its parts; or None.
        placement_errors: P x 6, those of an island's placements; or None.
        vague: For each map, whether the picture hardly fixes it.
        book: The code as a book would print it; None unless the shape is exact.
        scores: `iou`, `f_score` and the other measures of the reconstruction against the ink.
        seconds: How long the fit took.
        verdict: The outcome in words, with advice if nothing fits.
        details: All that result.json holds.
    """

    def __init__(self, record: _core.Record) -> None:
        self._record: _core.Record | _Saved = record
        self.model = Model._around(record.model())
        self.details: dict[str, Any] = json.loads(record.json())
        self.exact: bool = self.details["exact"]
        self.exact_shape: bool = self.details["exact_shape"]
        self.agreement: float = self.details["agreement"]
        self.needed_agreement: float = self.details["needed_agreement"]
        self.decibels: float | None = self.details["decibels"]
        self.shades: str = self.details["shades"]
        self.strays: float = self.details["strays"]
        self.errors = _error_rows(self.details["errors"], "abcdef")
        self.corner_errors = _error_rows(self.details.get("corner_errors", []), range(2))
        self.placement_errors = _error_rows(self.details.get("placement_errors", []), "abcdef")
        self.vague: list[bool] = [each["vague"] for each in self.details["errors"]]
        self.book: str | None = (self.details["book"] or {}).get("text")
        self.scores: dict[str, float] = self.details["scores"]
        self.seconds: float = self.details["seconds"]
        self.verdict = record.verdict()

    def __getstate__(self) -> dict[str, Any]:
        record = self._record
        return {**vars(self), "_record": record if isinstance(record, _Saved) else _Saved(record)}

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
        _core.save_fit_files(folder, self._record.files(), self._record.picture_name())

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
