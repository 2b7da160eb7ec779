"""numpy_study.py SAMPLES: the study of speed-conformal.toml, as an engineer would write it in NumPy.

It is the yardstick of tools/bench, so it is written to be fast: element-wise 2x2 algebra on blocks that fit the
cache, and tabulated Bessel functions. It prints the yield and the statistics as JSON.
"""
import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ive, kve

Array = NDArray[Any]
Matrix = tuple[Array, Array, Array, Array]

MU0 = 4e-7 * np.pi
EPS0 = 1 / (MU0 * 299792458.0**2)
LENGTH, PITCH, PORT = 1.0, 1.56e-3, 50.0
PERMITTIVITY, LOSS_TANGENT = 2.0, 5e-4
CORE, SHIELD, FOIL = 0.2675e-3, 1.56e-3, 9e-6
COPPER, TIN, ALUMINIUM = 5.8e7, 9.17e6, 3.5e7
TIN_RANGE = (0.5e-6, 5e-6)
OMEGA = 2 * np.pi * np.linspace(50e6, 20e9, 400)
BLOCK = 16
TABLE_ROWS = 256


def across_layer(slope: Array, sigma: float, start: float, stop: Any) -> Array:
    """Carries the slope r A'/A through a layer of metal."""
    gamma = np.sqrt(1j * OMEGA * MU0 * sigma)
    a, b = gamma * start, gamma * stop
    p = (a * kve(1, a) + slope * kve(0, a)) * np.exp(b.real - a)
    q = (a * ive(1, a) - slope * ive(0, a)) * np.exp(a.real - b)
    result: Array = b * (p * ive(1, b) - q * kve(1, b)) / (p * ive(0, b) + q * kve(0, b))
    return result


def conductor_impedances() -> tuple[Array, Array]:
    x = np.sqrt(1j * OMEGA * MU0 * COPPER) * CORE
    tin = np.linspace(*TIN_RANGE, TABLE_ROWS)[:, None]
    wire = across_layer(x * ive(1, x) / ive(0, x), TIN, CORE, CORE + tin)
    tube = across_layer(0 * x, ALUMINIUM, SHIELD + FOIL, SHIELD)
    return 1j * OMEGA * MU0 / (2 * np.pi * wire), -1j * OMEGA * MU0 / (2 * np.pi * tube)


def times(a: Matrix, b: Matrix) -> Matrix:
    return (a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3],
            a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3])


def inverse(a: Matrix) -> Matrix:
    scale = 1 / (a[0] * a[3] - a[1] * a[2])
    return a[3] * scale, -a[1] * scale, -a[2] * scale, a[0] * scale


def plus(number: float, a: Matrix) -> Matrix:
    return number + a[0], a[1], a[2], number + a[3]


def minus(number: float, a: Matrix) -> Matrix:
    return number - a[0], -a[1], -a[2], number - a[3]


def draw(rng: np.random.Generator, count: int) -> tuple[Array, Array, Array]:
    """The tin by wire, the offsets by axis and wire, and the slot's width."""
    return rng.uniform(*TIN_RANGE, (2, count, 1)), rng.normal(0, 12e-6, (2, 2, count, 1)), rng.uniform(0, 100e-6, (count, 1))


