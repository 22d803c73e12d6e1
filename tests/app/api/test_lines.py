from tests.support.service import refused, small


def on_line(id):
    request = small(line_id=id)
    del request["line"]
    return request


def test_a_line_is_created_listed_replaced_and_deleted(api):
    line = small()["line"] | {"name": "Valley"}
    created = api.post("/v1/lines", json=line)
    location = created.headers["location"]
    assert created.status_code == 201
    assert api.get(location).json().items() >= line.items()

    assert api.put(location, json=created.json() | {"name": "Renamed"}).status_code == 200
    assert [item["name"] for item in api.get("/v1/lines").json()["items"]] == ["Renamed"]

    assert api.delete(location).status_code == 204
    refused(api.get(location), 404)
    refused(api.put(location, json=line), 404)


def test_a_request_keeps_the_line_as_it_was_on_arrival(api):
    line = api.post("/v1/lines", json=small()["line"]).json()
    id = api.submit(on_line(line["id"]))
    api.delete(f"/v1/lines/{line['id']}")
    api.work()
    assert api.get(f"/v1/timetables/{id}/request").json() == small()
    assert api.read(id)["status"] == "optimal"


def test_a_sweep_reaches_into_a_stored_line(api_with):
    api = api_with()
    id = api.post("/v1/lines", json=small()["line"]).json()["id"]
    batch = api.post("/v1/batches", json={"base": on_line(id), "sweep": {"/line/locations/1/tracks": [1, 3]}})
    sent = [api.get(f"/v1/timetables/{item['id']}/request").json() for item in batch.json()["items"]]
    assert [request["line"]["locations"][1]["tracks"] for request in sent] == [1, 3]


def test_faults_point_into_the_line_itself(api_with):
    line = small()["line"]
    line["locations"][1]["kind"] = "hlat"
    assert list(refused(api_with().post("/v1/lines", json=line))) == ["/locations/1/kind"]


def test_a_line_id_must_name_a_stored_line_and_stand_alone(api_with):
    api = api_with()
    id = api.post("/v1/lines", json=small()["line"]).json()["id"]
    for request in (on_line("nowhere"), on_line(7), small(line_id=id)):
        assert list(refused(api.post("/v1/timetables", json=request))) == ["/line_id"]
