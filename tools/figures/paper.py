"""paper.py PROGRAM FOLDER: the counterparts of the figures of Gassab et al. 2022, all computed by twinyield."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[Any]
STUDIES = Path(__file__).resolve().parents[2] / "studies/paper"
POSITIONS = {"centred": "0 mm", "at 1/2 of the radius": "0.78 mm", "at 2/3 of the radius": "1.04 mm"}
STYLES = {"series": "-", "conformal": "--"}
WEAK = "model.line=weak"
ROWS = {"Sdd11": 0, "Sdd21": 1, "Scc11": 2, "Scc21": 3, "Scd11": 2, "Scd21": 3, "S11": 0, "S21": 1}


class Paper:
    def __init__(self, program: str, folder: Path) -> None:
        self.program, self.folder = program, folder

    def call(self, command: str, study: str, settings: tuple[str, ...], *options: str) -> Any:
        words = [word for setting in settings for word in ("--set", setting)]
        return json.loads(subprocess.check_output(
            [self.program, command, str(STUDIES / f"{study}.toml"), "--json", "--quiet", *words, *options]))

    def currents(self, frequency: str, *settings: str) -> tuple[Array, Array]:
        """The table of the density, and that of the impedances."""
        with tempfile.TemporaryDirectory() as scratch:
            self.call("currents", "coax", settings, "--frequency", frequency, "-o", f"{scratch}/j")
            density, impedances = (
                np.genfromtxt(f"{scratch}/{name}.csv", delimiter=",", skip_header=1, dtype=None, encoding="utf-8",
                              names=names)
                for name, names in (("j", "model,part,x,y,depth,area,sigma,re,im,j"), ("j-impedance", "model,part,f,r,l")))
        return density, impedances

    def plot_s(self, axes: Any, name: str, label: str, study: str, *settings: str, style: str = "-") -> None:
        solved = self.call("solve", study, settings)
        s = np.hypot(solved["S_re"], solved["S_im"])[:, ROWS[name], 2 if name.startswith("Scc") else 0]
        axes.plot(np.array(solved["frequency"]) / 1e9, 20 * np.log10(s), style, label=label, linewidth=1.1)
        axes.set(xlabel="frequency in GHz", ylabel=f"|{name}| in dB")
        peaks = [line.get_ydata().max() for line in axes.lines]
        if name.endswith("11") or name.startswith("Scd"):
            axes.set_ylim(min(peaks) - 40, max(peaks) + 5)

    def save(self, figure: Any, number: int, title: str) -> None:
        figure.suptitle(f"After Fig. {number}: {title}")
        for axes in figure.axes:
            if axes.get_legend_handles_labels()[0]:
                axes.legend(fontsize=8)
                axes.grid(alpha=0.3)
        figure.savefig(self.folder / f"fig{number:02}.png", dpi=80)


def grid(rows: int, columns: int) -> tuple[Any, Any]:
    figure = Figure(figsize=(11, 0.5 + 3.4 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns)


def rows_of(table: Array, model: str, part: str) -> Array:
    chosen: Array = table[(table["model"] == model) & (table["part"] == part)]
    return chosen


def rings_of(table: Array, model: str, part: str) -> Array:
    """By angle and depth."""
    cells = rows_of(table, model, part)
    return cells.reshape(-1, len(np.unique(cells["depth"])))


def figure_4(paper: Paper) -> None:
    figure, panels = grid(1, 3)
    scale = matplotlib.colors.LogNorm(0.1, 100, clip=True)
    for axes, (name, offset) in zip(panels, POSITIONS.items()):
        density, _ = paper.currents("1 MHz", f"wire.offset_x={offset}", "frequency.points=2")
        for part in ("wire1", "shield"):
            rings = rings_of(density, "series", part)
            rings = np.vstack([rings, rings[:1]])
            mesh = axes.pcolormesh(rings["x"] * 1e3, rings["y"] * 1e3, rings["j"] / 1e6, norm=scale, shading="gouraud")
        axes.set(aspect="equal", title=name, xlabel="x in mm")
    figure.colorbar(mesh, ax=panels, label="|J| in A/mm²")
    paper.save(figure, 4, "current density for 1 A at 1 MHz, by the exact series")


def figure_5(paper: Paper) -> None:
    figure, panels = grid(1, 2)
    for colour, frequency in enumerate(("1 MHz", "10 MHz", "1 GHz", "10 GHz")):
        density, _ = paper.currents(frequency, "frequency.points=2")
        for axes, part in zip(panels, ("wire1", "shield")):
            for model, style in STYLES.items():
                ray = rings_of(density, model, part)[0]
                axes.loglog(ray["depth"] * 1e6, ray["j"] / 1e6, f"C{colour}{style}", label=f"{frequency}, {model}")
            axes.set(title=part, xlabel="depth in µm", ylabel="|J| in A/mm²", xlim=(0.1, 300), ylim=(1e-2, 2e3))
    paper.save(figure, 5, "across the tinned wire and the shield, where they are nearest")


def figure_6(paper: Paper) -> None:
    figure, panels = grid(1, 2)
    density, _ = paper.currents("10 MHz", "frequency.points=2")
    for axes, part, depth, radius in zip(panels, ("wire1", "shield"), (12.5e-6, 65e-6), (0.26, 1.625)):
        for model, style in STYLES.items():
            around = [np.exp(np.interp(depth, ray["depth"], np.log(ray["j"]))) / 1e6
                      for ray in rings_of(density, model, part)]
            axes.plot(np.linspace(0, 360, len(around), endpoint=False), around, style, label=model)
        axes.set(title=f"{part}, at a radius of {radius} mm", xlabel="angle in degrees", ylabel="|J| in A/mm²")
    paper.save(figure, 6, "around the wire and the shield at 10 MHz")


def figure_7(paper: Paper) -> None:
    figure, panels = grid(2, 2)
    for colour, (name, offset) in enumerate(POSITIONS.items()):
        _, tinned = paper.currents("1 MHz", f"wire.offset_x={offset}")
        _, bare = paper.currents("1 MHz", f"wire.offset_x={offset}", "wire.plating_thickness=0")
        for row, (column, scale, unit) in zip(panels, (("r", 1, "R in Ω/m"), ("l", 1e9, "internal L in nH/m"))):
            for axes, part in zip(row, ("wire1", "shield")):
                curves = [(tinned, "series", "-", name), (tinned, "conformal", "--", "closed forms")]
                for table, model, style, label in curves + [(bare, "series", ":", "without tin")] * (part == "wire1"):
                    rows = rows_of(table, model, part)
                    axes.loglog(rows["f"], rows[column] * scale, f"C{colour}{style}",
                                label=label if style == "-" or colour == 2 else None)
                axes.set(title=part, xlabel="frequency in Hz", ylabel=unit)
    paper.save(figure, 7, "AC resistance and internal inductance, by the exact series")


def figure_8(paper: Paper) -> None:
    figure, panels = grid(1, 2)
    thin = ("wire.plating_thickness=0", "shield.thickness=9 um", "frequency.spacing=linear", "frequency.points=1000")
    for axes, name in zip(panels, ("S11", "S21")):
        for position, offset in POSITIONS.items():
            paper.plot_s(axes, name, position, "coax", f"wire.offset_x={offset}", *thin)
    paper.save(figure, 8, "0.2 m of coax with its wire off centre")


def modes(paper: Paper, number: int, title: str, curves: dict[str, tuple[str, ...]]) -> None:
    figure, panels = grid(2, 2)
    for axes, name in zip(panels.flat, ("Sdd11", "Sdd21", "Scc11", "Scc21")):
        for label, study in curves.items():
            paper.plot_s(axes, name, label, *study)
    paper.save(figure, number, title)


def conversion(paper: Paper, number: int, title: str, studies: dict[str, str]) -> None:
    figure, panels = grid(2, 2)
    for row, (cable, study) in zip(panels, studies.items()):
        for axes, name in zip(row, ("Scd11", "Scd21")):
            paper.plot_s(axes, name, "exact line", study)
            paper.plot_s(axes, name, "weak imbalance", study, WEAK, style="--")
            axes.set_title(cable)
    paper.save(figure, number, title)


def main(program: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    paper = Paper(program, folder)
    for draw in (figure_4, figure_5, figure_6, figure_7, figure_8):
        draw(paper)
    modes(paper, 12, "bare wires in a round shield",
          {"field solver": ("round-air",), "closed forms": ("round-air", "model.cross_section=conformal")})
    modes(paper, 13, "insulated wires", {"round shield": ("round-coated",), "oval shield": ("oval",)})
    conversion(paper, 14, "a 50 µm slot", {"round shield": "round-coated-slot", "oval shield": "oval-slot"})
    conversion(paper, 15, "wire 1 shifted 5 %", {"bare wires": "round-air-offset", "insulated": "round-coated-offset"})
    modes(paper, 19, "the 26 AWG cable",
          {"alone": ("26awg",), "between our example fixtures": ("26awg-fixtures", "wire1.offset_x=0")})
    figure, panels = grid(1, 2)
    for axes, name in zip(panels, ("Scd11", "Scd21")):
        paper.plot_s(axes, name, "wire 1 shifted 5 %", "26awg-fixtures")
        paper.plot_s(axes, name, "balanced", "26awg-fixtures", "wire1.offset_x=0")
    paper.save(figure, 20, "the 26 AWG cable between our example fixtures")
    print(f"Wrote {len(list(folder.glob('fig*.png')))} figures to {folder.resolve()}")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
