"""Checking a given timetable."""

from fastapi import APIRouter

from app.api.bodies import JsonBody, LinesDep
from app.api.dependencies import LimitsDep
from app.api.openapi import CHECK_BODY
from app.api.schemas import Conflicts
from app.intake.single import inline
from railway import check_fixed, parse_request

router = APIRouter(prefix="/v1/checks", tags=["checks"])


@router.post("", openapi_extra=CHECK_BODY)
def check_fixed_trains(body: JsonBody, lines: LinesDep, limits: LimitsDep) -> Conflicts:
    """List the conflicts among a request's fixed trains and closures. Nothing is stored."""
    return Conflicts(conflicts=check_fixed(parse_request(inline(body, lines), limits)))
