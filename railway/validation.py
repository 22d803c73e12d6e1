"""From JSON to a request that is known to make sense."""

from typing import Any

from pydantic import ValidationError

from railway.errors import Fault, InvalidInput
from railway.limits import DEFAULT_LIMITS, Limits
from railway.request import Request


def parse_request(data: Any, limits: Limits = DEFAULT_LIMITS) -> Request:
    """Read a request's JSON, or raise `InvalidInput` with all that is wrong in it."""
    try:
        request = Request.model_validate(data)
    except ValidationError as error:
        faults = (Fault("".join(f"/{part}" for part in e["loc"]), e["msg"]) for e in error.errors())
        raise InvalidInput(faults) from None
    request._sent = data
    return request
