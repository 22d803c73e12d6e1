import json

import pytest
from typer.testing import CliRunner

from app.cli import cli
from tests.support.server import surco

INSTANCE = """<instance format="XCSP3" type="CSP">
  <variables> <array id="x" size="[{count}]"> 1..{values} </array> </variables>
  <constraints> {constraints} </constraints>
</instance>"""
DIFFERENT = "<allDifferent> x[] </allDifferent>"


@pytest.fixture
def write(tmp_path):
    def instance(count, values, constraints=DIFFERENT):
        path = tmp_path / "instance.xml"
        path.write_text(INSTANCE.format(count=count, values=values, constraints=constraints))
        return str(path)

    return instance


def run(*arguments):
    return CliRunner().invoke(cli, ["csp", *arguments], catch_exceptions=False)


def test_counts_as_json_with_each_stages_statistics(write):
    done = run(write(2, 3), "--count", "--json", "--filter", "AC7", "--search", "fc")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["status"], answer["solutions"]) == (0, "sat", 6)
    assert answer["solution"] == {"x[0]": 1, "x[1]": 2}
    counts = answer["statistics"]
    assert (counts["filter"]["name"], counts["filter"]["checks"]) == ("ac7", 5)
    assert counts["checks"] == 5 + counts["search"]["checks"] == 14


def test_prints_a_readable_solution(write):
    assert run(write(2, 2), "--count").stdout.startswith(
        "Satisfiable: 2 solutions\n  x[0] = 1\n  x[1] = 2\nm2c: "
    )


@pytest.mark.parametrize(
    ("count", "limit", "status", "code"), [(4, "60", "unsat", 1), (30, "0.05", "unknown", 3)]
)
def test_exit_status_follows_the_verdict(write, count, limit, status, code):
    done = run(write(count, count - 1), "--json", "--time-limit", limit)
    assert (json.loads(done.stdout)["status"], done.exit_code) == (status, code)


def test_bad_input_is_named_and_exits_2(write, tmp_path):
    for arguments, message in [
        ([write(3, 3, "<circuit> x[] </circuit>")], "<circuit> is not supported"),
        ([tmp_path / "missing.xml"], "missing.xml: It cannot be read"),
    ]:
        done = surco("csp", *arguments)
        assert (done.returncode, done.stdout) == (2, "")
        assert message in done.stderr
    done = surco("csp", write(2, 2), "--filter", "ac5")
    assert done.returncode == 2
    assert "no filter named 'ac5'" in done.stderr
