"""Refit resources/fitted/detours.json: the digits' ways between the shapes of the letters and the numbers."""

import json
from itertools import combinations

import numpy as np

from handrix_core.resources import resource_path
from handrix_core.signing.handshapes import handshapes
from handrix_core.signing.reshaping import first_name, standard_change

PATIENCE = 4


def main() -> None:
    names = sorted({first_name(shape.name) for shape in handshapes().values() if shape.group != "others"})
    lines = []
    for first, last in combinations(names, 2):
        change = standard_change((first, ()), (last, ()))
        detour = change.search(PATIENCE).round(1)
        if fault := change.fault(detour):
            print(f"{first} to {last} is still {fault:.2f} out", flush=True)
        tenths = np.rint(10 * detour).astype(int).tolist() if detour.any() else []
        lines.append(f'"{first} {last}":{json.dumps(tenths, separators=(",", ":"))}')
    resource_path("fitted", "detours.json").write_text("{" + ",\n".join(lines) + "}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
