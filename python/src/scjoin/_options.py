"""Turns keywords into the engine's flags."""

import difflib
import os
from collections.abc import Collection, Mapping
from typing import Any

from scjoin._keywords import REPEATED


def text_of(value: object) -> str:
    """Return a value as a flag has it. Commas separate those of a list."""
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def given(options: Mapping[str, Any], allowed: Collection[str]) -> dict[str, Any]:
    """Return the keywords that have a value. None and an empty list are none, but False is one."""
    for name in options:
        if name not in allowed:
            hint = "".join(f"; did you mean {other!r}?" for other in difflib.get_close_matches(name, allowed, 1))
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    return {name: value for name, value in options.items() if value is not None and not _is_empty(value)}


def _is_empty(value: object) -> bool:
    return isinstance(value, list | tuple) and not value


def of_side(options: Mapping[str, Any], side: str) -> dict[str, Any]:
    """Return the keywords that hold for one of two inputs, without their prefix."""
    shared = {name: value for name, value in options.items() if not name.startswith(("r_", "s_"))}
    return shared | {name.removeprefix(f"{side}_"): value for name, value in options.items() if name.startswith(f"{side}_")}


def flags_of(options: Mapping[str, object]) -> list[str]:
    """Return the flags that some keywords stand for."""
    flags = []
    for name, value in options.items():
        values = value if name in REPEATED and isinstance(value, list | tuple) else [value]
        flags += [f"--{name.replace('_', '-')}={text_of(one)}" for one in values if one is not None]
    return flags
