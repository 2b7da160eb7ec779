"""Turns Python's values into what the command line would be given."""
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .errors import InputError

FilePath = str | os.PathLike[str]
Files = FilePath | Iterable[FilePath]
Ports = str | Iterable[int] | None


def as_toml(value: Any, key: str) -> str:
    """The standard library reads TOML, but does not write it. `key` is for a message."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(entries_of(value, key + ".")) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(as_toml(entry, key) for entry in value) + "]"
    raise InputError(f"{key} = {value!r} must be a finite number, a text, a list or a dict")


def entries_of(table: Mapping[str, Any], prefix: str = "") -> list[str]:
    return [f"{as_toml(str(key), '')} = {as_toml(value, f'{prefix}{key}')}" for key, value in table.items()]


def as_assignments(overrides: Mapping[str, Any] | None) -> list[str]:
    """Text stays text, so that "500" is asked for its unit. Only a table or a list in TOML's own form is passed as it is."""
    return [f"{key}={value if isinstance(value, str) and value.startswith(('{', '[')) else as_toml(value, key)}"
            for key, value in (overrides or {}).items()]


def as_files(files: Files) -> list[FilePath]:
    return [files] if isinstance(files, (str, os.PathLike)) else list(files)


def as_measured_files(files: Files) -> list[FilePath]:
    listed = as_files(files)
    if not listed:
        raise InputError("no measured file was given")
    return listed


def as_port_list(ports: Ports) -> str:
    return ports if isinstance(ports, str) else "" if ports is None else ",".join(map(str, ports))
