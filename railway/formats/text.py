"""Text as editors and spreadsheets save it, and as messages show it."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BREAKS = re.compile(r"\s*[\t\n\v\f\r\x85\u2028\u2029]\s*")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u200b\ufeff\ud800-\udfff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def unicode_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, point to; else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:256:2], data[1:256:2]
    if 2 * odd.count(0) > len(odd) and 2 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 2 * odd.count(0) < len(odd):
        return "utf-16-be"
    return "utf-8"


def size(count: int) -> str:
    """A number of bytes as a limit is stated: `16 MiB`."""
    for unit, scale in (("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if count >= scale:
            return f"{count / scale:.4g} {unit}"
    return f"{count} bytes"


def tidy(text: str) -> str:
    """One line with composed accents, and no padding, control characters or invisible marks."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _BREAKS.sub(" ", _INVISIBLE.sub("", text))).strip()


def fold(text: str) -> str:
    """A name's words without case, accents or punctuation, for comparing what people type."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


def quoted(text: object) -> str:
    """A value as a message shows it."""
    shown = tidy(str(text))
    return f'"{shown}"' if len(shown) <= 60 else f'"{shown[:57]}…"'


def listing(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    """`a, b and c`, or the first few and how many more."""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most + 1 else list(items)
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def inert(text: str) -> str:
    """A CSV field that a spreadsheet will not run as a formula. `restore` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def restore(field: str) -> str:
    return field[1:] if field.startswith("'") and _FORMULA.match(field) else field


def write_csv(rows: Iterable[Iterable[object]], encoding: str = "utf-8-sig") -> bytes:
    """The byte-order mark is what makes Excel read UTF-8."""
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return out.getvalue().encode(encoding)
