"""The keywords of `fit`, `compare` and `Model.render`, which follow the program's flags."""

import difflib
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from . import _core
from ._pictures import PictureLike, to_native

#: True or False, or a flag's own word.
Switch: TypeAlias = bool | Literal["on", "off"]

_SWITCHES = ("shading", "clipped", "tidy", "similarities")
_RAMP_STOPS = 33


class InkKeywords(TypedDict, total=False):
    crop: str | tuple[int, int, int, int] | None
    background: str | tuple[int, int, int] | None
    threshold: int | None
    mask: PictureLike | None


class ToneKeywords(TypedDict, total=False):
    shading: Switch | None
    tone: Literal["linear", "power", "log"] | None
    tone_parameter: float | None
    blur: float | None
    ramp: str | Sequence[tuple[int, int, int]] | Callable[[Any], Any] | None


def _spelt(value: object) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else str(value)


def _native_value(name: str, value: Any) -> object:
    if name == "maps" and isinstance(value, numbers.Integral):
        return value, value
    if name in _SWITCHES and isinstance(value, str):
        return {"on": True, "off": False}.get(value.lower(), value)
    if name == "ramp" and callable(value):  # One of Matplotlib's colour maps.
        places = (stop / (_RAMP_STOPS - 1) for stop in range(_RAMP_STOPS))
        return [[round(255 * float(channel)) for channel in value(at)[:3]] for at in places]
    if name == "effort" and value == "max":
        return math.inf
    if name == "mask":
        return to_native(value)
    if name == "parameters":
        return {key.replace("_", "-"): _spelt(each) for key, each in dict(value).items()}
    return value


def make_options(given: Mapping[str, object], keywords: type) -> _core.Options:
    """Refuses a keyword that `keywords`, one of the classes above, does not have."""
    options = _core.Options()
    known = list(keywords.__annotations__)
    for name, value in given.items():
        if name not in known:
            near = difflib.get_close_matches(name, known, 1)
            hint = f"did you mean {near[0]!r}?" if near else "there are " + ", ".join(known)
            raise TypeError(f"unknown keyword {name!r}; {hint}")
        if value is None:
            continue
        try:
            getattr(options, "set_" + name)(_native_value(name, value))
        except TypeError:
            raise TypeError(f"{name} cannot be {value!r:.60}; see help(ifsfit.fit)") from None
    options.check()
    return options
