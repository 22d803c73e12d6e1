import json

import pytest

from railway.errors import InvalidInput, TooLarge
from railway.formats.json_file import read_json
from railway.limits import Limits

VALUE = {"name": "Épila 🚂", "list": [1, 2.5, None, 'a "[" \\']}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("escaped", [False, True])
def test_every_unicode_encoding_reads_the_same(encoding, escaped):
    assert read_json(json.dumps(VALUE, ensure_ascii=escaped).encode(encoding)) == VALUE


@pytest.mark.parametrize(
    ("data", "path", "cause"),
    [
        (b" ", "", "empty"),
        (b'{"a": [1, NaN]}', "/a/1", "finite"),
        (b'{"a": 1e999}', "/a", "finite"),
        (b'{"a": ' + b"9" * 5000 + b"}", "/a", "too long"),
        (b'{"a": {"b/c": 1, "b/c": 2}}', "/a/b~1c", "more than once"),
        (b'{"a": "\\ud800"}', "/a", "surrogate"),
        (b'{"a": {"\\u0000": 1}}', "/a", "NUL"),
        ('{\n"a": "Épila"}'.encode("cp1252"), "", "line 2 is not in the UTF-8"),
        (b'{\n"a": 1,\n}', "", "trailing comma"),
        (b'{"a": 1 // one\n}', "", "no comments"),
        ("{“a”: 1}".encode(), "", "straight double quotes"),
        (b'{"a": [1', "", "ends too early"),
        (b"[" * 100_000, "", "nested deeper"),
        (b"[[]," * 100_000, "", "nested deeper"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_json_is_refused_with_its_place_and_cause(data, path, cause):
    with pytest.raises(InvalidInput) as refusal:
        read_json(data)
    [fault] = refusal.value.errors
    assert fault.path == path
    assert cause in fault.message


def test_the_depth_limit_is_exact_and_ignores_brackets_in_text():
    def nested(depth):
        value = '[[[[{{{{\\"[[[[\\'
        for level in range(depth):
            value = [[], value] if level % 2 else {"]]": value}
        return value

    assert read_json(json.dumps(nested(32)).encode()) == nested(32)
    with pytest.raises(InvalidInput, match="32 levels"):
        read_json(json.dumps(nested(33)).encode())


def test_the_size_limit_is_exact():
    assert read_json(b"[1]", Limits(json_bytes=3)) == [1]
    with pytest.raises(TooLarge, match="3 bytes"):
        read_json(b"[1] ", Limits(json_bytes=3))
