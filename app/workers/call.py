"""What a job is given in its worker, and what it may answer."""

import gc
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from app.errors import RefusalError
from app.intake.bodies import read
from app.intake.defaults import Defaults
from app.intake.forms import SheetBody, sheet_body
from app.intake.places import Places
from app.intake.uploads import Upload
from solver import DecisionRequest, RoadTable


@dataclass(frozen=True)
class NeedsRoads:
    """A job that goes on, in any worker, once the server has fetched road times. No worker waits for OSRM."""

    places: list[Places]
    rest: bytes


@dataclass
class Call:
    upload: Upload
    defaults: Defaults
    tell: Callable[[object], None]
    """Sends the server an `Allow`, or anything else for the route's listener."""
    is_fallback: bool = False
    """A solver gave no answer to this, so a simple one is wanted."""
    decided: dict[str, Any] | None = None
    """What the log is to say of the job's last decision."""

    @cached_property
    def body(self) -> bytes:
        return self.upload.body()

    @property
    def sheet(self) -> SheetBody:
        return sheet_body(self.body, self.upload.content_type)

    @property
    def sheet_query(self) -> dict[str, Any] | None:
        """The query of a request whose body is a spreadsheet, or None if the body is JSON."""
        if self.upload.says_sheet or self.body.startswith(b"PK\x03\x04"):
            return self.upload.query
        if self.upload.query:
            raise RefusalError.saying(
                422, "a query goes with a spreadsheet: send Content-Type: text/csv, or no query"
            )
        return None

    def decision_request(self) -> DecisionRequest:
        # Going over a large request's objects, to collect or to free them, takes a third as long as making
        # them. They hold no cycles, so the collector skips them, and they are freed once the answer is out.
        self._request = read(DecisionRequest, self.body)
        gc.freeze()
        return self._request

    def on_roads(self, places: list[Places], rest: Callable[..., str]) -> str | NeedsRoads:
        """Go on with `rest(call, *tables)`, which gets a table for each of `places` and must pickle."""
        return NeedsRoads(places, pickle.dumps(rest)) if places else rest(self)


Job = Callable[[Call], str | NeedsRoads]


def resume(roads: list[RoadTable], call: Call) -> str:
    """The job whose body is the `rest` of a `NeedsRoads`."""
    rest: Callable[..., str] = pickle.loads(call.body)
    return rest(call, *roads)


def as_fallback(job: Job, call: Call) -> str | NeedsRoads:
    call.is_fallback = True
    return job(call)
