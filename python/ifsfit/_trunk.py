"""The trunk of a tree, or the start shape of a stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._pictures import numbers_in


@dataclass(frozen=True)
class Part:
    """The pen goes from point to point. An outline is closed, and a polygon is filled too."""

    kind: Literal["stroke", "outline", "polygon"]
    points: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Joining:
    """Makes a stage a filling curve: one line runs through the copies of its start shape."""

    backwards: Sequence[bool]  #: For each map, whether the line runs through its copy in reverse.
    closed: bool = False


@dataclass(frozen=True)
class Trunk:
    """A tree is this under every composition of 0 to `depth` maps, and a stage of just so many."""

    parts: Sequence[Part]
    depth: int | Literal["all"]
    pen: float = 0  #: Its width in the plane's units. A line is at least a pixel wide.
    pen_shrinks: bool = False
    color: tuple[int, int, int] = (0, 0, 0)
    is_start_shape: bool = False
    joining: Joining | None = None


def fields_of(trunk: Trunk) -> dict[str, Any]:
    """The key and the value that model.json has for it."""
    value: dict[str, Any] = {
        "parts": [{part.kind: numbers_in(part.points, "points").tolist()} for part in trunk.parts],
        "depth": np.asarray(trunk.depth).tolist(),
        "pen": float(trunk.pen),
        "pen_shrinks": bool(trunk.pen_shrinks),
        "color": np.asarray(trunk.color).tolist(),
    }
    if trunk.joining is not None:
        backwards = [bool(each) for each in trunk.joining.backwards]
        value["joining"] = {"backwards": backwards, "closed": bool(trunk.joining.closed)}
    return {"start_shape" if trunk.is_start_shape else "trunk": value}


def trunk_in(fields: dict[str, Any]) -> Trunk | None:
    """From all that model.json holds."""
    value = fields.get("trunk", fields.get("start_shape"))
    if value is None:
        return None
    parts = tuple(
        Part(kind, tuple((x, y) for x, y in points))
        for part in value["parts"]
        for kind, points in part.items()
    )
    red, green, blue = value["color"]
    joining = value.get("joining")
    return Trunk(
        parts,
        value["depth"],
        value["pen"],
        value["pen_shrinks"],
        (red, green, blue),
        "start_shape" in fields,
        Joining(tuple(joining["backwards"]), joining["closed"]) if joining else None,
    )
