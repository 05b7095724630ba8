"""Makes this environment's auditwheel bundle the libraries of a desktop.

It counts on finding those, but OpenCV links to them and a bare server lacks them.
"""

import importlib.resources
import json
import re
from pathlib import Path

DESKTOP = re.compile(r"lib(X|GL|ICE|SM|glib|gobject|gthread|expat)")


def main() -> None:
    path = Path(str(importlib.resources.files("auditwheel.policy") / "manylinux-policy.json"))
    policies = json.loads(path.read_text())
    for policy in policies:
        policy["lib_whitelist"] = [lib for lib in policy["lib_whitelist"] if not DESKTOP.match(lib)]
    path.write_text(json.dumps(policies))


if __name__ == "__main__":
    main()
