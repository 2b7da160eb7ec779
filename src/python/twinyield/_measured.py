"""Gathers the arguments that say which measured cables there are, and how they are read."""
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _core
from ._objects import as_csv, as_table, as_touchstone, file_name_of, is_frame, is_network
from .errors import InputError

# A path, or else a scikit-rf Network or a pandas DataFrame. Neither package is needed, so they have no type here.
Source = Any
Ports = str | Iterable[int] | None


def as_list(sources: Source) -> list[Source]:
    if sources is None:
        return []
    return [sources] if isinstance(sources, (str, os.PathLike)) or is_network(sources) else list(sources)


class _StandIns:
    """Writes what is in memory to a folder, so that memory does not grow with the number of reels."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)
        self._names: dict[int, tuple[str, Source]] = {}
        self.paths: dict[str, Path] = {}

    def _add(self, name: str, text: str) -> str:
        stem, ending = os.path.splitext(name)
        name = name if name not in self.paths else f"{stem} ({len(self.paths) + 1}){ending}"
        self.paths[name] = self._folder / f"{len(self.paths)}{ending}"
        self.paths[name].write_text(text, encoding="utf-8")
        return name

    def file(self, source: Source, otherwise: str) -> str:
        if isinstance(source, (str, os.PathLike)):
            return str(os.fspath(source))
        if not is_network(source):
            raise TypeError(f"a measured cable must be a file or a scikit-rf Network, and not {type(source).__name__}")
        if id(source) not in self._names:
            self._names[id(source)] = self._add(file_name_of(source, otherwise), as_touchstone(source)), source
        return self._names[id(source)][0]

    def sheet(self, source: Source) -> str:
        if not is_frame(source):
            return "" if source is None else str(os.fspath(source))
        table = as_table(source)
        for heading in table.columns:
            if any(map(is_network, table[heading])):
                table[heading] = [self.file(cell, f"row {row + 1}") if is_network(cell) else cell
                                  for row, cell in enumerate(table[heading])]
        return self._add("data frame", as_csv(table))


@contextmanager
def measurement(files: Source, *, reels: Source = None, thru: Source = None, remove: Source = None, sheet: str = "",
                ports: Ports = None, mixed_mode: str = "", condition: str = "") -> Iterator[_core.Measurement]:
    """A data frame in place of the files is the sheet of reels, unless it is a single column."""
    if is_frame(files) and hasattr(files, "columns"):
        if reels is not None:
            raise InputError("two sheets of reels were given")
        files, reels = None, files
    listed = as_list(files)
    if files is not None and not listed:
        raise InputError("no measured file was given")
    port_list = ports if isinstance(ports, str) else "" if ports is None else ",".join(map(str, ports))
    with tempfile.TemporaryDirectory(prefix="twinyield-") as folder:
        own = _StandIns(folder)
        yield _core.Measurement(
            [own.file(source, f"network {k + 1}") for k, source in enumerate(listed)], own.sheet(reels),
            "" if thru is None else own.file(thru, "thru"), [own.file(board, "board") for board in as_list(remove)],
            {"ports": port_list, "mixed_mode": mixed_mode, "sheet": sheet, "condition": condition}, own.paths)
