"""From pictures, densities and points to the codes that draw them."""

import functools
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._core import InputError
from ._engine import Backend, Engine, opened
from ._model import Model, load
from ._options import InkKeywords, Switch, ToneKeywords, make_options
from ._pictures import Path, PictureLike, numbers_in, to_native
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: Seconds between two lines of progress.
_PROGRESS_PERIOD = 0.2


class FitKeywords(InkKeywords, ToneKeywords, total=False):
    seed: int
    time_limit: float | None
    evaluations: int | None
    maps: int | str | tuple[int, int] | None
    preset: Literal["default", "paper", "bat", "cuckoo"]
    kind: Literal["attractor", "stage", "tree", "rule", "filling", "island", "julia"] | None
    init: Model | Path | None
    entry: str | int | None
    clipped: Switch | None
    tidy: Switch | None
    similarities: Switch | None
    effort: float | str | None
    echo: float | None
    threads: int
    device: int
    parameters: Mapping[str, str | float | bool]


class FigureKeywords(FitKeywords, total=False):
    figure: int | None


@dataclass(frozen=True)
class Progress:
    """The state of a fit."""

    index: int  #: Of the picture, in `fit_many`.
    stage: str
    iteration: int
    seconds: float
    best: Model
    iou: float  #: Of `best`, on the search's own grid.


Listener: TypeAlias = bool | Callable[[Progress], object]
#: A name for messages and reports, and what makes the picture and sets the options that it needs.
_Source: TypeAlias = tuple[str, Callable[[_core.Options], _core.Picture]]


def _printer() -> Callable[[Progress], None]:
    due: dict[int, float] = {}

    def show(now: Progress) -> None:
        if now.seconds >= due.get(now.index, 0):
            due[now.index] = now.seconds + _PROGRESS_PERIOD
            line = (
                f"{now.seconds:5.1f} s  {now.stage:11}  {len(now.best):2} maps  IoU {now.iou:.3f}"
            )
            print("\r" + line, end="", file=sys.stderr, flush=True)

    return show


def _source_of(picture: PictureLike, label: str) -> _Source:
    name = os.fspath(picture) if isinstance(picture, str | os.PathLike) else label
    return name.encode(errors="replace").decode(), functools.partial(to_native, picture)


def _fit_all(
    sources: list[_Source],
    backend: Backend | Engine,
    progress: Listener,
    given: Mapping[str, Any],
) -> list[Result]:
    keywords = dict(given)
    engine = opened(backend, keywords.pop("device", 0), keywords.pop("threads", 0))
    init, entry = keywords.get("init"), keywords.pop("entry", None)
    if isinstance(init, str | os.PathLike):
        init = load(init, entry)
    keywords["init"] = init._native if isinstance(init, Model) else init
    listener = _printer() if progress is True else progress

    def job(index: int, engine: _core.Engine, stop: _core.Stop) -> Result:
        def hear(stage: str, iteration: int, seconds: float, best: _core.Model, iou: float) -> None:
            if listener:
                listener(Progress(index, stage, iteration, seconds, Model._around(best), iou))

        name, make_picture = sources[index]
        options = make_options(keywords, FigureKeywords)
        try:
            return Result(
                _core.fit(
                    make_picture(options), name, options, engine, stop, hear if listener else None
                )
            )
        except InputError as error:
            raise InputError(f"{name}: " + str(error).removeprefix(f"{name}: ")) from None

    try:
        return engine._run([functools.partial(job, index) for index in range(len(sources))])
    finally:
        if progress is True:
            print(file=sys.stderr)


