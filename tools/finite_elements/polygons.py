"""Draws a cable as polygons, from a study's numbers and the definitions in docs/study-file.md.

Nothing here is shared with twinyield's own geometry. Lengths are in micrometres, which suits the mesher's tolerances.
"""
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from shapely.affinity import translate
from shapely.geometry import LineString, Point, Polygon
from shapely.ops import unary_union

# A circle of this many sides is too small by 6e-6 of its radius, on average.
SIDES = 720
MICROMETRE = 1e-6
# The space beyond a slot is cut off at this many times the shield's size.
FAR = 6


@dataclass
class Drawing:
    wires: list[Polygon] = field(default_factory=list)
    grounded: list[Polygon] = field(default_factory=list)
    # Each is a region and its permittivity. A later one covers an earlier one, and metal covers all.
    dielectrics: list[tuple[Polygon, float]] = field(default_factory=list)
    # The field is singular at these corners of the foil, so the mesh is refined there.
    corners: list[complex] = field(default_factory=list)
    # These are the foil's inner face, its outer face and its slot.
    # With no slot, the first dielectric's outline is the shield.
    open_foil: list[Polygon] = field(default_factory=list)

    def is_metal(self, point: Point) -> bool:
        in_foil = [shape.contains(point) for shape in self.open_foil] == [False, True, False]
        return in_foil or any(metal.contains(point) for metal in self.wires + self.grounded)


class Table:
    """Holds one table of a study: its numbers in SI units, and its words."""

    def __init__(self, name: str, inputs: dict[str, float], study: dict[str, Any]):
        self.numbers = {key.split(".")[1]: value for key, value in inputs.items() if key.startswith(name + ".")}
        self.words: dict[str, Any] = study.get(name, {})

    def number(self, key: str, default: float = 0) -> float:
        return self.numbers.get(key, default)

    def length(self, key: str) -> float:
        return self.number(key) / MICROMETRE

    def offset(self) -> complex:
        polar = self.length("offset") * np.exp(1j * self.number("offset_angle"))
        return complex(self.length("offset_x") + 1j * self.length("offset_y") + polar)

    def metal_radius(self) -> float:
        return self.length("diameter") / 2 + self.length("plating_thickness")

    def foam(self) -> float:
        """Returns Maxwell Garnett's permittivity of the foamed polymer."""
        solid, gas = self.number("permittivity", 1), self.number("foaming")
        return solid * (2 * solid + 1 - 2 * gas * (solid - 1)) / (2 * solid + 1 + gas * (solid - 1))


def polygon(points: Any) -> Polygon:
    return Polygon([(point.real, point.imag) for point in points])


def vertices(shape: Polygon) -> Any:
    """Returns them as complex numbers, anticlockwise."""
    points = np.array(shape.exterior.coords)[:-1] @ [1, 1j]
    return points if shape.exterior.is_ccw else points[::-1]


def ellipse(centre: complex, along: float, across: float, angle: float = 0) -> Polygon:
    turn = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)
    return polygon(centre + np.exp(1j * angle) * (along * np.cos(turn) + 1j * across * np.sin(turn)))


def disc(centre: complex, radius: float) -> Polygon:
    return ellipse(centre, radius, radius)


