import re

import pytest

from tests.support.server import Server, surco
from tests.support.service import refused, small


def test_with_keys_every_data_route_needs_one(api_with):
    api = api_with(api_keys="first, second")
    paths = api.get("/openapi.json").json()["paths"]
    for path in paths.keys() - {"/healthz", "/readyz"}:
        for method in paths[path]:
            response = api.request(method, re.sub("{.*?}", "x", path))
            refused(response, 401)
            assert response.headers["www-authenticate"] == "Bearer"
    for path in ("/healthz", "/readyz", "/docs"):
        assert api.get(path).status_code == 200


def test_only_a_whole_key_opens(api_with):
    api = api_with(api_keys="first, second")
    statuses = {
        "Bearer first": 200,
        "bearer second": 200,
        "Bearer firs": 401,
        "Basic first": 401,
        "Bearer": 401,
    }
    for header, status in {**statuses, "Bearer é".encode("latin-1"): 401}.items():
        assert api.get("/metrics", headers={"Authorization": header}).status_code == status


@pytest.mark.parametrize(
    ("settings", "headers", "status"),
    [
        ({}, {"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, 202),
        ({}, {"Host": "[::1]:8000"}, 202),
        ({}, {"Host": "other.example"}, 403),
        ({}, {"Host": "localhost.other.example"}, 403),
        ({}, {"Host": "["}, 403),
        ({}, {"Origin": "http://other.example"}, 403),
        ({}, {"Origin": "http://localhost:3000"}, 403),
        ({}, {"Origin": "null"}, 403),
        ({"cors_origins": "http://localhost:3000"}, {"Origin": "http://localhost:3000"}, 202),
        ({"allowed_hosts": "Surco.example"}, {"Host": "surco.example:8000"}, 202),
        ({"allow_no_keys": True}, {"Host": "other.example"}, 403),
        ({"api_keys": "k"}, {"Host": "other.example", "Authorization": "Bearer k"}, 202),
    ],
)
def test_without_keys_another_site_cannot_drive_the_server(api_with, settings, headers, status):
    assert api_with(**settings).post("/v1/timetables", json=small(), headers=headers).status_code == status


def test_cors_origins_may_ask_first_and_read_a_refusal(api_with):
    api = api_with(api_keys="k", cors_origins="https://plans.example")
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    origin = {"Origin": "https://plans.example"}
    assert api.options("/v1/timetables", headers=asking | origin).status_code == 200
    assert (
        api.options("/v1/timetables", headers=asking | {"Origin": "https://other.example"}).status_code == 400
    )
    assert (
        api.get("/v1/timetables", headers=origin).headers["access-control-allow-origin"] == origin["Origin"]
    )


def test_it_refuses_to_listen_beyond_the_machine_without_keys(tmp_path):
    done = surco("serve", "--host", "0.0.0.0", "--port", "0", cwd=tmp_path)
    assert done.returncode == 2
    assert "SURCO_API_KEYS" in done.stderr


def test_logs_carry_the_request_id_to_the_worker_and_never_a_key(tmp_path):
    with Server(tmp_path, api_keys="right-secret", log_level="debug") as server:
        server.client.get("/v1/lines", headers={"Authorization": "Bearer wrong-secret"})
        response = server.client.post(
            "/v1/timetables?wait=120", json=small(), headers={"X-Request-ID": "r-1"}
        )
        server.wait_for(lambda: server.logged("Ended"))
    assert response.headers["x-request-id"] == "r-1"
    assert {entry["message"] for entry in server.logged() if entry.get("request_id") == "r-1"} == {
        "Answered",
        "Ended",
    }
    assert "secret" not in server.log_file.read_text()
