"""Seeded random cracks under an exact field, placed awkwardly on purpose.

Each generator returns a Placement: the case, and the K that every reported point must have.
"""
import math
import random
from dataclasses import dataclass

METHODS = (
    {"integration": "gauss"},
    {"integration": "constant"},
    {"integration": "linear"},
    {"order": 2},
    {"order": 3},
)


@dataclass
class Placement:
    case: dict
    k: tuple


def add(*vectors):
    return [sum(parts) for parts in zip(*vectors)]


def times(factor, vector):
    return [factor * part for part in vector]


def cross(a, b):
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def unit(vector):
    return times(1 / math.hypot(*vector), vector)


def beside(rng):
    """Nothing, or a signed 1e-15 to 1e-2."""
    return rng.choice((0, 0, -1, 1)) * 10 ** rng.uniform(-15, -2)


class Grid:
    """A box of random size, place and proportions."""

    def __init__(self, rng, dim, least, most):
        scale = 10 ** rng.uniform(-6, 6)
        self.cells = [rng.randint(least, most) for _ in range(dim)]
        self.steps = [scale * rng.choice((1, rng.uniform(0.75, 1.3))) for _ in range(dim)]
        self.low = [scale * rng.choice((0, rng.uniform(-100, 100))) for _ in range(dim)]
        self.high = self.point(self.cells)
        self.diagonal = math.dist(self.low, self.high)
        shapes = ("quad", "tri") if dim == 2 else ("hex", "tet")
        self.box = {"min": self.low, "max": self.high, "cells": self.cells,
                    "shape": rng.choice(shapes)}

    def point(self, index):
        return [low + i * step for low, i, step in zip(self.low, index, self.steps)]

    def awkward_point(self, rng, spread):
        """Near the middle: each coordinate anywhere, on a grid line, or just beside one."""
        def coordinate(cells):
            line = cells // 2 + rng.randint(-spread, spread)
            return line + rng.choice((rng.uniform(-0.5, 0.5), 0.5, beside(rng), beside(rng)))
        return self.point([coordinate(cells) for cells in self.cells])

    def awkward_direction(self, rng):
        """Anywhere, or along grid lines or diagonals, or just beside those."""
        if rng.random() < 0.3:
            return unit([rng.gauss(0, 1) for _ in self.cells])
        index = [0]
        while not any(index):
            index = [rng.choice((-1, 0, 0, 1, 1, 2)) for _ in self.cells]
        return unit([(i + beside(rng) / 10) * step for i, step in zip(index, self.steps)])

    def exit_point(self, start, heading):
        reach = min(((high if d > 0 else low) - x) / d
                    for x, d, low, high in zip(start, heading, self.low, self.high) if d)
        return add(start, times(reach, heading))


def _case(rng, grid, crack, exact):
    dim = len(grid.cells)
    return {
        "model": "solid" if dim == 3 else rng.choice(("plane_strain", "plane_stress")),
        "mesh": {"box": grid.box},
        "material": {"E": 10 ** rng.uniform(-3, 12), "nu": rng.uniform(0, 0.35)},
        "cracks": [crack],
        "exact": exact,
        "boundary": [{"on": "all", rng.choice(("displacement", "traction")): "exact"}],
        "output": {"report": False},
    }


def _edge_crack(rng, grid, spread):
    tip = grid.awkward_point(rng, spread)
    if rng.random() < 0.15:
        mouth = [rng.choice(ends) for ends in zip(grid.low, grid.high)]
        ahead = unit(add(tip, times(-1, mouth)))
    else:
        ahead = grid.awkward_direction(rng)
        mouth = rng.choice((grid.exit_point(tip, times(-1, ahead)),
                            add(tip, times(-grid.diagonal, ahead))))
    phase = rng.uniform(-1.5, 1.5)
    k = (math.cos(phase), math.sin(phase))
    exact = {"field": "williams", "tip": tip, "KI": k[0], "KII": k[1],
             "angle": math.degrees(math.atan2(ahead[1], ahead[0]))}
    points = rng.choice(([mouth, tip], [tip, mouth]))
    return Placement(_case(rng, grid, {"points": points}, exact), k)


