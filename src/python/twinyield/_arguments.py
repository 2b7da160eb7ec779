"""Turns Python's values into what the command line would be given."""
import hashlib
import json
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._objects import as_csv, as_touchstone, file_name_of, is_frame, is_network
from .errors import InputError

FilePath = str | os.PathLike[str]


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


def with_files_embedded(tables: Mapping[str, Any]) -> dict[str, Any]:
    """Gives each network and data frame in a study's keys a name, and adds its text to `embedded_files`."""
    texts = dict(tables.get("embedded_files", {}))

    def named(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: named(entry) for key, entry in value.items()}
        if isinstance(value, (list, tuple)):
            return [named(entry) for entry in value]
        if not is_network(value) and not is_frame(value):
            return value
        text, name = (as_touchstone(value), file_name_of(value, "network")) if is_network(value) else (as_csv(value),
                                                                                                       "table.csv")
        # The mark of its content keeps it apart from any file or other object of that name.
        name = f"{hashlib.sha256(text.encode()).hexdigest()[:8]}-{name}"
        texts[name] = text
        return name

    plain = {key: named(value) for key, value in tables.items()}
    return {**plain, "embedded_files": texts} if texts else plain


def as_assignments(overrides: Mapping[str, Any] | None) -> list[str]:
    """Text stays text, so that "500" is asked for its unit. Only a table or a list in TOML's own form is passed as it is."""
    return [f"{key}={value if isinstance(value, str) and value.startswith(('{', '[')) else as_toml(value, key)}"
            for key, value in with_files_embedded(overrides or {}).items()]
