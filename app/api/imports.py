"""Requests from spreadsheets and GTFS feeds. Nothing is stored."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, File, Form, Response, UploadFile
from pydantic import BaseModel, Field

import railway
from app.api.dependencies import LimitsDep
from app.api.exports import download, files
from railway.formats.sources import Source

router = APIRouter(prefix="/v1/imports", tags=["files"])


class Imported(BaseModel):
    request: dict[str, Any] = Field(description="Ready to post to `/v1/timetables`.")
    warnings: list[str] = Field(description="All that was inferred or left out.")


class GtfsForm(BaseModel, extra="forbid"):
    file: UploadFile = Field(description="The feed, zipped.")
    origin: str = Field(alias="from", description="A stop's id or name.")
    to: str = Field(description="A stop's id or name.")
    date: str = Field(description="The service day, as YYYY-MM-DD.")
    via: list[str] = Field([], max_length=20, description="Stops that choose among routes, in order.")
    double_track: bool = Field(False, description="The whole line is double track: do not infer it.")
    replan: bool = Field(False, description="Make the trains train sets, not fixed trains.")
    window: str = Field("10m", description="With `replan`: how much earlier or later each may leave.")


def _source(upload: UploadFile) -> Source:
    return (upload.filename or "file")[-200:], upload.file


@router.post("/table")
def import_table(
    file: Annotated[list[UploadFile], File(description="A workbook, JSON, or CSV files: repeat the field.")],
    limits: LimitsDep,
) -> Imported:
    """Read a request from a workbook or CSV files. Errors name the sheet, row and column."""
    imported = railway.read_request(map(_source, file), limits)
    railway.parse_request(imported.request, limits)
    return Imported(**imported._asdict())


@router.post("/gtfs")
def import_gtfs(
    form: Annotated[GtfsForm, Form(media_type="multipart/form-data")], limits: LimitsDep
) -> Imported:
    """Make a request with the line between two stops of a feed, and one day's trains on it."""
    imported = railway.import_gtfs(
        _source(form.file),
        form.origin,
        form.to,
        form.date,
        via=[stop for stop in form.via if stop.strip()],
        double_track=form.double_track,
        replan=form.replan,
        window=form.window,
        limits=limits,
    )
    return Imported(**imported._asdict())


@router.get("/template", response_class=Response, responses=files("xlsx", "zip"))
def download_template(format: Literal["xlsx", "csv"] = "xlsx") -> Response:
    """Download a filled-in workbook, or a zip of CSV files, to start from."""
    return download(railway.template(format), "surco-template", "zip" if format == "csv" else format)
