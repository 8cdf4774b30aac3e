"""A public function whose arguments are the fields of a dataclass, and so are declared once."""

import inspect
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, get_args, get_type_hints

from shrimpbayes.options import Option

Fields = ParamSpec("Fields")
Arguments = TypeVar("Arguments")
Result = TypeVar("Result")


def _help_line(name: str, annotation: Any) -> str:
    """An argument's line in the docstring: the text in its `Annotated`, or its option's help."""
    note = get_args(annotation)[-1]
    text = note.help if isinstance(note, Option) else note
    return textwrap.fill(f"{name}: {text}", 96, subsequent_indent="    ")


def arguments_from(
    dataclass: Callable[Fields, Arguments],
) -> Callable[[Callable[[Arguments], Result]], Callable[Fields, Result]]:
    """Turn a function of one `dataclass` into a function of its fields.

    Type checkers, `help` and `inspect.signature` all see the fields, with their types and defaults.
    """

    def decorate(function: Callable[[Arguments], Result]) -> Callable[Fields, Result]:
        types = get_type_hints(dataclass, localns=function.__globals__)
        annotations = get_type_hints(dataclass, localns=function.__globals__, include_extras=True)
        parameters = [
            parameter.replace(annotation=types[name])
            for name, parameter in inspect.signature(dataclass).parameters.items()
        ]
        signature = inspect.signature(function).replace(parameters=parameters)

        @wraps(function)
        def public(*positional: Fields.args, **named: Fields.kwargs) -> Result:
            try:
                signature.bind(*positional, **named)
            except TypeError as error:  # it would name the dataclass, which users never see
                raise TypeError(f"{function.__name__}() {error}") from None
            return function(dataclass(*positional, **named))

        lines = [_help_line(name, annotations[name]) for name in signature.parameters]
        public.__doc__ = "\n".join([inspect.getdoc(function) or "", "", *lines])
        public.__annotations__ = types | {"return": signature.return_annotation}
        public.__signature__ = signature  # type: ignore[attr-defined]
        return public

    return decorate
