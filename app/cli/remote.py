"""A running service's `/decide`, as the callable that a replay plays against."""

import os
import time

import httpx

from simulator import ReplayError
from solver import Decision, DecisionRequest

BUSY_ATTEMPTS = 60
SPARE_SECONDS = 60


def decide_at(http: httpx.Client, url: str, request: DecisionRequest) -> Decision:
    key = os.environ.get("WAITORGO_API_KEY")
    headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {key}"} if key else {})
    endpoint = f"{url.rstrip('/').removesuffix('/decide')}/decide"
    body, timeout = (
        request.model_dump_json(exclude_none=True),
        request.options.time_limit_ms / 1000 + SPARE_SECONDS,
    )
    try:
        for _ in range(BUSY_ATTEMPTS):
            reply = http.post(endpoint, content=body, headers=headers, timeout=timeout)
            if reply.status_code != 503:
                break
            time.sleep(1)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise ReplayError(f"{endpoint} could not be reached: {error}") from None
    if reply.status_code != 200:
        raise ReplayError(f"{endpoint} answered HTTP {reply.status_code}: {reply.text[:400]}")
    decision = Decision.model_validate_json(reply.content)
    # The service never saw the parcels that were set aside when the request was read here.
    decision.set_aside = request.set_aside or decision.set_aside
    return decision
