"""The results of analyses, in memory or in files."""
import json
import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import FilePath
from ._display import as_frame, as_table
from ._measured import Ports, Source, as_list, measurement
from .errors import Error, warn_of

if TYPE_CHECKING:
    from .study import Study


class Comparison:
    """Measured cables, held against a run. `summary` is what `twinyield compare --json` prints."""

    def __init__(self, summary: str, headline: str, html: str) -> None:
        self.summary: dict[str, Any] = json.loads(summary)
        self._headline = headline
        self._html = html

    def __repr__(self) -> str:
        return f"<twinyield.Comparison {self._headline!r}>"

    def _repr_html_(self) -> str:
        return self._html


class Result:
    """The result of any analysis. A notebook shows it as its report.

    `result["limits/near_end/margin"]` reads an array by its path, as the manual's page on the result file gives them.
    Iterating lists the paths.

    Attributes:
        summary: What the analysis's command prints with --json.
        kind: "yield", "sweep", "sensitivity", "allocation", "centring" or "fit".
        path: The result's file, or None if it is only in memory.
    """

    def __init__(self, stored: _core.StoredResult, file: FilePath | None = None) -> None:
        # The path is made absolute, as a notebook may change its folder.
        self.path: Path | None = None if file is None else Path(file).absolute()
        kind, summary, self._headline = stored.summary()
        self._source = stored if self.path is None else _core.StoredResult(self.path)
        self._stamp = self._stamp_of_file()
        self.kind: str = kind
        self.summary: dict[str, Any] = json.loads(summary)
        if file is not None:
            self.summary["result"] = os.fspath(file)

    def _stamp_of_file(self) -> tuple[int, int] | None:
        if self.path is None or not self.path.exists():
            return None
        status = self.path.stat()
        return status.st_ino, status.st_mtime_ns

    @property
    def _stored(self) -> _core.StoredResult:
        if self._stamp_of_file() != self._stamp:
            raise Error(f"{self.path} has been replaced or removed since this result was read; open it again")
        return self._source

    @cached_property
    def study(self) -> "Study":
        """The study that was run. For an allocation, a centring or a fit, that is the new study."""
        from .study import Study

        if "reason" in self.summary:
            raise Error(f"the fit gave no yield and no study: {self.summary['reason']}")
        return Study._wrapping(self._stored.study())

    @cached_property
    def _datasets(self) -> dict[str, dict[str, Any]]:
        found = json.loads(self._stored.datasets())
        # An axis of names has a second copy for netCDF, and the study has a property of its own.
        return {path: entry for path, entry in found.items() if path != "study" and path.removesuffix("_names") not in
                (found.keys() - {path})}

    def __iter__(self) -> Iterator[str]:
        return iter(self._datasets)

    def __getitem__(self, path: str) -> NDArray[Any]:
        path = path.strip("/")
        entry = self._datasets[path]
        if entry["is_text"]:
            return np.array(self._stored.lines(path + "_names" if entry["shape"] else path), dtype=str)
        values = np.asarray(self._stored.numbers(path)).reshape(entry["shape"])
        return values.astype(np.int64) if entry["is_whole"] else values

    def to_xarray(self, group: str = "") -> Any:
        """Returns the result's arrays as one xarray.Dataset, with their axes and their units.

        Each variable is named by its path, as "statistics/lcl/mean". With a `group`, such as "statistics/lcl" or "inputs",
        the dataset has only that group's arrays, by their paths within it.
        """
        import xarray

        prefix = group.strip("/") + "/" if group.strip("/") else ""
        chosen = {path: entry for path, entry in self._datasets.items() if path.startswith(prefix) and entry["shape"]}
        if not chosen:
            raise KeyError(group)

        def variable(path: str) -> tuple[list[str], NDArray[Any], dict[str, str]]:
            entry = self._datasets[path]
            return [axis.removeprefix(prefix) for axis in entry["axes"]], self[path], entry["attributes"]

        axes = {axis for entry in chosen.values() for axis in entry["axes"]}
        return xarray.Dataset({path.removeprefix(prefix): variable(path) for path in chosen if path not in axes},
                              {axis.removeprefix(prefix): variable(axis) for axis in sorted(axes) if axis in self._datasets},
                              {"title": self.summary["title"], "kind": self.kind, "seed": self.summary["seed"]})

    def compare(self, files: Source = None, *, reels: Source = None, thru: Source = None, remove: Source = None,
                sheet: str = "", ports: Ports = None, mixed_mode: str = "", condition: str = "") -> Comparison:
        """Holds measured cables against this run, as `twinyield compare` does.

        Args:
            files: Touchstone files or scikit-rf Networks.
            reels: In their place, the sheet of reels: a file, or a data frame whose column `file` has names or Networks.
                A plain number in a data frame is in SI units. `sheet` chooses among the sheets of a workbook.
            thru: A 2x-thru of the test boards, which are taken out of each cable.
            remove: A known board instead, or a list of one for each end.
            ports: Wire 1 and wire 2 at end 1, and then at end 2. By default each file must show its own order.
            condition: That in which the files were measured, if they are not as the study is written.
        """
        with measurement(files, reels=reels, thru=thru, remove=remove, sheet=sheet, ports=ports, mixed_mode=mixed_mode,
                         condition=condition) as given:
            found = Comparison(*self._stored.compare(given))
        warn_of(found.summary["warnings"])
        return found

    def report(self, file: FilePath, measured: Source = None, *, reels: Source = None, thru: Source = None,
               remove: Source = None, sheet: str = "", ports: Ports = None, mixed_mode: str = "",
               condition: str = "") -> None:
        """Writes the HTML report, with any `measured` cables laid over its charts. They are given as for `compare`."""
        files = measured if hasattr(measured, "columns") else as_list(measured) or None
        with measurement(files, reels=reels, thru=thru, remove=remove, sheet=sheet, ports=ports, mixed_mode=mixed_mode,
                         condition=condition) as given:
            warn_of(json.loads(self._stored.write_page(file, given)))

    def data_sheet(self, file: FilePath) -> None:
        """Writes the page for a customer, as `twinyield report --data-sheet` does."""
        warn_of(self._stored.write_data_sheet(file))

    def model(self, folder: FilePath, lengths: Sequence[float] = (), *, by: str = "", condition: str = "") -> list[Path]:
        """Writes the models for a customer, as `twinyield model` does, and returns their files. Lengths are in metres."""
        files, warnings = self._stored.write_models(folder, list(lengths), by, condition)
        warn_of(warnings)
        return [Path(file) for file in files]

    def export(self, file: FilePath, table: str = "") -> None:
        """Writes a table as CSV, as `twinyield export --table` does. By default that is the result's own."""
        self._stored.export(table, file)

    def save(self, file: FilePath) -> None:
        """Writes a result that is in memory to an HDF5 file. That replaces nothing but a result of its kind."""
        self._stored.save(file)

    def __reduce__(self) -> tuple[Any, ...]:
        """A result in memory is pickled whole, and one in a file as its path."""
        return (_from_image, (self._stored.image(),)) if self.path is None else (open, (self.path,))

    def __repr__(self) -> str:
        return f"<twinyield.Result {self._headline!r}>"

    def _repr_html_(self) -> str:
        # A viewer that runs no scripts still shows the headline.
        return as_table(self._headline, [], []) + as_frame(self._stored.page())


def _from_image(image: bytes) -> Result:
    return Result(_core.StoredResult.from_image(image))


def open(file: FilePath) -> Result:
    """Reads a result file of any kind, whether Python or the command line wrote it."""
    return Result(_core.StoredResult(file), file)
