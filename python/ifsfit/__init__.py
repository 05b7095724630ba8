"""Recovers an iterated function system from a picture of its fractal.

>>> result = ifsfit.fit("fern.png", seed=7)
>>> result.exact, result.model.coefficients
>>> result.model.render(size=(2000, 2000))
"""

from ._codecs import decode_contours, decode_pifs, encode_contours, encode_pifs
from ._core import DeviceError, Error, InputError
from ._core import version as __version__
from ._engine import Device, Engine, devices
from ._fit import Progress, compare, fit, fit_density, fit_many, fit_points
from ._model import Blend, Dimension, MapShape, Model, load, render_lsystem, save
from ._pictures import load_picture, save_picture
from ._result import Result
from ._trunk import Joining, Part, Trunk

__all__ = [
    "Blend",
    "Device",
    "DeviceError",
    "Dimension",
    "Engine",
    "Error",
    "InputError",
    "Joining",
    "MapShape",
    "Model",
    "Part",
    "Progress",
    "Result",
    "Trunk",
    "__version__",
    "compare",
    "decode_contours",
    "decode_pifs",
    "devices",
    "encode_contours",
    "encode_pifs",
    "fit",
    "fit_density",
    "fit_many",
    "fit_points",
    "load",
    "load_picture",
    "render_lsystem",
    "save",
    "save_picture",
]
