"""An iterated function system: its numbers, its files and its picture."""

import json
import re
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError
from ._engine import Backend, Engine, opened
from ._options import ToneKeywords, make_options
from ._pictures import Path, Pixels, numbers_in, to_array, to_native
from ._trunk import Trunk, fields_of, trunk_in

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class MapShape:
    """A map stretches along two axes, mirrors if at all, and turns, all about its fixed point."""

    scales: tuple[float, float]  #: The larger first; equal for a similarity.
    degrees: float  #: Anticlockwise.
    mirrored: bool
    fixed_point: tuple[float, float] | None


@dataclass(frozen=True)
class Dimension:
    """Moran's similarity dimension if every map is a similarity, else Falconer's affinity one."""

    value: float
    kind: Literal["similarity", "affinity"]
    is_upper_bound: bool  #: The copies overlap, so the attractor's own dimension may be lower.


@dataclass(frozen=True)
class Blend:
    """Each map pulls a point's colour towards its own, by its speed from 0 to 1.

    Without a palette, red, green and blue blend. With one, each map has a place on it from 0 to 1.
    """

    speeds: tuple[float, ...]
    places: tuple[float, ...] = ()
    palette: tuple[tuple[int, int, int], ...] = ()


class _Look(ToneKeywords, total=False):
    background: str | tuple[int, int, int] | None


def _rows(values: ArrayLike, shape: tuple[int, ...], what: str) -> Any:
    array = numbers_in(values, what)
    if array.shape != shape:
        raise InputError(f"{what} must have the shape {shape}, not {array.shape}")
    return array.tolist()