def _centre_crack(rng, grid, half_length):
    along = grid.awkward_direction(rng)
    tip = grid.awkward_point(rng, 1)
    shift = [round(half_length * d / step) * step for d, step in zip(along, grid.steps)]
    tip = add(tip, shift)
    centre = add(tip, times(-half_length, along))
    exact = {"field": "westergaard", "center": centre, "a": half_length, "stress": 3,
             "angle": math.degrees(math.atan2(along[1], along[0]))}
    crack = {"points": [add(tip, times(-2 * half_length, along)), tip]}
    return Placement(_case(rng, grid, crack, exact), (3 * math.sqrt(math.pi * half_length), 0))


def plane_by_method(seed):
    rng = random.Random(seed)
    method = dict(METHODS[seed % len(METHODS)])
    grid = Grid(rng, 2, *((22, 26) if "order" in method else (34, 44)))
    if rng.random() < 0.7:
        placement = _edge_crack(rng, grid, 2)
    else:
        placement = _centre_crack(rng, grid, 0.2 * min(grid.cells) * min(grid.steps))
    if "order" in method:
        method["tip_radius"] = 2.5 * max(grid.steps)
    placement.case["method"] = method
    return placement


def nearly_straight(seed):
    """A polyline along a grid line or diagonal. Its vertices are at or beside nodes, and up to
    1e-6 cells off the line, which is too little to change K."""
    rng = random.Random(seed)
    grid = Grid(rng, 2, 14, 14)
    slope = rng.choice((0, 0, 1))
    indices = [0] + [i + beside(rng) for i in (2, 4, 5, 6, rng.choice((7, 7.4)))]
    points = [grid.point([i, 7 + slope * (i - 7) + beside(rng) / 1e4]) for i in indices]
    angle = math.atan2(slope * grid.steps[1], grid.steps[0])
    exact = {"field": "williams", "tip": points[-1], "KI": 1, "KII": 0.5,
             "angle": math.degrees(angle)}
    case = _case(rng, grid, {"points": rng.choice((points, points[::-1]))}, exact)
    case["boundary"] = [{"on": "all", "traction": "exact"}]
    case["method"] = dict(METHODS[seed % len(METHODS)])
    return Placement(case, (1, 0.5))


def plane_by_tolerance(seed):
    rng = random.Random(seed)
    grid = Grid(rng, 2, 12, 40)
    if rng.random() < 0.5:
        placement = _edge_crack(rng, grid, 4)
    else:
        width = min(grid.cells) * min(grid.steps)
        placement = _centre_crack(rng, grid, 0.25 * width * 10 ** rng.uniform(-2, 0))
    grid.box["cells"] = [rng.randint(1, 6), rng.randint(1, 6)]
    if rng.random() < 0.7:
        del grid.box["cells"]
    placement.case["tolerance"] = 10.0 ** -rng.randint(2, 5)
    return placement


def solid_by_method(seed):
    """A half-plane through a box. Its front may leave the box at any angle."""
    rng = random.Random(seed)
    method = dict(METHODS[seed % 4])
    grid = Grid(rng, 3, *((6, 7) if "order" in method else (9, 10)))
    tip = grid.awkward_point(rng, 0)
    along = grid.awkward_direction(rng)
    normal = [0, 0, 0]
    while math.hypot(*normal) < 0.3:
        normal = cross(along, grid.awkward_direction(rng))
    normal = unit(normal)
    ahead = cross(normal, along)
    corners = [add(tip, times(a * grid.diagonal, ahead), times(b * grid.diagonal, along))
               for a, b in ((0, 1), (0, -1), (-1, -1), (-1, 1))]
    k = unit([rng.uniform(0.2, 1), rng.uniform(-1, 1), rng.uniform(-1, 1)])
    exact = {"field": "williams", "tip": tip, "ahead": ahead, "normal": normal,
             "KI": k[0], "KII": k[1], "KIII": k[2]}
    case = _case(rng, grid, {"polygon": corners, "front_points": 5}, exact)
    case["method"] = method
    return Placement(case, tuple(k))


def errors(placement, rows):
    """The relative error in K of each row; a front's two ends are left out."""
    rows = rows[1:-1] if len(placement.k) == 3 else rows
    names = ("KI", "KII", "KIII")[:len(placement.k)]
    return [math.dist([row[name] for name in names], placement.k) / math.hypot(*placement.k)
            for row in rows]
