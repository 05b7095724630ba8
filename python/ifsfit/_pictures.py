"""Paths, arrays and Pillow images as the engine's pictures, and back."""

import os
import warnings
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError


class PillowImage(Protocol):
    """Known by a method, so that Pillow need not be installed."""

    def getbands(self) -> tuple[str, ...]: ...


Path: TypeAlias = str | os.PathLike[str]
PictureLike: TypeAlias = Path | ArrayLike | PillowImage
Pixels: TypeAlias = NDArray[np.uint8]

_WHITE = 65535
#: Pillow's modes in which the array holds shades, and not indices or another colour space.
_PLAIN_MODES = ("1", "L", "LA", "RGB", "RGBA", "I", "I;16", "I;16B", "I;16L", "F")
#: Grey values that all stay under this share of white are no picture, but a density.
_FAINTEST_PICTURE = 0.1
#: Resizing leaves floats up to this share beyond their range.
_OVERSHOOT = 0.35
_LEAST_POINTS = 10
_OTHER_EXTENSIONS = (
    ".bmp",
    ".gif",
    ".jpeg",
    ".jpg",
    ".pgm",
    ".ppm",
    ".svg",
    ".tif",
    ".tiff",
    ".webp",
)


def numbers_in(values: object, what: str) -> NDArray[Any]:
    """An array that is sure to hold finite real numbers."""
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        kind = array.dtype if isinstance(values, np.ndarray) else type(values).__name__
        raise TypeError(f"{what} must hold real numbers, not {kind}")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise InputError(f"{what} holds NaN or infinity")
    return array


def _channels_of(picture: Any) -> NDArray[Any]:
    if hasattr(picture, "getbands") and (
        picture.mode not in _PLAIN_MODES or "transparency" in picture.info
    ):
        picture = picture.convert("RGBA")
    array = numbers_in(picture, "the picture")
    channels = array[..., None] if array.ndim == 2 else array
    if channels.ndim != 3 or channels.shape[2] > 4 or channels.size == 0:
        raise InputError(
            f"a picture's shape is (height, width) or (height, width, 1 to 4), not {array.shape}"
        )
    overshoot = _OVERSHOOT * float(channels.max()) if channels.dtype.kind == "f" else 0
    if channels.dtype.kind != "b" and channels.min() < -overshoot:
        raise InputError("the picture holds a negative value")
    return channels.clip(0) if channels.dtype.kind == "f" else channels


def _white_of(channels: NDArray[Any]) -> float | None:
    """The value that stands for white; None if the values are on no scale of shades."""
    most = float(channels.max())
    reach = 1 + _OVERSHOOT if channels.dtype.kind == "f" else 1
    white = next((white for white in (1, 255, _WHITE) if most <= reach * white), most)
    if channels.dtype.kind in "bu" and channels.dtype.itemsize <= 2:
        return white
    is_density = 0 < most < _FAINTEST_PICTURE * white or white > 255
    return None if channels.shape[2] == 1 and is_density else white


def to_native(picture: PictureLike, options: _core.Options | None = None) -> _core.Picture:
    """With a fit's `options`, densities and files of points are taken too, and set their tone."""
    if isinstance(picture, str | os.PathLike):
        if not options:
            return _core.load_picture(picture)
        native, left_out = _core.load_fit_input(picture, options)
        for warning in left_out:
            warnings.warn(f"{os.fspath(picture)}: {warning}", stacklevel=3)
        return native
    if options and not hasattr(picture, "getbands"):
        values = numbers_in(picture, "the picture")
        if values.ndim == 2 and min(values.shape) == 2 and max(values.shape) >= _LEAST_POINTS:
            places = values if values.shape[1] == 2 else values.T
            return _core.picture_of_points(np.ascontiguousarray(places, np.float64), options)
    channels = _channels_of(picture)
    white = _white_of(channels)
    if white is None and options:
        return _core.picture_of_density(np.ascontiguousarray(channels[..., 0], np.float64), options)
    shades = np.rint(channels.astype(np.float64) * (_WHITE / (white or float(channels.max()))))
    shades = shades.clip(0, _WHITE)
    count = channels.shape[2]
    rgba = np.full((*channels.shape[:2], 4), _WHITE, np.uint16)
    rgba[..., :3] = shades[..., : 3 if count > 2 else 1]
    if count % 2 == 0:
        rgba[..., 3] = shades[..., -1]
    return _core.picture_of(rgba)


def to_array(picture: _core.Picture, with_alpha: bool = False) -> Pixels:
    """RGB, or RGBA if any pixel is transparent."""
    rgba = np.frombuffer(picture.rgba(), np.uint8).reshape(picture.height, picture.width, 4)
    return rgba if with_alpha or rgba[..., 3].min() < 255 else rgba[..., :3].copy()


def to_mask(picture: _core.Picture) -> NDArray[np.bool_]:
    return to_array(picture)[..., 0] > 0


def load_picture(path: Path) -> Pixels:
    """Reads PNG, JPEG, GIF, BMP, TIFF, WebP, PNM or SVG, as 8-bit RGB or RGBA."""
    return to_array(_core.load_picture(path))


def save_picture(picture: PictureLike, path: Path) -> None:
    """Writes an 8-bit PNG. A failure leaves any earlier file whole."""
    if os.fspath(path).lower().endswith(_OTHER_EXTENSIONS):
        raise InputError(f"{path}: this writes a PNG, so the name must end in .png")
    _core.save_png(to_native(picture), path)
