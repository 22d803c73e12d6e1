"""The operator dashboard: static files that use only the public API."""

from pathlib import Path

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse

router = APIRouter(include_in_schema=False)

_STATIC = Path(__file__).with_name("static")
# Stated here because a system's own table may call a module text/plain, which browsers will not run.
_MEDIA_TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FILES = {
    path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*") if path.suffix in _MEDIA_TYPES
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-cache",  # So that an upgrade never mixes old modules with new.
    "X-Content-Type-Options": "nosniff",
}


@router.get("/")
async def dashboard() -> FileResponse:
    return await dashboard_file("index.html")


@router.get("/static/{name:path}")
async def dashboard_file(name: str) -> FileResponse:
    if name not in _FILES:
        raise HTTPException(404, "The dashboard has no such file.")
    return FileResponse(_FILES[name], media_type=_MEDIA_TYPES[_FILES[name].suffix], headers=_HEADERS)
