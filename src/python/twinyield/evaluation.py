"""Cables of the caller's own choosing."""
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._display import as_table


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation:
    """What `Study.evaluate` found. Each array has one entry for each cable, in the order that they were given.

    Attributes:
        status: 0 for a cable that was solved. Any other code says why it cannot exist or be solved, as the manual's page on
            the result file lists them, and that cable's values are NaN.
        margins: The least distance to each limit by its name, which is negative for a cable that fails.
        worst: The worst value of each curve by its name, such as "lcl".
        scalars: Each single number by its name, such as "impedance" or "skew".
        s: The mixed-mode S-parameters as [cable, frequency, row, column] if they were asked for, and else None.
        warnings: What you should know before you trust these numbers.
    """

    status: NDArray[np.uint8]
    margins: dict[str, NDArray[np.float64]]
    worst: dict[str, NDArray[np.float64]]
    scalars: dict[str, NDArray[np.float64]]
    s: NDArray[np.complex128] | None
    warnings: list[str]

    @property
    def passes(self) -> NDArray[np.bool_]:
        """True for each cable that was solved and meets every limit."""
        passes: NDArray[np.bool_] = self.status == 0
        for margin in self.margins.values():
            passes &= margin >= 0
        return passes

    def __len__(self) -> int:
        return len(self.status)

    def _headline(self) -> str:
        gaps = np.count_nonzero(self.status)
        return f"{np.count_nonzero(self.passes):,} of {len(self):,} cables pass" + (
            f", and {gaps:,} cannot exist or be solved" if gaps else "")

    def __repr__(self) -> str:
        return f"<twinyield.Evaluation: {self._headline()}>"

    def _repr_html_(self) -> str:
        solved = self.status == 0
        groups = {"margin to ": self.margins, "worst ": self.worst, "": self.scalars} if solved.any() else {}
        return as_table(self._headline(), ["in SI units or dB", "least", "mean", "greatest"],
                        [(prefix + name, values[solved].min(), values[solved].mean(), values[solved].max())
                         for prefix, columns in groups.items() for name, values in columns.items()])
