"""Tells which of a frame's columns the keywords name, so that only those need to be converted."""

import fnmatch
import re
from collections.abc import Iterable, Sequence

_BREAKS = "[ _-]*"


def _bare(name: str) -> str:
    return re.sub(_BREAKS, "", name).lower()


def position_of(column: str, names: Sequence[str]) -> int | None:
    """Return that of one column, which goes by its name or its number as it does for the engine."""
    if column in names:
        return names.index(column)
    if column.isdecimal():
        return int(column) - 1 if 0 < int(column) <= len(names) else None
    bare = _bare(column)
    return next((position for position, name in enumerate(names) if _bare(name) == bare), None)


def _has_word(text: str, name: str) -> bool:
    letters = _bare(name)
    return letters in _bare(text) and bool(
        re.search(rf"(?<!\w){_BREAKS}{_BREAKS.join(map(re.escape, letters))}{_BREAKS}(?!\w)", text, re.I)
    )


def named_in(text: str, names: Sequence[str], is_comparison: bool) -> Iterable[int]:
    """Yield the positions of the columns that a keyword's value may name. The engine settles which it does."""
    if is_comparison:
        refs = re.findall(r"\b[rs]\.(\d+)", text)
        text = " ".join(re.findall(r'\b[rs]\.(?:"(?:[^"]|"")*"|[^<>=!]*)', text))
    else:
        refs = [ref.strip().rpartition(":")[2].removeprefix("-").removeprefix("r.").removeprefix("s.") for ref in text.split(",")]
    texts = {text, text.replace('""', '"')}
    yield from (position for position, name in enumerate(names) if name and any(_has_word(one, name) for one in texts))
    for ref in refs:
        if ref not in names and (numbers := re.fullmatch(r"(\d+)(?:-(\d+))?", ref)):
            yield from range(len(names))[int(numbers[1]) - 1 : int(numbers[2] or numbers[1])]
        elif "*" in ref or "?" in ref:
            pattern = ref.lower().replace("[", "[[]")
            yield from (position for position, name in enumerate(names) if fnmatch.fnmatchcase(name.lower(), pattern))
