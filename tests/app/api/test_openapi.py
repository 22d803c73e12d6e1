import re
import subprocess
import sys

import jsonschema_rs

from tests.support.server import Server

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_every_example_fits_its_schema_and_is_accepted(api_with):
    api = api_with()
    schema, tried = api.get("/openapi.json").json(), set()
    id = api.submit(api.get("/v1/examples/valley").json())
    api.work()
    for path, operations in schema["paths"].items():
        body = (
            operations.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json", {})
        )
        for example in body.get("examples", {}).values():
            jsonschema_rs.validate(body["schema"] | {"components": schema["components"]}, example["value"])
            assert api.post(path.format(id=id), json=example["value"]).is_success
            tried.add(path)
    assert tried >= {"/v1/timetables", "/v1/batches", "/v1/lines", "/v1/checks"}


def test_the_listed_examples_can_be_posted(api_with):
    api = api_with()
    names = [item["id"] for item in api.get("/v1/examples").json()["items"]]
    assert "valley" in names
    for name in names:
        api.submit(api.get(f"/v1/examples/{name}").json())


def test_the_docs_page_needs_nothing_from_outside(api_with):
    api = api_with()
    assets = re.findall(r'(?:src|href)="(.*?)"', api.get("/docs").text)
    assert len(assets) == 3
    assert all(asset.startswith("/docs/") and api.get(asset).is_success for asset in assets)


def test_schemathesis_finds_no_server_error_or_schema_mismatch(tmp_path):
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"query.wait" = 0\n')
    with Server(tmp_path, max_time_limit=0.1) as server:
        options = ["--seed=1", "--max-examples=3", f"--checks={CHECKS}", "--phases=examples,fuzzing"]
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert len(server.logged("Answered")) > 100
