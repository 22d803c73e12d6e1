"""The time-distance diagram."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.api.bodies import JsonBody, LinesDep
from app.api.dependencies import LimitsDep, StoredDep
from app.api.openapi import REQUEST_BODY
from app.api.problems import documented
from app.intake.single import inline
from railway import parse_request
from railway.diagram import draw

router = APIRouter(prefix="/v1", tags=["diagrams"])

Width = Annotated[int | None, Query(ge=600, le=100_000, description="Of the sheet, in pixels.")]
Height = Annotated[int | None, Query(ge=200, le=10_000, description="Of the plot, in pixels.")]

_DRAWN: dict[int | str, dict[str, Any]] = {
    200: {"content": {"image/svg+xml": {"schema": {"type": "string"}}}}
}


def _svg(drawing: str) -> Response:
    return Response(
        drawing, media_type="image/svg+xml", headers={"Content-Security-Policy": "default-src 'none'"}
    )


@router.get("/timetables/{id}/diagram.svg", response_class=Response, responses=_DRAWN | documented(404))
def draw_timetable(stored: StoredDep, width: Width = None, height: Height = None) -> Response:
    """Draw a timetable or, where there is none, the wished-for paths with the report's causes marked."""
    return _svg(draw(stored.request, stored.result, width=width, height=height))


@router.post("/diagrams", response_class=Response, responses=_DRAWN, openapi_extra=REQUEST_BODY)
def draw_request(
    body: JsonBody, lines: LinesDep, limits: LimitsDep, width: Width = None, height: Height = None
) -> Response:
    """Draw a request's wished-for paths and its fixed trains' conflicts. Nothing is solved or stored."""
    return _svg(draw(parse_request(inline(body, lines), limits), width=width, height=height))
