"""JSON as it arrives in a file or a body. What could not be stored or answered is refused here."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from railway.errors import Fault, InvalidInput, TooLarge
from railway.formats.text import size, unicode_encoding
from railway.limits import DEFAULT_LIMITS, Limits

_MOST_FAULTS = 20
_MOST_DIGITS = 100
_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_RISKY_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


def read_json(data: bytes, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Parse UTF-8 or UTF-16 JSON, or raise `InvalidInput` (`TooLarge` for its size)."""
    if len(data) > limits.json_bytes:
        raise TooLarge([Fault("", f"the JSON is larger than the limit of {size(limits.json_bytes)}")])
    text = _decode(data)
    if not text.strip():
        raise _refusal("there is no JSON: the input is empty")
    if _nested_deeper(text, limits.json_depth):
        raise _refusal(f"the JSON is nested deeper than the limit of {limits.json_depth} levels")
    parser = _Parser()
    value = parser.parse(text)
    suspect = parser.refused or _RISKY_ESCAPE.search(text)
    if suspect and (faults := list(islice(_faults(value, ""), _MOST_FAULTS))):
        raise InvalidInput(faults)
    return value


def looks_like_json(name: str, start: bytes) -> bool:
    """By a file's first character, or else its name, so that broken JSON is refused as JSON."""
    first = start.decode(unicode_encoding(start), "ignore").lstrip()[:1]
    return first == "{" or (not start.startswith(b"PK") and name.lower().endswith(".json"))


def _refusal(message: str) -> InvalidInput:
    return InvalidInput([Fault("", message)])


def _decode(data: bytes) -> str:
    encoding = unicode_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        name = "-".join(encoding.upper().split("-")[:2])
        raise _refusal(f"line {line} is not in the {name} encoding: save the JSON as UTF-8") from None


def _nested_deeper(text: str, depth: int) -> bool:
    """Measured on the brackets alone, before any object is built."""
    if text.count("[") + text.count("{") <= depth:
        return False
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(_AS_BRACKETS, _NOT_STRUCTURE).replace(b'""', b"")
    brackets = re.sub(rb'"[^"]*"', b"", marks)
    too_deep = b"[" * (depth + 1)
    for _ in range(depth):
        if too_deep in brackets:
            return True
        brackets = brackets.replace(b"[]", b"")  # Peels off the innermost level.
    return b"[]" in brackets or too_deep in brackets


@dataclass(frozen=True, slots=True)
class _Refused:
    """Stands where a bad value was, so that its path can be reported."""

    reason: str


class _Parser:
    refused = False

    def parse(self, text: str) -> Any:
        try:
            return json.loads(
                text,
                object_pairs_hook=self._object,
                parse_int=self._integer,
                parse_float=self._float,
                parse_constant=self._float,
            )
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise _refusal(f"not valid JSON at {place}: {_cause(error)}") from None
        except RecursionError:
            raise _refusal("the JSON is nested too deep") from None

    def _refuse(self, reason: str) -> _Refused:
        self.refused = True
        return _Refused(reason)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            repeated = (key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
            members.update(dict.fromkeys(repeated, self._refuse("this key is given more than once")))
        return members

    def _integer(self, digits: str) -> int | _Refused:
        return int(digits) if len(digits) <= _MOST_DIGITS else self._refuse("this number is too long")

    def _float(self, digits: str) -> float | _Refused:
        number = float(digits)
        return number if math.isfinite(number) else self._refuse(f"{digits[:20]} is not a finite number")


def _cause(error: json.JSONDecodeError) -> str:
    """The slips of JSON typed by hand, which the parser only knows as an unexpected character."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not rest.strip():
        return "it ends too early"
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if rest.startswith("```"):
        return "remove the ``` lines round it"
    if rest[0] in "'“”‘’":
        return 'text needs straight double quotes (")'
    if before.endswith(",") and rest[0] in "]}":
        return "remove the trailing comma"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def _faults(value: Any, path: str) -> Iterator[Fault]:
    if isinstance(value, _Refused):
        yield Fault(path, value.reason)
    elif isinstance(value, str) and _NOT_TEXT.search(value):
        yield Fault(path, "text cannot hold a NUL character or half of a surrogate pair")
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _faults(item, f"{path}/{index}")
    elif isinstance(value, dict):
        for key, item in value.items():
            if _NOT_TEXT.search(key):
                yield Fault(path, "a key cannot hold a NUL character or half of a surrogate pair")
            else:
                yield from _faults(item, f"{path}/{key.replace('~', '~0').replace('/', '~1')}")
