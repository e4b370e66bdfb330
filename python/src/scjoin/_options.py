"""Turns keywords into the engine's flags."""

import os
from collections.abc import Mapping

from scjoin._keywords import FOLDERS, REPEATED


def text_of(value: object) -> str:
    """Return a value as a flag has it. Commas separate those of a list."""
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def flags_of(options: Mapping[str, object], allowed: frozenset[str]) -> list[str]:
    """Return the flags that some keywords stand for. None stands for a keyword that is not given, but False does not."""
    flags = []
    for name, value in options.items():
        if name not in allowed:
            raise TypeError(f"unexpected keyword argument {name!r}")
        flag = "--" + name.replace("_", "-")
        values = list(value) if isinstance(value, list | tuple) else [value]
        if value is None or not values:
            continue
        if name in FOLDERS and isinstance(value, str | os.PathLike):
            flags.append(f"{flag}={os.path.abspath(value)}")
        elif name in REPEATED:
            flags += [f"{flag}={one}" for one in values]
        else:
            flags.append(f"{flag}={text_of(value)}")
    return flags
