"""Pydantic's errors, reworded as a key, a cause and a remedy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from optolife.errors import InputError, OptolifeError
from optolife.inputs.case.schema.fields import UnknownKeyError

Model = TypeVar("Model", bound=BaseModel)
_SHOWN = 4
_CAUSES = {
    "missing": "this key is missing. Add it.",
    "greater_than": "must be above {gt:g}.",
    "greater_than_equal": "must be at least {ge:g}.",
    "less_than": "must be below {lt:g}.",
    "less_than_equal": "must be at most {le:g}.",
    "literal_error": "'{input}' is not a choice here. Use {expected}.",
    "too_short": "needs at least {min_length} in its list.",
    "too_long": "takes at most {max_length} in its list.",
    "int_from_float": "must be a whole number.",
    "string_type": "must be text in quotes.",
    "bool_type": "must be true or false, without quotes.",
    "tuple_type": "must be a list in square brackets.",
    "dict_type": "must be a table of named entries, each under its own heading such as [{key}.NAME].",
    "model_type": "must be a table of keys, under the heading [{key}].",
}


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file, variant or key in front of the message of any error raised inside."""
    try:
        yield
    except OptolifeError as error:
        if not place:
            raise
        raise type(error)(f"{place}: {error}") from None


def validated(kind: type[Model], given: object, key: str = "") -> Model:
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise _refusal(error, key) from None


def _refusal(error: ValidationError, key: str) -> InputError:
    found = error.errors()
    # A list whose items are refused also counts as too short, which would mislead.
    real = [each for each in found if each["type"] != "too_short"] or found
    lines = list(dict.fromkeys(_reword(each, key) for each in real))
    more = [f"and {len(lines) - _SHOWN} more."] if len(lines) > _SHOWN else []
    return InputError("\n  ".join(lines[:_SHOWN] + more))


def _reword(details: ErrorDetails, under: str) -> str:
    context = details.get("ctx", {})
    location = (under, *details["loc"])
    if details["type"] == "value_error":
        cause = context["error"]
        if isinstance(cause, UnknownKeyError):
            location = (*location, cause.key)
        return f"{_key(location)}: {cause}".removeprefix(": ")
    key = _key(location)
    given = details["input"]
    if context.get("le") == 1 and type(given) in (int, float) and given <= 100:
        return f'{key}: must be at most 1. Did you mean "{given:g} %"?'
    template = _CAUSES.get(details["type"])
    return f"{key}: {template.format(key=key, input=given, **context) if template else details['msg']}"


def _key(location: Sequence[str | int]) -> str:
    return "".join(f" (item {step + 1})" if isinstance(step, int) else f".{step}" for step in location).lstrip(".")