class Model:
    """Maps x' = ax + by + e, y' = cx + dy + f, each with a probability and a colour.

    A model does not change: its arrays are read-only.
    """

    def __init__(
        self,
        coefficients: ArrayLike,
        probabilities: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        *,
        rule: ArrayLike | None = None,
        trunk: Trunk | None = None,
        blend: Blend | None = None,
        placements: ArrayLike | None = None,
    ) -> None:
        """From rows of a, b, c, d, e, f. Probabilities follow areas unless they are given."""
        count = len(np.atleast_2d(coefficients))
        rows = _rows(coefficients, (count, 6), "coefficients")
        if probabilities is not None:
            for row, probability in zip(
                rows, _rows(probabilities, (count,), "probabilities"), strict=True
            ):
                row.append(probability)
        # The reader of tables checks the maps, and chooses the view and all that is not given.
        header = "a,b,c,d,e,f" + ("" if probabilities is None else ",p")
        table = "\n".join([header, *(",".join(map(repr, row)) for row in rows)])
        try:
            fields = json.loads(_core.parse_model(table).json())
        except InputError as error:
            raise InputError(re.sub(r"^line \d+: ", "", str(error))) from None
        if colors is not None:
            for entry, color in zip(
                fields["maps"], _rows(colors, (count, 3), "colors"), strict=True
            ):
                entry["color"] = color
        if rule is not None:
            fields["rule"] = _rows(np.multiply(rule, 1.0), (count, count), "rule")
        if trunk is not None:
            fields |= fields_of(trunk)
        if blend is not None:
            speeds = _rows(blend.speeds, (count,), "speeds")
            places = _rows(blend.places, (count,), "places") if len(blend.palette) else [0] * count
            pulls = [{"speed": s, "place": p} for s, p in zip(speeds, places, strict=True)]
            fields["blend"] = {"pulls": pulls, "palette": np.asarray(blend.palette).tolist()}
        if placements is not None:
            rows = _rows(placements, (len(np.atleast_2d(placements)), 6), "placements")
            fields["placements"] = [dict(zip("abcdef", row, strict=True)) for row in rows]
        if rule is not None or trunk is not None or placements is not None:
            del fields["view"]
        self.__setstate__(json.dumps(fields))

    @classmethod
    def _around(cls, native: _core.Model) -> "Model":
        model = cls.__new__(cls)
        model._native = native
        return model

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = _core.parse_model(text)

    def _columns(self, keys: list[str], dtype: type) -> NDArray[Any]:
        maps = json.loads(self.to_json()).get("maps")
        if maps is None:
            raise InputError("a Julia set has no affine maps; see `julia`")
        array: NDArray[Any] = np.array([[entry[key] for key in keys] for entry in maps], dtype)
        array.flags.writeable = False
        return array

    @property
    def coefficients(self) -> NDArray[np.float64]:
        """N x 6: a, b, c, d, e, f."""
        return self._columns(list("abcdef"), np.float64)

    @property
    def probabilities(self) -> NDArray[np.float64]:
        """N: how often each map is chosen."""
        return self._columns(["p"], np.float64)[:, 0]

    @property
    def colors(self) -> Pixels:
        """N x 3: red, green and blue."""
        return self._columns(["color"], np.uint8)[:, 0]

    @property
    def kind(self) -> Literal["attractor", "stage", "tree", "rule", "filling", "island", "julia"]:
        """What the maps draw."""
        return self._native.kind()

    @property
    def summary(self) -> str:
        """Such as "2 branches on a square, 7 levels deep"."""
        return self._native.summary()

    @property
    def rule(self) -> NDArray[np.float64] | None:
        """N x N: after map i, the chance of map j follows `rule[i, j]` times j's probability."""
        rows = json.loads(self.to_json()).get("rule")
        if rows is None:
            return None
        array = np.array(rows, np.float64)
        array.flags.writeable = False
        return array

    @property
    def trunk(self) -> Trunk | None:
        """A tree's trunk, or a stage's start shape."""
        return trunk_in(json.loads(self.to_json()))

    @property
    def placements(self) -> NDArray[np.float64] | None:
        """M x 6: an island is drawn once under each of these maps."""
        entries = json.loads(self.to_json()).get("placements")
        if entries is None:
            return None
        array = np.array([[entry[key] for key in "abcdef"] for entry in entries], np.float64)
        array.flags.writeable = False
        return array

    @property
    def julia(self) -> tuple[complex, int] | None:
        """The constant c and the power n, if this is the Julia set of z**n + c."""
        fields = json.loads(self.to_json()).get("julia")
        return (complex(*fields["c"]), fields["power"]) if fields else None

    @property
    def lsystem(self) -> str | None:
        """The axiom, productions and angle of a line drawing, as a book would print them."""
        return self._native.lsystem() or None

    @property
    def view(self) -> tuple[float, float, float, float]:
        """The rectangle x0, y0, x1, y1 of the plane that the picture shows; y points up."""
        view = json.loads(self.to_json())["view"]
        return view["x0"], view["y0"], view["x1"], view["y1"]

    @property
    def slant(self) -> NDArray[np.float64] | None:
        """For a photographed page, the 3 x 3 matrix from (x, y, 1) to the photograph's pixels."""
        numbers = json.loads(self.to_json())["view"].get("slant")
        return np.reshape(numbers, (3, 3)) if numbers else None

    @property
    def shapes(self) -> list[MapShape]:
        """Each map as scales, a turn, a mirror and a fixed point."""
        return [MapShape(*shape) for shape in self._native.shapes()]

    @property
    def dimension(self) -> Dimension:
        """That of the attractor, of what a rule leaves of it, or of a fully grown tree's tips."""
        value, of_similarities, is_bound, _ = self._native.dimension()
        return Dimension(value, "similarity" if of_similarities else "affinity", is_bound)

    @property
    def blend(self) -> Blend | None:
        """How colours blend along an address; None if each point has its last map's."""
        fields = json.loads(self.to_json()).get("blend")
        if fields is None:
            return None
        speeds, places = (
            tuple(pull[key] for pull in fields["pulls"]) for key in ("speed", "place")
        )
        return Blend(speeds, places, tuple(map(tuple, fields["palette"])))

    @property
    def book(self) -> str:
        """The maps as a book would print them, in their own simplest coordinates."""
        return self._native.book()

    def sample(self, count: int, seed: int = 1) -> NDArray[np.float64]:
        """`count` x 2: points of the attractor, or of a tree's tips."""
        if count < 0:
            raise InputError("count must be 0 or more")
        return np.frombuffer(self._native.sample(count, seed), np.float64).reshape(-1, 2)

    def render(
        self,
        size: int | tuple[int, int] | None = None,
        *,
        view: tuple[float, float, float, float] | None = None,
        points: int = 0,
        depth: int | Literal["all"] | None = None,
        supersample: int = 0,
        transparent: bool = False,
        background: str | tuple[int, int, int] | None = None,
        backend: Backend | Engine = "auto",
        device: int = 0,
        threads: int = 0,
        **tone: "Unpack[ToneKeywords]",
    ) -> Pixels:
        """Draws `size` = (width, height) pixels of `view`, or a square, as height x width x 3.

        `points` of 0 takes enough for the size. `shading`, `tone`, `tone_parameter`, `blur` and
        `ramp` shade the picture by density; see `fit`. A tree or a stage is drawn to its own
        depth, unless `depth` gives another; "all" gives a stage's attractor. `transparent` gives a
        fourth channel in the place of the background.
        """
        sides = (size, size) if isinstance(size, int | np.integer) else size
        if sides is not None and np.shape(sides) != (2,):
            raise InputError(f"size must be a side or (width, height), not {size!r:.60}")
        levels = _core.all_levels if depth == "all" else depth
        options = make_options({**tone, "background": background}, _Look)

        def job(engine: _core.Engine, stop: _core.Stop) -> _core.Picture:
            return self._native.render(
                sides, view, options, points, levels, supersample, transparent, engine, stop
            )

        return to_array(opened(backend, device, threads)._run([job])[0], transparent)

    def to_json(self) -> str:
        """The text of model.json."""
        return self._native.json()

    def save(self, path: Path, depth: int | None = None) -> None:
        """Writes .json, .ifs, .l, .flame, .csv, .tex, .py, or .svg to a `depth`."""
        for warning in self._native.save(path, depth):
            warnings.warn(f"{path}: {warning}", stacklevel=2)

    def __len__(self) -> int:
        julia = self.julia
        return julia[1] if julia else len(self.probabilities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        return f"<ifsfit.Model of {len(self)} maps>"

    def __str__(self) -> str:
        if self.julia:
            return f"{self.summary}\n{self._native.table()}"
        return self._native.table() + self._native.dimension()[-1]

    def _repr_png_(self) -> bytes:
        return to_native(self.render(backend="cpu")).png()


def load(path: Path, entry: str | int | None = None) -> Model:
    """Reads model.json, Fractint's .ifs and .l, a linear .flame or a table of coefficients.

    `entry` picks one of several systems in a file, by name or by number from 1.
    """
    native, left_out = _core.load_model(path, "" if entry is None else str(entry))
    for warning in left_out:
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    return Model._around(native)


def render_lsystem(
    path: Path, entry: str | int | None = None, *, depth: int | None = None, size: int = 600
) -> Pixels:
    """Draws any entry of a .l file on a square, even one that `load` can find no maps for."""
    drawn, doubts = _core.render_lsystem(path, "" if entry is None else str(entry), depth, size)
    for warning in doubts:
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    return to_array(drawn)


def save(model: Model, path: Path) -> None:
    """The same as `model.save(path)`."""
    model.save(path)