def grown(shape: Polygon, distance: float) -> Polygon:
    return shape.buffer(distance, SIDES // 4) if distance else shape


def insulation(wire: Table, centre: complex) -> Polygon:
    """Returns the bare conductor's outline for a wire that has no insulation."""
    if "insulation_diameter" not in wire.numbers:
        return disc(centre + wire.offset(), wire.metal_radius())
    oval = (wire.length("ovality") * np.exp(2j * wire.number("ovality_angle"))
            + wire.length("ovality_x") + 1j * wire.length("ovality_diagonal"))
    radius = wire.length("insulation_diameter") / 2
    return ellipse(centre, radius + abs(oval) / 4, radius - abs(oval) / 4, float(np.angle(oval)) / 2)


def centres_of(cable: Table, wires: list[Table]) -> list[complex]:
    if len(wires) == 1:
        return [0]
    if "pitch" in cable.numbers:
        return [cable.length("pitch") / 2, -cable.length("pitch") / 2]
    first, second = (insulation(wire, 0) for wire in wires)
    diameters = [wire.length("insulation_diameter") for wire in wires]
    low, high = 0.0, sum(diameters)
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if translate(first, middle).intersects(second) else (low, middle)
    # They overlap by a nanometre, as a mesher cannot resolve a contact in a single point.
    pitch = low - 1e-3
    return [pitch * diameters[0] / sum(diameters), -pitch * diameters[1] / sum(diameters)]


def extrusion_of(table: Table) -> Polygon:
    half_width, half_height, centre = table.length("width") / 2, table.length("height") / 2, table.offset()
    if table.words["shape"] == "ellipse":
        return ellipse(centre, half_width, half_height)
    radius = min(half_width, half_height)
    to_end = complex(half_width - radius, half_height - radius)
    return unary_union([disc(centre + to_end, radius), disc(centre - to_end, radius)]).convex_hull


def crossing(shape: Polygon, angle: float, through: complex = 0) -> complex:
    """Returns the point where a ray leaves the shape."""
    end = through + shape.length * np.exp(1j * angle)
    found = LineString([(through.real, through.imag), (end.real, end.imag)]).intersection(shape.exterior)
    return complex(found.centroid.x, found.centroid.y)


def drains_of(drain: Table, core: Polygon, insulations: list[Polygon], axis: complex) -> list[Polygon]:
    """A drain's centre lies on the outline of the core grown by the drain's radius."""
    position, radius = drain.words.get("position", "none"), drain.metal_radius()
    if position == "none" or drain.words.get("outside"):
        return []
    # It presses in by a nanometre, for the same reason as the insulations do.
    reach = radius - 1e-3
    if position == "sides":
        return [disc(crossing(grown(core, reach), angle, axis), radius) for angle in (0, np.pi)]
    first, second = (grown(part, reach).exterior for part in insulations)
    valleys = sorted((complex(point.x, point.y) for point in first.intersection(second).geoms), key=np.imag)
    return [disc(valleys[-1 if position == "top" else 0], radius)]


def walk(face: Polygon, angle: float, distances: Any) -> tuple[Any, Any]:
    """Returns the points and the outward normals at distances anticlockwise along a face, from an angle."""
    points = vertices(face)
    sides = np.roll(points, -1) - points
    travelled = np.concatenate([[0], np.cumsum(abs(sides))])
    start = crossing(face, angle)
    origin = LineString([(p.real, p.imag) for p in [*points, points[0]]]).project(Point(start.real, start.imag))
    places = (origin + distances) % travelled[-1]
    # The normal turns evenly over the last micrometres of each side, so that a long flat side keeps its own.
    inset = np.minimum(abs(sides), face.length / SIDES) / 2
    knots = np.ravel([travelled[:-1] + inset * 0.999, travelled[1:] - inset * 0.999], order="F")
    normals = np.interp(places, knots, np.repeat(-1j * sides / abs(sides), 2), period=travelled[-1])
    return np.interp(places, travelled, [*points, points[0]]), normals / abs(normals)


def add_seam(drawing: Drawing, shield: Table, face: Polygon, fill: float) -> None:
    step, void = shield.length("overlap_step"), shield.length("overlap_void")
    share = np.linspace(0, 1, 101)
    sign = -1 if shield.words.get("overlap_direction") == "clockwise" else 1
    points, normals = walk(face, shield.number("overlap_angle"), sign * void * share)
    # The void reaches a micrometre into the face, so that their union has no hairline between them.
    lap = polygon([*(points + normals * step * (1 - share)**2), *(points - normals)[::-1]])
    drawing.dielectrics.insert(0, (Polygon(face.union(lap).exterior), fill))
    drawing.corners.append(points[0])


def add_slot(drawing: Drawing, shield: Table, face: Polygon) -> None:
    width, thickness = shield.length("slot_width"), shield.length("thickness")
    points, normals = walk(face, shield.number("slot_angle"), np.linspace(-width / 2, width / 2, 21))
    slot = polygon([*(points - normals), *(points + normals * (thickness + 1))[::-1]])
    drawing.open_foil = [face, grown(face, thickness), slot]
    radius = FAR * abs(vertices(face)).max()
    drawing.dielectrics.insert(0, (polygon(radius * np.exp(2j * np.pi * np.arange(24) / 24)), 1))
    drawing.corners += [points[end] + normals[end] * depth for end in (0, -1) for depth in (0, thickness)]


def draw(inputs: dict[str, float], study: dict[str, Any]) -> Drawing:
    cable, shield, drain, extrusion = (Table(name, inputs, study) for name in ("cable", "shield", "drain", "extrusion"))
    wires = [Table(name, inputs, study) for name in ("wire1", "wire2") if f"{name}.diameter" in inputs]
    drawing = Drawing()
    outlines = []
    if extrusion.numbers:
        drawing.dielectrics.append((extrusion_of(extrusion), extrusion.foam()))
    for wire, centre in zip(wires, centres_of(cable, wires)):
        outlines.append(insulation(wire, centre))
        drawing.wires.append(disc(centre + wire.offset(), wire.metal_radius()))
        solid = wire.number("permittivity", 1)
        if "insulation_diameter" in wire.numbers:
            drawing.dielectrics += [
                (outlines[-1], wire.number("outer_skin_permittivity", solid)),
                (grown(outlines[-1], -wire.length("outer_skin_thickness")), wire.foam()),
                (disc(centre + wire.offset(), wire.metal_radius() + wire.length("inner_skin_thickness")),
                 wire.number("inner_skin_permittivity", solid))]

    core = drawing.dielectrics[0][0] if extrusion.numbers else unary_union(outlines).convex_hull
    drawing.grounded = drains_of(drain, core, outlines, extrusion.offset())
    liner, fill = shield.length("liner_thickness"), cable.number("fill_permittivity", 1)
    if shield.words["shape"] == "wrapped":
        inside = unary_union([core, *drawing.grounded]).convex_hull
        face = grown(inside, liner)
    else:
        radius = shield.length("diameter") / 2 or abs(vertices(core)).max() + liner
        inside, face = disc(0, radius - liner), disc(0, radius)
    drawing.dielectrics[:0] = [(face, shield.number("liner_permittivity", 1)), (inside, fill)]
    if shield.length("overlap_step"):
        add_seam(drawing, shield, face, fill)
    if shield.length("slot_width"):
        add_slot(drawing, shield, face)
    return drawing
