"""Plants test boards, an analyzer's noise and a plant's reels. The boards come from chain matrices of their own."""
import datetime
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from program import ROOT

STUDY = ROOT / "studies/floor.toml"
FIRST_DAY = datetime.date(2026, 9, 1)
ONE = np.eye(2)
# Here the ports are wire 1 and wire 2 at end 1, and then at end 2. A file has them in the order 1, 3, 2, 4.
SWAP = [0, 2, 1, 3]
TO_MODES = np.array([[1, -1, 0, 0], [0, 0, 1, -1], [1, 1, 0, 0], [0, 0, 1, 1]]) / np.sqrt(2)


def _blocks(a, b, c, d):
    a, b, c, d = np.broadcast_arrays(a, b, c, d)
    return np.block([[a, b], [c, d]])


def _scattering(chain):
    a, b, c, d = chain[:, :2, :2], chain[:, :2, 2:] / 50, chain[:, 2:, :2] * 50, chain[:, 2:, 2:]
    return np.linalg.solve(_blocks(ONE, -a - b, ONE, c + d), _blocks(-ONE, a - b, ONE, d - c))


def _chain(s):
    voltage, current = np.eye(4) + s, (np.eye(4) - s) / 50
    return np.hstack([voltage[:, :2], current[:, :2]]) @ np.linalg.inv(np.hstack([voltage[:, 2:], -current[:, 2:]]))


def _line(impedances, exponents, basis=ONE):
    """Each argument has a column for each wire, or for each mode of the basis."""
    def matrix(values):
        return basis @ (values[:, :, None] * basis.T)
    return _blocks(matrix(np.cosh(exponents)), matrix(impedances * np.sinh(exponents)),
                   matrix(np.sinh(exponents) / impedances), matrix(np.cosh(exponents)))


def turned(s):
    return s[:, [2, 3, 0, 1]][:, :, [2, 3, 0, 1]]


def joined(*networks):
    chain = np.eye(4)
    for network in networks:
        chain = chain @ _chain(network)
    return _scattering(chain)


@dataclass
class Board:
    """A connector and a pair of traces. The losses are in decibels at 20 GHz."""
    delay: float = 300e-12
    impedance: float = 47.5
    skew: float = 0.3e-12
    skew_at: float = 0.5        # Its place along the traces.
    capacitance: float = 30e-15
    inductance: float = 40e-12
    metal_loss: float = 0.6
    dielectric_loss: float = 0.7
    is_physical: bool = True    # Loss has its effect on the phase and the impedance, as it has in any real trace.
    coupling: float = 0         # The common mode is so much slower, and has so much more impedance.
    pad: float = 0              # A capacitance at the cable's end.

    def at(self, frequencies):
        s = 2j * np.pi * np.asarray(frequencies)[:, None]
        ratio, both = s / (2 * np.pi * 20e9), np.ones(2)
        delay, impedance = (value * np.array([1, 1 + self.coupling]) for value in (self.delay, self.impedance))
        metal, dielectric = (loss / 8.686 / (2 * np.pi * 20e9 * self.delay)
                             for loss in (self.metal_loss, self.dielectric_loss))
        if self.is_physical:
            series, shunt = 1 + 2 * np.sqrt(2) * metal / np.sqrt(ratio), ratio ** (-4 * dielectric / np.pi)
            exponent, impedance = s * delay * np.sqrt(series * shunt), impedance * np.sqrt(series / shunt)
        else:
            exponent = s * delay + abs(s) * delay * (metal / np.sqrt(abs(ratio)) + dielectric)
        modes = np.array([[1, 1], [-1, 1]]) / np.sqrt(2)

        def shunt_of(capacitance):
            return _blocks(ONE, 0 * ONE, s[:, :, None] * capacitance * ONE, ONE)
        return _scattering(
            shunt_of(self.capacitance) @ _blocks(ONE, s[:, :, None] * self.inductance * ONE, 0 * ONE, ONE)
            @ _line(impedance, exponent * self.skew_at, modes) @ _line(self.impedance * both, s * [self.skew, 0])
            @ _line(impedance, exponent * (1 - self.skew_at), modes) @ shunt_of(self.pad))

    def thru(self, frequencies):
        return joined(self.at(frequencies), turned(self.at(frequencies)))

    def around(self, frequencies, cable):
        return joined(self.at(frequencies), cable, turned(self.at(frequencies)))


def write(name, frequencies, s, noise=0, random=None):
    """`noise` is the RMS of the complex error."""
    s = s[:, SWAP][:, :, SWAP]
    if noise:
        s = s + random.normal(0, noise / np.sqrt(2), (*s.shape, 2)) @ [1, 1j]
    rows = np.column_stack([frequencies, np.ascontiguousarray(s).reshape(len(s), -1).view(float)])
    np.savetxt(name, rows, "%.11g" + "\n".join([" %.7f" * 8] * 4), header="Hz S RI R 50")


def read(name):
    """Returns the frequencies and the mixed-mode matrices of a file as twinyield writes it."""
    lines = [line for line in Path(name).read_text().splitlines() if line[0] not in "!#"]
    rows = np.array(" ".join(lines).split(), float).reshape(-1, 33)
    s = np.ascontiguousarray(rows[:, 1:]).view(complex).reshape(-1, 4, 4)
    return rows[:, 0], TO_MODES @ s[:, SWAP][:, :, SWAP] @ TO_MODES.T


def plant(study, count, seed=1, change=lambda reel, inputs: None, board=Board(), days=20, noise=3e-4):
    """Writes thru.s4p, reels.csv and the reels of two lines, cut to 12 mm either way. Returns what is true of each reel.

    `study` is a twinyield.Study of floor.toml. `change` may alter the inputs of a reel, which is a dict of the sheet's row.
    """
    random = np.random.default_rng(seed)
    spreads = {"diameter": 2e-6 / 3.99, "insulation_diameter": 8e-6 / 3.99, "permittivity": 0.002, "offset_x": 8e-6 / 3.99,
               "offset_y": 8e-6 / 3.99}
    reels = []
    for k in range(count):
        inputs = {f"wire{wire}.{name}": study.nominal.get(f"wire{wire}.{name}", 0) + random.normal(0, spread)
                  for name, spread in spreads.items() for wire in (1, 2)}
        inputs["cable.length"] = 1 + random.uniform(-0.012, 0.012)
        reel = {"file": f"reel{k:03}.s4p", "date": FIRST_DAY + datetime.timedelta(k * days // count), "line": 1 + k % 2,
                "lot": "ABC"[k // 2 % 3], "inputs": inputs}
        change(reel, inputs)
        reels.append(reel)
    solved = study.evaluate({key: [reel["inputs"][key] for reel in reels] for key in reels[0]["inputs"]}, s_parameters=True)
    frequencies = study.frequency
    half = board.at(frequencies)
    write("thru.s4p", frequencies, joined(half, turned(half)), noise, random)
    for k, reel in enumerate(reels):
        reel["passes"] = bool(solved.passes[k])
        write(reel["file"], frequencies, joined(half, TO_MODES.T @ solved.s[k] @ TO_MODES, turned(half)), noise, random)
    Path("reels.csv").write_text("file,length (m),date,line,lot\n" + "".join(
        f"{reel['file']},{reel['inputs']['cable.length']:.3f},{reel['date']},{reel['line']},{reel['lot']}\n"
        for reel in reels))
    return reels
