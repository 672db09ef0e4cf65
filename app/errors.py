"""Refusals, in the one form that both the service and the command line show."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from solver.schema import FieldError
from solver.schema.base import Answer


class ProblemDetails(Answer):
    """An error, after RFC 9457."""

    type: str = "about:blank"
    """Always `about:blank`: the status says what kind it is."""
    title: str
    """The status in words."""
    status: int
    """The HTTP status."""
    detail: str
    """The first of `errors`."""
    errors: list[FieldError]
    """Each fault found: up to 20, or 100 for a spreadsheet."""


class RefusalError(Exception):
    def __init__(self, status: int, errors: list[FieldError]) -> None:
        super().__init__(status, errors)
        self.status, self.errors = status, errors

    @classmethod
    def saying(cls, status: int, message: str, path: str = "") -> "RefusalError":
        return cls(status, [FieldError(path=path, message=message)])

    @classmethod
    def overloaded(cls, cause: str) -> "RefusalError":
        return cls.saying(503, f"the service is overloaded: {cause}; try again shortly")

    def __str__(self) -> str:
        return "\n".join(error.message for error in self.errors)

    def details(self) -> ProblemDetails:
        title = HTTPStatus(self.status).phrase
        return ProblemDetails(
            title=title, status=self.status, detail=self.errors[0].message, errors=self.errors
        )


@contextmanager
def refusing(kind: type[Exception], path: str = "") -> Iterator[None]:
    """Turn an error that is meant for the user into a 422."""
    try:
        yield
    except kind as error:
        raise RefusalError.saying(422, str(error), path) from None
