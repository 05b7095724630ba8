"""Print the error and the time of likenesses, beside those of the triangles of `arthash`.

Usage: python bench/against_arthash.py PICTURE.png..., after `pip install arthash`.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import arthash
import numpy as np
from PIL import Image

PROGRAM = Path(__file__).parent.parent / "build" / "ifsfit"
FITS = [(32, 0.1), (64, 0.1), (256, 0.1), (256, 1), (1024, 1)]  # Maps and effort.
TRIANGLES = [(64, 48), (256, 48), (256, 256), (1024, 256)]  # With the side that it looks at.


def decibels(wanted: Image.Image, found: Image.Image) -> float:
    found = found.convert("RGB").resize(wanted.size)
    errors = np.asarray(wanted, float) - np.asarray(found, float)
    return float(-10 * np.log10((errors**2).mean() / 255**2))


def likeness(path: Path, maps: int, effort: float) -> tuple[Image.Image, float]:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--maps", str(maps), "--effort", str(effort), "--threads", "1"]
        start = time.perf_counter()
        subprocess.run(
            [PROGRAM, "fit", path, "-o", folder, *flags], check=True, capture_output=True
        )
        return Image.open(Path(folder, "reconstruction.png")).copy(), time.perf_counter() - start


def triangles(picture: Image.Image, count: int, side: int) -> tuple[Image.Image, float]:
    codec = arthash.Codec.triangle(count)
    start = time.perf_counter()
    code = arthash.encode(picture, codec, target_size=side)
    pixels = arthash.decode(code, codec, base_size=max(picture.size), aa=2)[2]
    return Image.fromarray(pixels), time.perf_counter() - start


def main() -> None:
    for path in map(Path, sys.argv[1:]):
        picture = Image.open(path).convert("RGB")
        runs = {f"{maps} maps, effort {work}": likeness(path, maps, work) for maps, work in FITS}
        for count, side in TRIANGLES:
            runs[f"{count} triangles, {side} pixels"] = triangles(picture, count, side)
        print(path)
        for name, (found, seconds) in runs.items():
            print(f"  {name:28} {decibels(picture, found):5.1f} dB {seconds:6.2f} s")


if __name__ == "__main__":
    main()
