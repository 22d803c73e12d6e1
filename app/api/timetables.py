"""Asking for timetables, and reading them."""

import json
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import RowMapping

from app.api.bodies import IdempotencyKey, JsonBody, LinesDep, create_once
from app.api.dependencies import CANCEL_SECONDS, Cursor, PageSize, ServiceDep, Wait
from app.api.exports import download, files
from app.api.openapi import REQUEST_BODY
from app.api.problems import documented
from app.api.schemas import Page, Summary, Timetable
from app.intake.single import inline, submission
from app.settings import ONCE_ADMITTED
from app.storage import tables, timetables
from app.storage.database import transact
from app.storage.timetables import UNFINISHED
from railway import export_request, parse_request
from railway.result import Report, Status

router = APIRouter(prefix="/v1/timetables", tags=["timetables"])

NOT_ENDED: dict[int | str, dict[str, Any]] = {
    202: {"model": Timetable, "description": "It has not ended yet"}
}
TextFilter = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]


def _answer(row: RowMapping, status: int = 200) -> Response:
    if row["document"] is None:
        body = Timetable.model_validate(row).model_dump_json()
    else:
        # A result can run to megabytes, so the two JSON objects are joined as text, not parsed.
        body = f"{Summary.model_validate(row).model_dump_json()[:-1]},{row['document'][1:]}"
    return Response(body, status, media_type="application/json")


@router.post(
    "",
    status_code=201,
    response_model=Timetable,
    responses={**NOT_ENDED, **documented(404, 429)},
    openapi_extra=REQUEST_BODY,
)
async def create_timetable(
    body: JsonBody,
    lines: LinesDep,
    service: ServiceDep,
    wait: Wait = 0,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Store a request and solve it: 201 if it ends within `wait`, or else 202."""
    id = await run_in_threadpool(
        create_once,
        service,
        tables.timetables,
        idempotency_key,
        body,
        accept=lambda: submission(inline(body, lines), service.settings.limits),
        store=service.queues.submit,
    )
    await service.wait(timetables.has_ended, id, wait)
    row = await service.transact(timetables.read, id)
    response = _answer(row, 202 if row["status"] in UNFINISHED else 201)
    response.headers["Location"] = f"{router.prefix}/{id}"
    return response


@router.get("")
def list_timetables(
    service: ServiceDep,
    status: Annotated[list[Status] | None, Query(description="Repeat it for any of several.")] = None,
    name: Annotated[TextFilter, Query(description="Part of the name, in any case, accents or not.")] = None,
    batch: TextFilter = None,
    cursor: Cursor = None,
    limit: PageSize = 50,
) -> Page[Summary]:
    """List summaries, newest first."""
    with service.engine.connect() as connection:
        rows = timetables.newest(connection, cursor, limit, statuses=status or (), name=name, batch=batch)
    return Page[Summary].model_validate(rows._asdict())


@router.get("/{id}", response_model=Timetable, responses=documented(404))
async def read_timetable(id: str, service: ServiceDep, wait: Wait = 0) -> Response:
    """Read a result. While it runs, this holds the best objective so far."""
    await service.wait(timetables.has_ended, id, wait)
    return _answer(await service.transact(timetables.read, id))


@router.get("/{id}/request", response_model=dict, responses=files("xlsx") | documented(404))
def read_request(id: str, service: ServiceDep, format: Literal["json", "xlsx"] = "json") -> Response:
    """Read the request as it was sent, with its line inlined; or download it as a workbook."""
    sent = transact(service.engine, timetables.request, id)
    if format == "xlsx":
        return download(
            export_request(parse_request(json.loads(sent), ONCE_ADMITTED)), f"request-{id}", "xlsx"
        )
    return Response(sent, media_type="application/json")


@router.get("/{id}/report", responses=documented(404))
def read_report(id: str, service: ServiceDep) -> Report:
    """Read why a request is infeasible, and what would repair it."""
    row = transact(service.engine, timetables.read, id)
    if report := json.loads(row["document"] or "{}").get("report"):
        return Report.model_validate(report)
    raise HTTPException(404, f"This timetable has no report: its status is {row['status']}.")


@router.post("/{id}/cancel", response_model=Timetable, responses={**NOT_ENDED, **documented(404)})
async def cancel_timetable(id: str, service: ServiceDep) -> Response:
    """Stop a run and keep its best timetable. One that has ended is left as it is."""
    await service.transact(timetables.cancel, id)
    await run_in_threadpool(service.queues.withdraw, id)
    await service.wait(timetables.has_ended, id, CANCEL_SECONDS)
    row = await service.transact(timetables.read, id)
    return _answer(row, 202 if row["status"] in UNFINISHED else 200)


@router.delete("/{id}", status_code=204, responses=documented(404))
def delete_timetable(id: str, service: ServiceDep) -> None:
    """Delete a request and its result, stopping it if it runs."""
    transact(service.engine, timetables.delete, id)
    service.queues.withdraw(id)
