"""Usage: python recover.py PICTURE OUT.png

Finds a picture's code, says it in words, and draws it large and shaded.
"""

import sys

import ifsfit


def main(picture: str, output: str) -> None:
    result = ifsfit.fit(picture, seed=7)
    print(result.verdict)
    print(result.model)
    ifsfit.save_picture(result.model.render(size=(1200, 1200), ramp="inferno"), output)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
