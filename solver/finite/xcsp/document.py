"""From a file to its XML tree."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Callable
from os import PathLike
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from solver.finite.errors import InvalidProblem

MOST_BYTES = 256 * 2**20  # Once unpacked.
UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\x5d\x00\x00": lzma.open,
}


def load_document(path: str | PathLike[str]) -> Element:
    try:
        root: Element = fromstring(_unpacked(path).lstrip(b" \t\r\n"))
    except DefusedXmlException:
        raise InvalidProblem("XML entity declarations are not supported.") from None
    except (ParseError, LookupError, UnicodeError) as error:
        raise InvalidProblem(f"This is not well-formed XML: {error}.") from None
    _resolve_aliases(root)
    return root


def _unpacked(path: str | PathLike[str]) -> bytes:
    with open(path, "rb") as file:
        data = _read_within_limit(file)
    for magic, unpack in UNPACKERS.items():
        if data.startswith(magic):
            try:
                return _read_within_limit(unpack(io.BytesIO(data)))
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InvalidProblem(f"The compressed file is damaged: {error}.") from None
    return data


def _read_within_limit(file: Any) -> bytes:
    data: bytes = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InvalidProblem(f"The file holds more than {MOST_BYTES >> 20} MiB, which is the limit.")
    return data


def _resolve_aliases(root: Element) -> None:
    """Give each element marked `as` the content of the earlier one that it names."""
    named: dict[str, Element] = {}
    for element in list(root.iter()):
        if (alias := element.get("as")) is not None:
            _copy_content(named.get(alias), element)
        if (name := element.get("id")) is not None:
            named[name] = element


def _copy_content(source: Element | None, element: Element) -> None:
    where = f"<{element.tag} as={element.get('as')!r}>"
    if source is None:
        raise InvalidProblem(f"{where} names no earlier element.")
    # Anything that can nest could double at each alias.
    if len(source) and (element.tag != "array" or any(child.tag != "domain" for child in source)):
        raise InvalidProblem(f"{where} is not supported: `as` may name a domain, an array or a table.")
    element.text, element[:] = source.text, source[:]


def unsupported(element: Element) -> InvalidProblem:
    return InvalidProblem(f"<{element.tag}> is not supported.")


def text_of(element: Element) -> str:
    return element.text or ""


def children(element: Element, *tags: str) -> dict[str, Element]:
    """An element's children by tag. Any other, or a second of one, could change its meaning."""
    found: dict[str, Element] = {}
    for child in element:
        if child.tag not in tags or child.tag in found:
            which = "more than one " if child.tag in found else ""
            raise InvalidProblem(f"<{element.tag}> with {which}<{child.tag}> is not supported.")
        found[child.tag] = child
    return found
