"""The two fractal codecs: for photographs, and for the outlines of shapes."""

import os
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._engine import Backend, Engine, opened
from ._pictures import PictureLike, Pixels, to_array, to_mask, to_native


def encode_pifs(
    picture: PictureLike,
    *,
    bpp: float | None = None,
    grid: int = 0,
    grey: bool = False,
    backend: Backend | Engine = "auto",
) -> bytes:
    """A photograph as a .pifs file of at most `bpp` bits a pixel, or else of a fixed quality.

    `grid` asks for uniform blocks of that size in place of the quadtree; `grey` drops the colour.
    """
    native = to_native(picture)
    return opened(backend)._run(
        [lambda engine, stop: _core.encode_pifs(native, bpp, grid, grey, engine, stop)]
    )[0]


def decode_pifs(file: bytes, *, scale: float = 1, iterations: int | None = None) -> Pixels:
    """The photograph in a .pifs file, at any `scale`. By default it iterates until it settles."""
    return to_array(_core.decode_pifs(file, scale, iterations))


def encode_contours(
    shapes: Iterable[PictureLike],
    *,
    segment_length: int = 32,
    displacement: int = 4,
    linearity: float = 0.5,
    tolerance: float = 0.1,
) -> bytes:
    """The outlines of binary shapes as an .ifsc file; the keywords are `contour encode`'s flags."""
    if isinstance(shapes, str | os.PathLike):
        raise TypeError("shapes must be a list of pictures, not one path")
    return _core.encode_contours(
        [to_native(shape) for shape in shapes], segment_length, displacement, linearity, tolerance
    )


def decode_contours(
    file: bytes, *, scale: float = 1, degrees: float = 0
) -> list[NDArray[np.bool_]]:
    """The filled shapes in an .ifsc file, scaled and turned anticlockwise."""
    return [to_mask(shape) for shape in _core.decode_contours(file, scale, degrees)]