def cross_sections(tin: Array, offsets: Array, slot: Array, table: Array, tube: Array) -> tuple[Matrix, Matrix]:
    c = np.array([1, -1])[:, None, None] * PITCH / 2 + offsets[0] + 1j * offsets[1]
    r, c2 = CORE + tin, abs(c)**2
    b = SHIELD**2 + c2 - r**2
    rho = np.sqrt(b**2 - 4 * c2 * SHIELD**2)
    a = 2 * c * SHIELD / (b + rho)
    own = MU0 / (2 * np.pi) * np.arccosh((SHIELD**2 + r**2 - c2) / (2 * SHIELD * r))
    mutual = MU0 / (2 * np.pi) * np.log(abs(1 - a[0] * a[1].conj()) / abs(a[0] - a[1]))
    k = [MU0 * EPS0 * PERMITTIVITY * x for x in inverse((own[0], mutual, mutual, own[1]))]
    u = np.sqrt(MU0 / np.pi) * slot / (8 * SHIELD) * (1 - abs(a)**2) / abs(1 - a)**2
    v = k[0] * u[0] + k[1] * u[1], k[2] * u[0] + k[3] * u[1]

    place = (tin[..., 0] - TIN_RANGE[0]) / np.ptp(TIN_RANGE) * (TABLE_ROWS - 1)
    row = place.astype(int)
    below = table[row]
    wire = (below + (place - row)[..., None] * (table[row + 1] - below)) * ((SHIELD**2 - r**2 - c2) / rho)

    def series(i: int, j: int, inductance: Array) -> Array:
        overlap = a[i] * a[j].conj()
        z: Array = 1j * OMEGA * (inductance + u[i] * u[j]) + tube * ((1 + overlap) / (1 - overlap)).real
        return z

    def shunt(i: int, j: int) -> Array:
        y: Array = OMEGA * (LOSS_TANGENT + 1j) * (k[2 * i + j] - v[i] * v[j] / (MU0 * EPS0 * (PERMITTIVITY + 1) / 2))
        return y

    z12, y12 = series(0, 1, mutual), shunt(0, 1)
    return ((series(0, 0, own[0]) + wire[0], z12, z12, series(1, 1, own[1]) + wire[1]),
            (shunt(0, 0), y12, y12, shunt(1, 1)))


def losses(z: Matrix, y: Matrix) -> dict[str, Array]:
    x = times(z, y)
    h, n = (x[0] + x[3]) / 2, (x[0] - x[3]) / 2
    q = np.sqrt(n * n + x[1] * x[2])
    gamma = 1j * np.sqrt(-h - q), 1j * np.sqrt(q - h)
    half_over_q = 0.5 / q

    def function(first: Array, second: Array) -> Matrix:
        mean, slope = (first + second) / 2, (first - second) * half_over_q
        split = slope * n
        return mean + split, slope * x[1], slope * x[2], mean - split

    p = function(np.exp(-LENGTH * gamma[0]), np.exp(-LENGTH * gamma[1]))
    zc = times(function(1 / gamma[0], 1 / gamma[1]), z)
    rho = times(plus(-PORT, zc), inverse(plus(PORT, zc)))
    echo = times(rho, p)
    inside = times(inverse(minus(1, times(echo, echo))), plus(1, rho))
    leaving = times(minus(1, rho), p)
    far, returned = times(leaving, inside), times(leaving, times(echo, inside))
    waves = {"lcl": rho[0] - rho[3] - returned[0] + returned[3], "lctl": far[0] - far[3],
             "il": far[0] + far[3] - far[1] - far[2]}
    return {name: -10 * np.log10((s.real**2 + s.imag**2) / 4) for name, s in waves.items()}


def main(samples: int) -> None:
    rng = np.random.default_rng(1)
    table, tube = conductor_impedances()
    curves = {name: np.empty((samples, OMEGA.size), np.float32) for name in ("lcl", "lctl", "il")}
    for first in range(0, samples, BLOCK):
        count = min(BLOCK, samples - first)
        for name, values in losses(*cross_sections(*draw(rng, count), table, tube)).items():
            curves[name][first:first + count] = values
    passed = (curves["lcl"].min(axis=1) >= 38) & (curves["lctl"].min(axis=1) >= 26)
    statistics = {name: {"mean": values.mean(axis=0, dtype=float).tolist(), "std": values.std(axis=0).tolist(),
                         "quantiles": np.quantile(values, [0.01, 0.5, 0.95], axis=0).tolist()}
                  for name, values in curves.items()}
    json.dump({"yield": passed.mean(), **statistics}, sys.stdout)


if __name__ == "__main__":
    main(int(sys.argv[1]))
