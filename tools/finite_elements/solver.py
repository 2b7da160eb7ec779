"""Meshes a drawing with Gmsh, and solves its capacitances with GetDP."""
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import gmsh
import numpy as np
from polygons import Drawing
from shapely.geometry import LineString, Point
from shapely.ops import polygonize, unary_union

EPSILON_0 = 8.8541878128e-12
PROBLEM = Path(__file__).with_name("electrostatics.pro")
# Gmsh's physical groups have these numbers. The wires follow the shield.
SHIELD, FIRST_DIELECTRIC = 1, 10


def on_grid(ring: Any) -> LineString:
    """Rounds to a picometre, so that vertices which differ only by rounding become one."""
    return LineString(np.round(np.array(ring.coords), 6))


def faces_of(drawing: Drawing) -> list[tuple[Any, float]]:
    """Cuts the drawing along every outline, and returns the pieces that are not metal, with their permittivities."""
    shapes = drawing.wires + drawing.grounded + drawing.open_foil + [shape for shape, _ in drawing.dielectrics]
    faces = []
    for face in polygonize(unary_union([on_grid(shape.exterior) for shape in shapes])):
        inside = face.representative_point()
        found = [permittivity for shape, permittivity in drawing.dielectrics if shape.contains(inside)]
        if found and not drawing.is_metal(inside):
            faces.append((face, found[-1]))
    return faces


def write_mesh(drawing: Drawing, path: Path) -> list[float]:
    """Returns the permittivity of each group of triangles."""
    geometry = gmsh.model.geo
    points: dict[tuple[float, float], int] = {}
    lines: dict[tuple[int, int], int] = {}
    middles: dict[int, Any] = {}
    uses: dict[int, int] = {}

    def loop(ring: Any) -> Any:
        tags = []
        for a, b in zip(ring.coords[:-1], ring.coords[1:]):
            for point in (a, b):
                if point not in points:
                    points[point] = geometry.addPoint(*point, 0)
            ends = points[a], points[b]
            if ends not in lines:
                lines[ends] = geometry.addLine(*ends)
                lines[ends[::-1]] = -lines[ends]
                middles[lines[ends]] = Point((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
            tags.append(lines[ends])
            uses[abs(lines[ends])] = uses.get(abs(lines[ends]), 0) + 1
        return geometry.addCurveLoop(tags)

    surfaces: dict[float, list[int]] = {}
    for face, permittivity in faces_of(drawing):
        loops = [loop(ring) for ring in (face.exterior, *face.interiors)]
        surfaces.setdefault(permittivity, []).append(geometry.addPlaneSurface(loops))
    geometry.synchronize()

    # A line with a dielectric on one side only lies on metal, or else on the far boundary beyond a slot.
    metals: dict[int, list[int]] = {}
    for line in (line for line, count in uses.items() if count == 1):
        on_wire = [SHIELD + 1 + i for i, wire in enumerate(drawing.wires) if wire.distance(middles[line]) < 1e-4]
        if on_wire or not drawing.open_foil or drawing.dielectrics[0][0].exterior.distance(middles[line]) > 1e-4:
            metals.setdefault(on_wire[0] if on_wire else SHIELD, []).append(line)
    for number, members in metals.items():
        gmsh.model.addPhysicalGroup(1, members, number)
    for number, members in enumerate(surfaces.values(), FIRST_DIELECTRIC):
        gmsh.model.addPhysicalGroup(2, members, number)

    # Triangles are small at the wires and at the foil's corners, and grow with the distance from them.
    sizes = [f"0.01 + 0.25 * Sqrt((x - ({c.real:f}))^2 + (y - ({c.imag:f}))^2)" for c in drawing.corners]
    for wire in drawing.wires:
        sizes.append(f"0.05 * Sqrt((x - ({wire.centroid.x:f}))^2 + (y - ({wire.centroid.y:f}))^2)")
    fields = gmsh.model.mesh.field
    tags = [fields.add("MathEval") for _ in sizes]
    for tag, size in zip(tags, sizes):
        fields.setString(tag, "F", size)
    smallest = fields.add("Min")
    fields.setNumbers(smallest, "FieldsList", tags)
    fields.setAsBackgroundMesh(smallest)
    gmsh.model.mesh.generate(2)
    gmsh.write(str(path))
    return list(surfaces)


def solve(folder: Path, wires: int, permittivities: list[float]) -> Any:
    numbers = range(FIRST_DIELECTRIC, FIRST_DIELECTRIC + len(permittivities))
    groups = [f"Dielectrics = Region[{{{numbers[0]}:{numbers[-1]}}}];", f"Shield = Region[{SHIELD}];",
              f"Metals = Region[{{{SHIELD}:{SHIELD + wires}}}];"]
    groups += [f"Wire_{i} = Region[{SHIELD + i}];" for i in range(1, wires + 1)]
    functions = [f"permittivity[Region[{number}]] = {value!r};" for number, value in zip(numbers, permittivities)]
    (folder / "regions.pro").write_text(
        f"wires = {wires};\nGroup {{ {' '.join(groups)} }}\nFunction {{ {' '.join(functions)} }}\n")
    charges = folder / "charges.txt"
    charges.unlink(missing_ok=True)
    subprocess.run(["getdp", PROBLEM.name, "-msh", "cable.msh", "-solve", "Drives", "-v", "1"], cwd=folder, check=True)
    return EPSILON_0 * np.loadtxt(charges, ndmin=2)[:, -1].reshape(wires, wires)


def capacitances(drawing: Drawing) -> tuple[Any, Any]:
    """Returns Maxwell's capacitance matrix per metre, with the dielectrics and in vacuum."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(PROBLEM, folder)
        gmsh.initialize(readConfigFiles=False)
        try:
            for option, value in (("General.Verbosity", 1), ("Mesh.MshFileVersion", 2.2), ("Geometry.AutoCoherence", 0),
                                  ("Mesh.MeshSizeExtendFromBoundary", 0), ("Mesh.Algorithm", 5), ("Mesh.Smoothing", 0),
                                  ("Mesh.LcIntegrationPrecision", 1e-3)):
                gmsh.option.setNumber(option, value)
            permittivities = write_mesh(drawing, folder / "cable.msh")
        finally:
            gmsh.finalize()
        wires = len(drawing.wires)
        return solve(folder, wires, permittivities), solve(folder, wires, [1.0] * len(permittivities))
