"""The benchmark's problems: our case, the peer's flags, and the error that each may have."""
import math
from dataclasses import dataclass
from typing import Any

Case = dict[str, Any]

# Converged values, from conforming meshes of high order.
TENSION_K = 3.5411953
SHEAR_K = 34.042539
THROUGH_K = 2.9885e4 * math.sqrt(math.pi)
THROUGH_WORK = 238.11  # the peer takes no K in 3D; this is the work of its load


@dataclass(frozen=True)
class Problem:
    name: str
    case: Case
    within: float
    peer_flags: str = ""  # none: the peer is not run
    peer_answer: tuple[str, float] = ("KI", TENSION_K)
    geometry: str = ""  # the .geo file that the case's mesh is made from
    repeats: int = 1  # how many times as often as the others it is run
    optional: bool = False


def tension(mesh: Case, **keys: Any) -> Case:
    return {
        "model": "plane_strain", "mesh": mesh, "material": {"E": 1000, "nu": 0.3},
        "cracks": [{"points": [[0, 1], [0.5, 1]]}],
        "boundary": [{"on": "ymax", "traction": [0, 1]}, {"on": "ymin", "traction": [0, -1]}],
        "reference": {"KI": TENSION_K}, **keys,
    }


def plate(*cells: int) -> Case:
    return {"box": {"min": [0, 0], "max": [1, 2], **({"cells": cells} if cells else {})}}


def through(mesh: Case) -> Case:
    return {
        "model": "solid", "mesh": mesh, "material": {"E": 1e7, "nu": 0.3},
        "cracks": [{"polygon": [[0, 3, 0], [0, 3, 1], [1, 3, 1], [1, 3, 0]], "front_points": 9}],
        "boundary": [{"on": "ymax", "traction": [0, 1e4, 0]},
                     {"on": "ymin", "displacement": [0, 0, 0]}],
        "method": LINEAR, "reference": {"near": [1, 3, 0.5], "KI": THROUGH_K},
    }


LINEAR = {"integration": "linear"}
SHEAR = {
    "model": "plane_strain", "mesh": {"box": {"min": [0, 0], "max": [7, 16]}},
    "material": {"E": 3e7, "nu": 0.25}, "cracks": [{"points": [[0, 8], [3.5, 8]]}],
    "boundary": [{"on": "ymax", "traction": [1, 0]}, {"on": "ymin", "displacement": [0, 0]}],
    "tolerance": 1e-4, "reference": {"KI": SHEAR_K, "KII": 4.5369399},
}
BLOCK = {"box": {"min": [0, 0, 0], "max": [2, 6, 1], "cells": [25, 75, 16]}}

PROBLEMS = (
    Problem("tension-1e-4", tension(plate(), tolerance=1e-4), 1e-4,
            "--order 3 --cells 3 5 --radius 0.6", repeats=5),
    Problem("shear-1e-4", SHEAR, 1e-4, "--case edge-shear --order 3 --cells 7 9 --graded 1.3",
            ("KI", SHEAR_K), repeats=5),
    Problem("2d-161", tension(plate(161, 321), method=LINEAR), 4e-3, "--cells 161 321"),
    Problem("2d-321", tension(plate(321, 641), method=LINEAR), 2e-3, "--cells 321 641"),
    Problem("3d", through(BLOCK), 0.04, "--case edge-3d --cells 25 75 16", ("work", THROUGH_WORK)),
    Problem("2d-triangles", tension({"file": "mesh.msh"}, method=LINEAR), 5e-3,
            geometry="plate.geo"),
    Problem("3d-tetrahedra", through({"file": "mesh.msh"}), 0.06, geometry="block.geo"),
    Problem("2d-1015", tension(plate(1015, 2029), method=LINEAR), 1e-3, optional=True),
)
