import pytest

from tests.support.service import refused, small

FREQUENCY = "/train_sets/0/frequency"
AT_FREQUENCY = "/sweep/~1train_sets~10~1frequency"


def test_a_sweep_solves_every_combination_in_order(api):
    sweep = {FREQUENCY: ["30m", 100], "/rules/headway": [120, 180]}
    response = api.post("/v1/batches", json={"base": small(), "sweep": sweep})
    assert (response.status_code, response.json()["counts"]) == (202, {"queued": 4})
    api.work()

    batch = api.get(response.headers["location"]).json()
    assert (batch["status"], batch["counts"]) == ("finished", {"optimal": 2, "infeasible": 2})
    assert list(batch["sweep"].items()) == list(sweep.items())
    combinations = [tuple(item["parameters"].values()) for item in batch["items"]]
    assert combinations == [("30m", 120), ("30m", 180), (100, 120), (100, 180)]
    last = api.get(f"/v1/timetables/{batch['items'][-1]['id']}/request").json()
    assert (last["train_sets"][0]["frequency"], last["rules"]) == (100, {"headway": 180})


def test_items_are_paged_in_the_order_sent(api):
    location = api.post("/v1/batches", json={"requests": [small(name=n) for n in "abc"]}).headers["location"]
    first = api.get(location, params={"limit": 2}).json()
    second = api.get(location, params={"cursor": first["next"]}).json()
    assert [item["name"] for item in first["items"] + second["items"]] == list("abc")
    assert (second["next"], second["total"]) == (None, 3)


def test_a_batch_is_cancelled_listed_and_deleted(api):
    finished = api.post("/v1/batches", json={"requests": [small()]}).headers["location"]
    api.work()
    running = api.post("/v1/batches", json={"requests": [small()] * 2, "name": "Two"}).headers["location"]
    assert api.post(f"{running}/cancel").json()["counts"] == {"cancelled": 2}
    api.post(f"{finished}/cancel")
    listed = [(batch["name"], batch["status"]) for batch in api.get("/v1/batches").json()["items"]]
    assert listed == [("Two", "cancelled"), (None, "finished")]

    assert api.delete(running).status_code == 204
    assert len(api.listed()) == 1


def test_an_idempotency_key_creates_one_batch(api):
    sent = {"json": {"requests": [small()] * 2}, "headers": {"Idempotency-Key": "monday"}}
    assert api.post("/v1/batches", **sent).json() == api.post("/v1/batches", **sent).json()
    assert len(api.listed()) == 2


BAD = [
    ({"requests": [small(), small(rules={"headway": "soon"})]}, "/requests/1/rules/headway"),
    ({"requests": []}, "/requests"),
    ({"requests": 3}, "/requests"),
    ({"request": []}, "/request"),
    ({"base": small()}, ""),
    ({"requests": [small()], "base": small(), "sweep": {FREQUENCY: [600]}}, ""),
    ({"base": small(), "sweep": {}}, "/sweep"),
    ({"base": small(), "sweep": {FREQUENCY: []}}, AT_FREQUENCY),
    ({"base": small(), "sweep": {FREQUENCY: 600}}, AT_FREQUENCY),
    ({"base": small(), "sweep": {FREQUENCY: [600, "often", "seldom"]}}, AT_FREQUENCY),
    ({"base": small(), "sweep": {FREQUENCY: [600], "/train_sets": [[]]}}, AT_FREQUENCY),
    ({"base": small(), "sweep": {"name": ["a"]}}, "/sweep/name"),
    ({"base": small(), "sweep": {"/name/first": ["a"]}}, "/sweep/~1name~1first"),
    ({"base": small(), "sweep": {"/train_sets/2/count": [1]}}, "/sweep/~1train_sets~12~1count"),
    ({"base": small(rules={"headway": -1}), "sweep": {FREQUENCY: [600]}}, "/base/rules/headway"),
]


@pytest.mark.parametrize(("batch", "path"), BAD)
def test_a_bad_batch_is_refused_whole(api_with, batch, path):
    api = api_with()
    assert list(refused(api.post("/v1/batches", json=batch))) == [path]
    assert api.listed() == []
