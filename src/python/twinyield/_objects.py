"""Writes scikit-rf networks and pandas data frames as the files that they stand for. Neither package is imported."""
import io
from typing import Any

import numpy as np

from .errors import InputError


def is_network(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("s", "z0", "renormalize"))


def is_frame(value: Any) -> bool:
    return all(hasattr(type(value), name) for name in ("to_csv", "index"))


def file_name_of(network: Any, otherwise: str) -> str:
    name, ending = str(network.name or otherwise), f".s{network.nports}p"
    return name if name.lower().endswith(ending) else name + ending


def _modes_of(network: Any) -> str:
    """Returns a letter for each port. Older versions of scikit-rf mark mixed mode only by its impedances."""
    stated = "".join(map(str, getattr(network, "port_modes", []))).upper()
    impedances = network.z0[0].real
    is_pair = len(impedances) == 4 and np.array_equal(impedances, impedances[0] * np.array([1, 1, 0.25, 0.25]))
    modes = stated if stated.strip("S") else "DDCC" if is_pair else ""
    if sorted(modes) != sorted("DC" * (len(modes) // 2)):
        raise InputError(f"the network {network.name} has both balanced and single ports; convert it with gmm2se")
    return modes


def as_touchstone(network: Any) -> str:
    """Returns a file of version 2, in which each port has one real reference."""
    modes = _modes_of(network)
    references = network.z0[0].real
    if not np.all(references > 0):
        raise InputError(f"the network {network.name} has a reference impedance that is not positive")
    if np.any(network.z0 != references):
        network = network.copy()
        network.renormalize(references)
    order = ""
    if modes:
        references = np.repeat([own / 2 for own, mode in zip(references, modes) if mode == "D"], 2)
        firsts = [2 * modes[:port].count(mode) + 1 for port, mode in enumerate(modes)]
        order = f"[Mixed-Mode Order] {' '.join(f'{mode}{first},{first + 1}' for mode, first in zip(modes, firsts))}\n"
    text = io.StringIO()
    text.write(f"[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] {network.nports}\n"
               + ("[Two-Port Data Order] 12_21\n" if network.nports == 2 else "")
               + f"[Number of Frequencies] {len(network.f)}\n[Reference] {' '.join(map(repr, map(float, references)))}\n"
               + order + "[Network Data]\n")
    values = np.array(network.s, np.complex128, order="C").reshape(len(network.f), -1).view(np.float64)
    np.savetxt(text, np.column_stack([network.f, values]), "%.17g")
    return text.getvalue() + "[End]\n"


def as_table(frame: Any) -> Any:
    """Returns a frame whose named index, such as a date, is a column like the rest."""
    frame = frame.to_frame() if hasattr(frame, "to_frame") else frame
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(named) if named else frame).reset_index(drop=True)


def as_csv(frame: Any) -> str:
    return str(as_table(frame).to_csv(index=False))
