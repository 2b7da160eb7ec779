"""Every error and warning has the words that the command line would print."""
import sys
import warnings
from collections.abc import Iterable


class Error(RuntimeError):
    """The work failed, as on a full disk. The command line ends with status 1 for this."""


class InputError(Error, ValueError):
    """A study, a file or an argument is wrong. The command line ends with status 2 for this."""


class StudyWarning(UserWarning):
    """Something that you should know before you trust a result, such as a frequency grid that is too coarse."""


def warn_of(messages: Iterable[str]) -> None:
    """Gives each warning as from the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, StudyWarning, stacklevel=level)
