"""Gives a function the signature and the help of the keywords that it takes as **options."""

import functools
import inspect
import textwrap
import typing
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SIDED = "A keyword that is marked ² can be given for one input alone, as in r_id_col or s_id_col."


@functools.cache
def keywords_of(options: Any) -> dict[str, tuple[Any, str]]:
    """Return the type and the help of each keyword of an Unpack[…]."""
    (declared,) = typing.get_args(options)
    return {name: typing.get_args(annotated) for name, annotated in declared.__annotations__.items()}


@functools.cache
def _help_of(options: Any) -> str:
    keywords = keywords_of(options)

    def lines() -> Iterator[str]:
        for name, (_, text) in keywords.items():
            if not name.startswith(("r_", "s_")):
                yield f"{name}{' ²' if f'r_{name}' in keywords else ''}\n    {text}"

    sided = [_SIDED, ""] if "r_id_col" in keywords else []
    return "\n".join(["Keywords", "--------", *sided, *lines()])


@functools.cache
def _parameters_of(options: Any) -> list[inspect.Parameter]:
    return [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, (kind, _) in keywords_of(options).items()
    ]


def with_keywords(function: Function) -> Function:
    signature = inspect.signature(function)
    *own, options = signature.parameters.values()
    summary, _, rest = (function.__doc__ or "").partition("\n")
    function.__doc__ = f"{summary}\n{textwrap.dedent(rest).rstrip()}\n\n{_help_of(options.annotation)}\n"
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *_parameters_of(options.annotation)])
    return function
