"""Which fields belong at a place in a body, so that a hint offers only those."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from typing_extensions import is_typeddict


def fields_at(model: str, steps: Sequence[str | int]) -> list[str]:
    """Those of the object that an error's `steps` lead to, from the model of this name."""
    shapes: list[Any] = [each for each in _descendants(BaseModel) if each.__name__ == model]
    for step in steps:
        inner = [each for shape in shapes for each in _shapes_in(_fields_of(shape).get(str(step)))]
        tagged = [shape for shape in shapes if _fields_of(shape).get("type") == Literal[step]]
        # A step that is neither a field nor a union's tag is a place in a list, or a key of a mapping.
        shapes = inner or tagged or shapes
    return sorted({name for shape in shapes for name in _fields_of(shape)})


def _fields_of(shape: Any) -> dict[str, Any]:
    if is_typeddict(shape):
        return dict(shape.__annotations__)
    return {field.alias or name: field.annotation for name, field in shape.model_fields.items()}


def _shapes_in(annotation: Any) -> Iterator[Any]:
    is_class = isinstance(annotation, type) and get_origin(annotation) is None
    if is_class and (issubclass(annotation, BaseModel) or is_typeddict(annotation)):
        yield annotation
    for part in get_args(annotation):
        yield from _shapes_in(part)


def _descendants(model: type[BaseModel]) -> Iterator[type[BaseModel]]:
    for child in model.__subclasses__():
        yield child
        yield from _descendants(child)
