"""The package as a program uses it."""

import ast
import inspect
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import railway
from railway import Closure, InvalidInput, Limits, Location, diagram, examples, parse_request, validation
from railway.errors import Fault, TooLarge
from railway.request import Model, restored, snapshot

ROOT = Path(__file__).parents[2]
PROGRAM = re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.S)[1]
PARTS = [part for part in vars(railway).values() if inspect.isclass(part) and issubclass(part, Model)]


@pytest.fixture
def valley():
    return parse_request(examples.load("valley"))


def paths(function, *arguments, **keywords):
    with pytest.raises(InvalidInput) as refusal:
        function(*arguments, **keywords)
    return [fault.path for fault in refusal.value.errors]


def test_the_manuals_program_prints_what_it_says(capsys):
    exec(PROGRAM, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", PROGRAM)


def test_the_manuals_program_passes_strict_mypy_with_no_plugin(tmp_path):
    wrong = 'Window(earliest=360, latest="06:05")\n'
    (program := tmp_path / "program.py").write_text(PROGRAM + wrong, encoding="utf-8")
    # Following NumPy and Numba would take a minute, and no type of theirs is in a request.
    (settings := tmp_path / "mypy.ini").write_text(
        "[mypy]\nstrict = True\nfollow_imports = skip\nfollow_imports_for_stubs = True\n"
        "[mypy-railway,railway.request,railway.result,railway.schema.*,railway.solving,pydantic.*,"
        "typing_extensions,collections.*]\nfollow_imports = silent\n"
    )
    options = ["--config-file", settings, "--cache-dir", tmp_path, "--no-error-summary"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, program], cwd=ROOT, capture_output=True, text=True
    )
    (error,) = done.stdout.splitlines()
    assert 'Argument "earliest" to "Window" has incompatible type "int"' in error


@pytest.mark.parametrize("part", PARTS)
def test_a_constructor_spelt_out_for_type_checkers_has_the_parts_fields(part):
    source = inspect.getsource(part)
    spelt = [node.args for node in ast.walk(ast.parse(source)) if getattr(node, "name", "") == "__init__"]
    assert bool(spelt) == bool(re.search(r": .*\b(Time|Duration|Cost)\b", source))
    for given in spelt:
        required = {a.arg: not d for a, d in zip(given.kwonlyargs, given.kw_defaults, strict=True)}
        assert required == {name: field.is_required() for name, field in part.model_fields.items()}


@pytest.mark.parametrize(
    "use",
    [
        railway.solve,
        railway.check_fixed,
        railway.export_request,
        parse_request,
        diagram.draw,
        lambda request: railway.replan(request, railway.Result(status="unknown")),
    ],
)
def test_a_request_is_validated_whether_built_or_changed(valley, use):
    valley.train_sets[0].to = "Nowhere"
    built = railway.Request(line=valley.line, train_types=valley.train_types, train_sets=valley.train_sets)
    assert paths(use, valley) == paths(use, built) == ["/train_sets/0/to"]


@pytest.mark.parametrize(
    ("change", "path"),
    [
        (lambda r: r.closures.append(Closure(at="Z", start="06:00", end="07:00")), "/closures/0/at"),
        (lambda r: r.train_sets[0].not_before.update(Z=0), "/train_sets/0/not_before/Z"),
        (lambda r: setattr(r.train_sets[0], "count", 6_000), "/train_sets"),
        (lambda r: setattr(r.train_sets[0], "departure", -60), "/train_sets/0/departure"),
        (lambda r: setattr(r.train_sets[0], "frequency", "often"), "/train_sets/0/frequency"),
        (lambda r: setattr(r.line.locations[1], "km", float("nan")), "/line/locations/1/km"),
        (lambda r: setattr(r.options, "time_limit", 10**6), "/options/time_limit"),
        (lambda r: setattr(r.options, "time_limit", 0), "/options/time_limit"),
        (lambda r: setattr(r, "name", object()), ""),
    ],
)
def test_a_change_in_place_is_found(valley, change, path):
    change(valley)
    assert paths(railway.solve, valley) == [path]


