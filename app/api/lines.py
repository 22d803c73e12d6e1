"""Stored lines, for requests to name by `line_id`."""

from fastapi import APIRouter, Response
from sqlalchemy import RowMapping

from app.api.bodies import JsonBody
from app.api.dependencies import Cursor, LimitsDep, PageSize, ServiceDep
from app.api.openapi import LINE_BODY
from app.api.problems import documented
from app.api.schemas import LineSummary, Page, StoredLine
from app.intake.single import valid_line
from app.storage import lines
from app.storage.database import transact

router = APIRouter(prefix="/v1/lines", tags=["lines"])


def _stored(row: RowMapping) -> StoredLine:
    return StoredLine.model_validate({**row["document"], **row})


@router.post("", status_code=201, openapi_extra=LINE_BODY)
def create_line(body: JsonBody, limits: LimitsDep, service: ServiceDep, response: Response) -> StoredLine:
    """Store a line."""
    row = transact(service.engine, lines.add, valid_line(body, limits))
    response.headers["Location"] = f"{router.prefix}/{row['id']}"
    return _stored(row)


@router.get("")
def list_lines(service: ServiceDep, cursor: Cursor = None, limit: PageSize = 50) -> Page[LineSummary]:
    """List lines, newest first."""
    return Page[LineSummary].model_validate(transact(service.engine, lines.newest, cursor, limit)._asdict())


@router.get("/{id}", responses=documented(404))
def read_line(id: str, service: ServiceDep) -> StoredLine:
    """Read a line."""
    return _stored(transact(service.engine, lines.read, id))


@router.put("/{id}", responses=documented(404), openapi_extra=LINE_BODY)
def replace_line(id: str, body: JsonBody, limits: LimitsDep, service: ServiceDep) -> StoredLine:
    """Replace a line. Requests that already used it keep the line as it was."""
    return _stored(transact(service.engine, lines.replace, id, valid_line(body, limits)))


@router.delete("/{id}", status_code=204, responses=documented(404))
def delete_line(id: str, service: ServiceDep) -> None:
    """Delete a line. Requests that already used it keep their copy."""
    transact(service.engine, lines.delete, id)
