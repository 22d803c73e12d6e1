from tests.support.server import until
from tests.support.service import endless, events, small


def test_a_run_shows_its_progress_and_a_cancel_keeps_its_best_timetable(server):
    location = server.client.post("/v1/timetables", json=endless()).headers["location"]
    with server.client.stream("GET", f"{location}/events") as stream:
        following = events(stream.iter_lines())
        first = next(data for name, data in following if name == "objective")
        running = server.client.get(location).json()
        server.client.post(f"{location}/cancel")
        *later, (_, final) = following
    assert running["status"] == "running"
    assert running["objective"] <= first["objective"]
    objectives = [first["objective"], *(data["objective"] for name, data in later if name == "objective")]
    assert objectives == sorted(set(objectives), reverse=True)

    result = server.client.get(location).json()
    assert (result["status"], len(result["trains"])) == ("cancelled", 60)
    assert (final["status"], final["objective"]) == ("cancelled", result["objective"])


def test_a_batch_that_fills_the_workers_does_not_hold_up_a_single_request(server):
    location = server.client.post("/v1/batches", json={"requests": [endless()] * 3}).headers["location"]
    until(lambda: server.client.get(location).json()["counts"].get("running"))
    assert server.solve(small())["status"] == "optimal"
    assert server.client.get(location).json()["counts"] == {"running": 1, "queued": 2}
    server.client.post(f"{location}/cancel")
    assert server.client.get(location, params={"wait": 120}).json()["counts"] == {"cancelled": 3}


def test_deleting_a_running_request_frees_its_worker(server):
    location = server.client.post("/v1/timetables", json=endless()).headers["location"]
    until(lambda: server.client.get(location).json()["status"] == "running")
    server.client.delete(location)
    assert server.solve(small())["status"] == "optimal"
