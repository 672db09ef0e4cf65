"""Every error as problem+json."""

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from app.errors import RefusalError
from app.workers.log_line import add_to_line, of_refusal

PROBLEM_JSON = "application/problem+json"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 408: {"Connection": "close"}, 503: {"Retry-After": "1"}}


def problem(refusal: RefusalError) -> Response:
    add_to_line(of_refusal(refusal))
    return Response(
        refusal.details().model_dump_json(), refusal.status, _HEADERS.get(refusal.status), PROBLEM_JSON
    )


def unexpected() -> RefusalError:
    return RefusalError.saying(
        500, "the service failed; its log has the cause, under this answer's X-Request-ID"
    )


async def handle(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        response = problem(RefusalError.saying(error.status_code, f"{error.detail}; /docs lists the routes"))
        response.headers.update(error.headers or {})
        return response
    return problem(
        error if isinstance(error, RefusalError) else RefusalError.saying(400, "the body was cut short")
    )
