"""Files on disk or uploaded, and zip archives that are safe to open."""

import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias

from railway.errors import Fault, InvalidInput, TooLarge
from railway.formats.text import size, tidy
from railway.limits import Limits

# A path, or a name with an open binary file.
Source: TypeAlias = str | os.PathLike[str] | tuple[str, IO[bytes]]

_MOST_MEMBERS = 1_000
# Padded GTFS packs about 100 to 1 at best; a bomb, several hundred to 1.
_MOST_RATIO, _HARMLESS_BYTES = 250, 32 * 2**20


def refusal(place: str, message: str) -> InvalidInput:
    return InvalidInput([Fault(place, message)])


def too_large(place: str, message: str) -> TooLarge:
    return TooLarge([Fault(place, message)])


def folder_of(source: Source) -> Path | None:
    return Path(source) if not isinstance(source, tuple) and Path(source).is_dir() else None


@contextmanager
def opened(source: Source, limits: Limits) -> Iterator[tuple[str, IO[bytes]]]:
    """A source's name and its seekable content, once its size is known to be within the limit."""
    if isinstance(source, tuple):
        yield _measured(*source, limits)
        return
    try:
        with open(source, "rb") as file:
            yield _measured(Path(source).name, file, limits)
    except OSError as error:
        raise refusal(tidy(os.fspath(source)), f"cannot be read: {error.strerror or error}") from None


def _measured(name: str, file: IO[bytes], limits: Limits) -> tuple[str, IO[bytes]]:
    name = tidy(name)
    if not file.seekable():
        file = BytesIO(file.read(limits.upload_bytes + 1))
    length = file.seek(0, os.SEEK_END)
    if length > limits.upload_bytes:
        raise too_large(name, f"the file is larger than the limit of {size(limits.upload_bytes)}")
    if not length:
        raise refusal(name, "the file is empty")
    file.seek(0)
    return name, file


def peek(file: IO[bytes], count: int) -> bytes:
    start = file.read(count)
    file.seek(0)
    return start


def is_zip(file: IO[bytes]) -> bool:
    return peek(file, 4) in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def unzipped(name: str, file: IO[bytes], limits: Limits) -> Iterator[zipfile.ZipFile]:
    """`zipfile` never reads past a member's declared size, so checking the declared sizes is enough."""
    try:
        with zipfile.ZipFile(file) as archive:
            _check_members(name, archive.infolist(), limits)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
        raise refusal(name, f"the file is damaged or incomplete ({error})") from None


def _check_members(name: str, members: list[zipfile.ZipInfo], limits: Limits) -> None:
    if len(members) > _MOST_MEMBERS:
        raise too_large(name, f"the zip holds more than {_MOST_MEMBERS:,} files")
    if any(member.flag_bits & 1 for member in members):
        raise refusal(name, "the zip is protected by a password: save it without one")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise refusal(name, "the zip uses an unusual compression method: zip it again with Deflate")
    if any(member.header_offset < 0 for member in members):
        raise zipfile.BadZipFile("a part of the zip is missing")
    unpacked = sum(member.file_size for member in members)
    if unpacked > limits.unpacked_bytes:
        raise too_large(name, f"it unpacks to {size(unpacked)}; the limit is {size(limits.unpacked_bytes)}")
    dense = (member for member in members if member.file_size > _MOST_RATIO * member.compress_size)
    if sum(member.file_size for member in dense) > _HARMLESS_BYTES:
        raise too_large(name, f"it unpacks to over {_MOST_RATIO} times its size, like a zip bomb")


def members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """The files in an archive by path, less the hidden ones that macOS adds."""
    files = {PurePosixPath(member.filename.replace("\\", "/")): member for member in archive.infolist()}
    return {path: member for path, member in files.items() if path.suffix and not path.name.startswith(".")}


def write_zip(files: Mapping[str, bytes]) -> bytes:
    """Undated, so that the same content gives the same bytes."""
    out = BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return out.getvalue()
