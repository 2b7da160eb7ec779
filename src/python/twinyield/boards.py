"""Takes the test boards out of measured cables."""
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from . import _core
from ._arguments import FilePath
from ._measured import Ports, Source, as_list, measurement
from ._objects import is_network
from .errors import InputError, warn_of


def deembed(files: Source, output: FilePath | None = None, *, thru: Source = None, remove: Source = None,
            ports: Ports = None, mixed_mode: str = "") -> Any:
    """Returns the bare cable of each Touchstone file or scikit-rf Network, as `twinyield deembed` finds it.

    `thru` is a 2x-thru of the boards. `remove` is a known board instead, or a list of one for each end.
    With `output`, a file or a folder, the cables are written there and their paths are returned. Without it they are
    returned as scikit-rf Networks. One cable gives one, and a list gives a list.
    """
    is_one = isinstance(files, (str, os.PathLike)) or is_network(files)
    with (measurement(as_list(files), thru=thru, remove=remove, ports=ports, mixed_mode=mixed_mode) as given,
          tempfile.TemporaryDirectory(prefix="twinyield-") as folder):
        found = json.loads(_core.deembed(given, folder if output is None else output))
        warn_of(found["warnings"])
        if found["faults"]:
            raise InputError("\n".join(found["faults"]))
        cables = [Path(name) for name in found["files"]]
        if output is None:
            import skrf

            cables = [skrf.Network(str(path)) for path in cables]
    return cables[0] if is_one else cables