@overload
def fit(
    picture: PictureLike,
    *,
    backend: Backend | Engine = ...,
    progress: Listener = ...,
    figure: int | None = ...,
    **options: "Unpack[FitKeywords]",
) -> Result: ...
@overload
def fit(
    picture: PictureLike,
    *,
    backend: Backend | Engine = ...,
    progress: Listener = ...,
    figure: Literal["all"],
    **options: "Unpack[FitKeywords]",
) -> list[Result]: ...
def fit(
    picture: PictureLike,
    *,
    backend: Backend | Engine = "auto",
    progress: Listener = False,
    figure: int | Literal["all"] | None = None,
    **options: "Unpack[FitKeywords]",
) -> Result | list[Result]:
    """Finds the code that draws a picture. A seed gives the same model as the program does.

    Args:
        picture: A path, a Pillow image, or an array of height x width with or without 1 to 4
            channels. Booleans and floats run from 0 to 1, and 8 and 16 bits over their range. Grey
            values on another scale are taken for a density, and N x 2 values for points.
        backend: "auto", "cuda", "cpu", "reference", or an open `Engine`.
        threads, device: How many threads, and which GPU, unless `backend` is an `Engine`.
        progress: True prints a line of progress. A function is given each `Progress`, in another
            thread; an exception that it raises ends the fit.
        seed: A whole number; 1 by default.
        time_limit: Seconds; 60 by default.
        evaluations: A budget that ends the search at the same point on every machine.
        maps: A number of maps, or the least and the most.
        preset: "default", or a published method: "paper", "bat" or "cuckoo".
        kind: "attractor", "stage", "tree", "rule", "filling", "island" or "julia"; no other.
        init: A model to go on from, or its path; `entry` picks one of several in that file.
        effort: Times the usual work; "max" goes on to the time limit.
        tidy: Whether an exact code gets the closed forms that the picture supports.
        echo: Asks for a likeness in which so much of the whole shows in each copy, from 0 to 1.
        similarities: Whether the maps may only shrink, turn, mirror and move.
        crop: x, y, width and height of the pixels to look at.
        background: Its red, green and blue, "#RRGGBB", "white" or "black".
        threshold: Ink differs from the background by more than this, of 255.
        mask: A picture whose light or true pixels are the ink.
        figure: Which of several figures, from 1, the largest first. "all" gives a list of results.
        shading: Whether shades show the density of points.
        tone: The curve from density to shade: "linear", "power" or "log".
        tone_parameter: The power's exponent or the logarithm's gain.
        blur: The deviation of the picture's Gaussian blur, in pixels.
        ramp: A name such as "viridis", the colours from empty to dense, or a colour map.
        clipped: Whether the strongest shade stands for any higher density.
        parameters: The method's own flags, such as {"population": 50}.

    A keyword also takes the text that its flag does, as in maps="2-5". What is not given about
    the picture is found out.

    Raises:
        InputError: The picture or an option cannot be used. It is a ValueError.
        DeviceError: The GPU that was asked for is missing or lost.
    """
    sources = [_source_of(picture, "array")]
    if figure != "all":
        return _fit_all(sources, backend, progress, {**options, "figure": figure})[0]
    ink = {name: value for name, value in options.items() if name in InkKeywords.__annotations__}
    native = make_options(ink, InkKeywords)
    numbers = range(1, 1 + _core.count_figures(to_native(picture, native), native))
    return [_fit_all(sources, backend, progress, {**options, "figure": n})[0] for n in numbers]


def fit_many(
    pictures: Iterable[PictureLike],
    *,
    backend: Backend | Engine = "auto",
    progress: Listener = False,
    **options: "Unpack[FigureKeywords]",
) -> list[Result]:
    """As `fit` for each picture, one to a core at a time. The first error ends them all."""
    if isinstance(pictures, str | os.PathLike):
        raise TypeError("pictures must be a list of pictures, not one path")
    sources = [_source_of(picture, f"pictures[{index}]") for index, picture in enumerate(pictures)]
    return _fit_all(sources, backend, progress, options)


def fit_points(
    points: ArrayLike,
    *,
    backend: Backend | Engine = "auto",
    progress: Listener = False,
    **options: "Unpack[FigureKeywords]",
) -> Result:
    """As `fit`, for N x 2 values of x and y. The model is in the points' own coordinates."""
    places = np.ascontiguousarray(numbers_in(points, "points"), np.float64)
    if places.ndim != 2 or places.shape[1] != 2:
        raise InputError(f"points must have the shape (N, 2), not {places.shape}")
    source = "points", functools.partial(_core.picture_of_points, places)
    return _fit_all([source], backend, progress, options)[0]


def fit_density(
    density: ArrayLike,
    *,
    backend: Backend | Engine = "auto",
    progress: Listener = False,
    **options: "Unpack[FigureKeywords]",
) -> Result:
    """As `fit`, for height x width values that are in proportion to the density of points."""
    values = np.ascontiguousarray(numbers_in(density, "the density"), np.float64)
    if values.ndim != 2:
        raise InputError(f"a density's shape is (height, width), not {values.shape}")
    source = "density", functools.partial(_core.picture_of_density, values)
    return _fit_all([source], backend, progress, options)[0]


def compare(
    original: PictureLike, other: PictureLike | Model, **ink: "Unpack[InkKeywords]"
) -> dict[str, float]:
    """Measures a model, or a picture of the same size, against the original's ink.

    `crop`, `background`, `threshold` and `mask` are as for `fit`.
    """
    if isinstance(other, str | os.PathLike) and not _core.holds_picture(other):
        other = load(other)
    native = other._native if isinstance(other, Model) else to_native(other)
    measures: dict[str, float] = json.loads(
        _core.compare(to_native(original), native, make_options(ink, InkKeywords))
    )
    return measures
