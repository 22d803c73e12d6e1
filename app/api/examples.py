"""The requests that come with Surco."""

from typing import Any

from fastapi import APIRouter

from app.api.problems import documented
from app.api.schemas import Example, Page
from app.storage.rows import NotFound
from railway import examples

router = APIRouter(prefix="/v1/examples", tags=["examples"])


@router.get("")
def list_examples() -> Page[Example]:
    """List the examples."""
    return Page[Example](
        items=[Example(id=id, name=examples.load(id)["name"]) for id in examples.names()], next=None
    )


@router.get("/{id}", responses=documented(404))
def read_example(id: str) -> dict[str, Any]:
    """Read an example, ready to post to `/v1/timetables`."""
    if id not in examples.names():
        raise NotFound("example", id)
    return examples.load(id)
