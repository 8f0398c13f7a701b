"""What makes a function public: its arguments are checked, and its errors name them."""

import inspect
import os
import reprlib
from collections import abc
from collections.abc import Callable
from functools import wraps
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from myogauge._core.errors import InputError
from myogauge._core.inputs import made_from, origins_of, tracking_inputs

from .messages import errors_for_programs

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_NOUNS: dict[Any, str] = {
    NoneType: "None",
    str: "text",
    int: "a whole number",
    float: "a number",
    os.PathLike: "a path",
    abc.Callable: "a function",
}
_COLLECTIONS = (tuple, list, abc.Sequence, abc.Iterable)


def public(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Checks each argument against its annotation, as leniently as Python itself would use it."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        arguments = signature.bind(*args, **kwargs).arguments
        for name, value in arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind is parameter.VAR_KEYWORD:
                _check_keywords(function, value, get_args(parameter.annotation)[0].__annotations__)
            elif parameter.annotation is not parameter.empty:
                check(name, value, parameter.annotation)
        with errors_for_programs(), tracking_inputs() as inputs:
            inputs |= origins_of(arguments)
            result = function(*args, **kwargs)
        # What was only loaded may be saved again in its place.
        return result if function.__name__.startswith("load_") else made_from(inputs, result)

    checked.__module__ = "myogauge"  # Where pickle finds it, for a pool of processes.
    return checked


def check(name: str, value: object, hint: Any) -> None:
    if not _fits(value, hint):
        shown = reprlib.repr(value)
        shown = _described(type(value)) if "..." in shown else shown
        raise InputError(f"`{name}` is {shown}. Give {_described(hint)}.")


def _check_keywords(
    function: Callable[..., Any], given: dict[str, Any], hints: dict[str, Any]
) -> None:
    for name, value in given.items():
        if name not in hints:
            *named, _ = inspect.signature(function).parameters
            raise TypeError(
                f"{function.__name__}() takes no '{name}', only: {', '.join([*named, *hints])}"
            )
        check(name, value, hints[name])


def _fits(value: Any, hint: Any) -> bool:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if kind in (int, float):
        return hasattr(value, "__float__") and not getattr(value, "ndim", 0)
    if kind in _COLLECTIONS:
        return _fits_collection(value, kind, parts)
    if kind is abc.Mapping:
        return isinstance(value, kind) and all(_fits(each, parts[1]) for each in value.values())
    if kind is Literal:  # The function itself says which texts it takes.
        return isinstance(value, str)
    if kind in (bool, Any) or not isinstance(kind, type) or getattr(kind, "_is_protocol", False):
        return True
    return isinstance(value, kind)


def _fits_collection(value: Any, kind: type, parts: tuple[Any, ...]) -> bool:
    if isinstance(value, str):
        return parts == (str,)  # One name, in place of a list of them.
    if not isinstance(value, abc.Sized):
        return isinstance(value, abc.Iterable)  # Looking into a generator would use it up.
    if not isinstance(value, abc.Iterable):
        return False
    if kind is tuple and ... not in parts:
        return len(value) == len(parts) and all(map(_fits, value, parts))
    return all(_fits(each, parts[0]) for each in value)


def _described(hint: Any) -> str:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        *others, last = dict.fromkeys(map(_described, parts))
        return f"{', '.join(others)} or {last}" if others else last
    if kind is Literal:
        return " or ".join(map(repr, parts))
    if kind is tuple and ... not in parts:
        return f"({', '.join(map(_described, parts))})"
    if kind in _COLLECTIONS:
        return f"a list in which each is {_described(parts[0])}"
    if kind is abc.Mapping:
        return f"a dict in which each is {_described(parts[1])}"
    name = getattr(kind, "__name__", "value")
    return _NOUNS.get(kind, f"{'an' if name[0] in 'AEIOU' else 'a'} {name}")
