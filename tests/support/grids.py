"""Grids on the unit square or cube, moved anywhere and saved as Gmsh files."""
import itertools
import random

CORNERS = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))
# Gmsh's type, the cells of one grid cell, and a turn of a cell's corners.
SHAPES = {
    "tri": (2, ((0, 1, 2), (0, 2, 3)), (1, 2, 0)),
    "quad": (3, ((0, 1, 2, 3),), (1, 2, 3, 0)),
    "tet": (4, tuple((0, a, b, 6) for a, b in zip((1, 2, 3, 7, 4, 5), (2, 3, 7, 4, 5, 1))),
            (1, 2, 0, 3)),
    "hex": (5, (tuple(range(8)),), (1, 2, 3, 0, 5, 6, 7, 4)),
}


def grid_mesh(path, shape, counts, move=list, jitter=0.0, shuffled=False, split=1.0):
    """Writes the file and returns the case's `mesh`.

    `jitter` moves inner nodes by up to that many cells, and `shuffled` numbers nodes, cells and
    corners at random. The cells before x = `split` are the region "near", the others "far".
    """
    rng = random.Random(1)
    dim = len(counts)
    gmsh_type, pieces, turn = SHAPES[shape]
    points = {index: move([(i + (0 < i < n) * rng.uniform(-jitter, jitter)) / n
                           for i, n in zip(index, counts)])
              for index in itertools.product(*(range(n + 1) for n in counts))}
    cells = [(1 + ((index[0] + 0.5) / counts[0] > split),
              [tuple(i + d for i, d in zip(index, CORNERS[corner])) for corner in piece])
             for index in itertools.product(*map(range, counts)) for piece in pieces]
    order = list(points)
    if shuffled:
        rng.shuffle(order)
        rng.shuffle(cells)
        cells = [(region, rng.choice((nodes, [nodes[i] for i in turn]))) for region, nodes in cells]
    number = {index: i + 1 for i, index in enumerate(order)}

    def section(name, rows):
        return [f"${name}", str(len(rows)), *(" ".join(map(str, row)) for row in rows),
                f"$End{name}"]

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    lines += section("PhysicalNames", [(dim, 1, '"near"'), (dim, 2, '"far"')][:1 + (split < 1)])
    lines += section("Nodes", [(number[index], *points[index], 0)[:4] for index in order])
    lines += section("Elements", [(i + 1, gmsh_type, 2, region, region, *map(number.get, nodes))
                                  for i, (region, nodes) in enumerate(cells)])
    path.write_text("\n".join(lines) + "\n")
    return {"file": str(path)}
