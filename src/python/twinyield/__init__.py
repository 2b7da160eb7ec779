"""Monte Carlo analysis of manufacturing tolerances in twinax cable.

    study = twinyield.load("26awg.toml", {"cable.length": "2 m"})
    result = study.run(samples=100_000)
    print(result.summary["yield"])

A plain number is in SI units, or in decibels for a loss. Text has its unit, as in a study file.
"""
from ._core import version as __version__
from .boards import deembed
from .cable import Cable
from .errors import Error, InputError, StudyWarning
from .evaluation import Evaluation
from .result import Comparison, Result, open
from .study import Study, load

__all__ = ["Cable", "Comparison", "Error", "Evaluation", "InputError", "Result", "Study", "StudyWarning", "__version__",
           "deembed", "load", "open"]
