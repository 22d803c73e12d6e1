"""A feed's files, streamed from a zip or a folder."""

import codecs
import csv
import io
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePath
from typing import IO, Any, TypeVar

from railway.formats.sources import Source, folder_of, is_zip, members, opened, refusal, too_large, unzipped
from railway.formats.text import listing, quoted, size, unicode_encoding
from railway.limits import Limits

T = TypeVar("T")
Opener = Callable[[], IO[Any]]  # Opens a file as bytes.

_REQUIRED = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
_CALENDARS = ("calendar.txt", "calendar_dates.txt")
_LONGEST_LINE = 2**16


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Feeds must be UTF-8, and some are Windows-1252 all the same."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("surco.cp1252", _as_windows_1252)


class Feed:
    def __init__(self, name: str, files: dict[PurePath, Opener]) -> None:
        folders = sorted({path.parent for path in files if path.name.lower() == "stop_times.txt"})
        if len(folders) > 1:
            raise refusal(name, f"it holds several feeds ({listing([*map(quoted, folders)])}): give one")
        self._files = {
            p.name.lower(): file for p, file in files.items() if p.parent in folders or not folders
        }
        missing = [file for file in _REQUIRED if file not in self._files]
        if not any(file in self._files for file in _CALENDARS):
            missing.append(" or ".join(_CALENDARS))
        if missing:
            hint = "; unpack the zip inside it" if any(path.suffix == ".zip" for path in files) else ""
            raise refusal(name, f"not a GTFS feed: it has no {listing(missing)}{hint}")

    def rows(
        self, file: str, required: str, optional: str = "", *, only: Container[str] | None = None
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's number and its named fields, trimmed. `only` picks rows by the first of them."""
        if file not in self._files:
            return
        with self._files[file]() as binary:
            reader = csv.reader(_lines(file, binary), skipinitialspace=True)
            try:
                header = next(filter(None, reader), None)
                at = _positions(file, header, required.split(), optional.split()) if header else []
                first = at[0] if at else 0
                for row in reader:
                    if len(row) > first and (row[first].strip() in only if only is not None else any(row)):
                        width = len(row)
                        yield reader.line_num, [row[i].strip() if i < width else "" for i in at]
            except csv.Error as error:
                raise refusal(f"{file}, row {reader.line_num}", f"not valid CSV ({error})") from None


def _positions(file: str, header: list[str], required: list[str], optional: list[str]) -> list[int]:
    names = [name.strip().lower() for name in header]
    if missing := [name for name in required if name not in names]:
        hint = "; GTFS separates fields with commas" if len(names) == 1 else ""
        raise refusal(f"{file}, row 1", f"there is no column {listing(missing)}{hint}")
    return [names.index(name) if name in names else _LONGEST_LINE for name in required + optional]


def _lines(file: str, binary: IO[bytes]) -> Iterator[str]:
    encoding = unicode_encoding(binary.read(256))
    binary.seek(0)
    with io.TextIOWrapper(binary, encoding, errors="surco.cp1252", newline="") as text:
        for line in iter(partial(text.readline, _LONGEST_LINE), ""):
            if len(line) == _LONGEST_LINE:
                raise too_large(file, f"a line is longer than the limit of {_LONGEST_LINE:,} characters")
            yield line


@contextmanager
def open_feed(source: Source, limits: Limits) -> Iterator[Feed]:
    if folder := folder_of(source):
        paths = [path for pattern in ("*.*", "*/*.*") for path in folder.glob(pattern) if path.is_file()]
        own = [path for path in paths if path.parent == folder]
        paths = own if any(path.name.lower() == "stop_times.txt" for path in own) else paths
        if sum(path.stat().st_size for path in paths if path.suffix == ".txt") > limits.unpacked_bytes:
            raise too_large(
                folder.name, f"the feed is larger than the limit of {size(limits.unpacked_bytes)}"
            )
        try:
            yield Feed(
                str(folder), {path.relative_to(folder): partial(Path.open, path, "rb") for path in paths}
            )
        except OSError as error:
            raise refusal(str(folder), f"cannot be read: {error}") from None
        return
    with opened(source, limits) as (name, file):
        if not is_zip(file):
            raise refusal(name, "not a GTFS feed: give its zip, or the folder of its files")
        with unzipped(name, file, limits) as archive:
            yield Feed(
                name, {path: partial(archive.open, member) for path, member in members(archive).items()}
            )


def parsed(read: Callable[[str], T], text: str, file: str, row: int, column: str) -> T:
    try:
        return read(text)
    except ValueError:
        raise refusal(f"{file}, row {row}, column {column}", f"{quoted(text)} is not valid here") from None