def test_a_later_mention_of_a_place_may_not_be_changed_to_contradict_the_first():
    request = parse_request(examples.load("network"))
    first = {place.id for place in request.lines[0].locations}
    k, place = next((k, p) for k, p in enumerate(request.lines[1].locations) if p.id in first)
    request.lines[1].locations[k] = Location(id=place.id, km=place.km, name="Elsewhere")
    assert paths(parse_request, request) == [f"/lines/1/locations/{k}/name"]


def test_text_and_numpys_integers_may_be_assigned(valley):
    down, up = valley.train_sets
    down.departure, down.frequency, up.departure, up.count = "09:00", "1h", np.int64(3600), np.int64(1)
    starts = [train.times[0].departure for train in railway.solve(valley).trains]
    assert starts == ["09:00:00", "10:00:00", "11:00:00", "12:00:00", "01:00:00"]


def test_patches_refer_to_a_request_as_it_was_changed(valley):
    valley.train_sets.reverse()
    railway.solve(valley)
    assert [item["id"] for item in valley.sent["train_sets"]] == ["Up", "Down"]


def test_an_unchanged_request_is_not_validated_again(valley, monkeypatch):
    monkeypatch.delattr(validation, "meaning_faults")
    valley.options.time_limit = 5
    assert railway.solve(valley).status == "optimal"


def test_a_request_is_held_to_the_limits_that_it_was_parsed_with_unless_given_others(valley):
    assert paths(railway.solve, valley, limits=Limits(trains=7)) == ["/train_sets"]
    long = parse_request(valley.sent | {"options": {"time_limit": 7200}}, Limits(time_limit=7200))
    long.name = "Changed"
    assert railway.check_fixed(long) == []
    assert paths(railway.solve, long, limits=Limits()) == ["/options/time_limit"]


@pytest.mark.parametrize("kind", [InvalidInput, TooLarge])
def test_a_refusal_comes_back_whole_from_another_process(kind):
    error = kind([Fault("/options/seed", "Too large."), Fault("", "No line.")])
    error.add_note("In the third request.")
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))


def test_json_does_not_take_pythons_name_for_from():
    request = examples.load("valley")
    request["train_sets"][0]["from_"] = request["train_sets"][0].pop("from")
    assert paths(parse_request, request) == ["/train_sets/0/from", "/train_sets/0/from_"]


@pytest.mark.parametrize("name", ["valley", "network"])
def test_a_result_draws_itself_as_it_was_solved(name):
    request = parse_request(examples.load(name) | {"options": {"improve": False}})
    result = railway.solve(request)
    drawn = diagram.draw(request, result)
    assert parse_request(again := restored(snapshot(request))) is again
    request.train_sets.clear()
    assert result._repr_svg_() == drawn
    stored = pickle.loads(pickle.dumps(result))
    assert stored == result
    assert stored._repr_svg_() is None


def public(module):
    things = ((name, getattr(import_module(module), name)) for name in import_module(module).__all__)
    return {name: thing for name, thing in things if inspect.isclass(thing) or inspect.isfunction(thing)}


@pytest.mark.parametrize("module", ["railway", "railway.diagram", "railway.examples"])
def test_every_public_name_has_a_docstring_with_its_parameters_and_errors(module):
    for name, thing in public(module).items():
        text = ast.get_docstring(ast.parse(inspect.getsource(thing)).body[0])
        assert text, name
        if inspect.isfunction(thing) and (parameters := list(inspect.signature(thing).parameters)):
            assert re.findall(r"^    ([a-z_]+):", text, re.M) == parameters, name
            assert "Raises:" in text or name == "warm_up", name


def test_the_manual_has_every_public_name():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in railway.__all__ if not re.search(rf"`{name}\b", manual)] == []
