import railway
from app.jobs.runner import ATTEMPTS
from app.storage import runs, workers
from app.storage.database import transact
from railway import Result
from tests.support.service import endless, small


def lose(api, id, death):
    assert transact(api.engine, runs.start, id, "lost")
    transact(api.engine, workers.retire, "lost", death)


def test_the_first_result_stands(api):
    id = api.submit(small())
    api.work()
    first = api.read(id)
    assert not transact(api.engine, runs.start, id, "late")
    assert not transact(api.engine, runs.finish, id, Result(status="unknown"))
    transact(api.engine, runs.record, id, [runs.Step("improve", 1.0, 10**6, 0)])
    assert api.read(id) == first


def test_deaths_count_against_a_request_and_hand_backs_do_not(api):
    handed_back, deadly = api.submit(small()), api.submit(small())
    for _ in range(ATTEMPTS):
        lose(api, handed_back, None)
        lose(api, deadly, "It blew up.")
    api.work()
    assert api.read(handed_back)["status"] == "optimal"
    assert (api.read(deadly)["status"], api.read(deadly)["error"]) == (
        "failed",
        "Given up after 3 attempts. It blew up.",
    )


def test_a_cancel_outlives_the_worker_that_it_was_meant_for(api):
    id = api.submit(small())
    transact(api.engine, runs.start, id, "lost")
    api.service.closing = True  # So that the cancel does not wait.
    assert api.post(f"/v1/timetables/{id}/cancel").status_code == 202
    transact(api.engine, workers.retire, "lost", "It blew up.")
    assert api.read(id)["status"] == "cancelled"


def test_an_error_in_the_solver_is_a_failed_result_with_its_reason(api, monkeypatch):
    id = api.submit(small())
    monkeypatch.setattr(railway, "solve", lambda *_, **__: 1 / 0)
    api.work()
    assert (api.read(id)["status"], api.read(id)["error"]) == (
        "failed",
        "The solver raised ZeroDivisionError('division by zero').",
    )


def test_a_worker_that_slept_through_the_time_limit_solves_again(api, monkeypatch):
    id, solve = api.submit(small()), railway.solve

    def sleep(*_, **__):
        transact(api.engine, workers.retire, "in-process", "It stopped answering.")
        monkeypatch.setattr(railway, "solve", solve)
        return Result(status="unknown", statistics={"seconds": {"total": 60}})

    monkeypatch.setattr(railway, "solve", sleep)
    api.work()
    assert api.read(id)["status"] == "optimal"


def test_a_limit_below_the_default_time_limit_shortens_it(api_with):
    api = api_with(max_time_limit=0.001)
    id = api.submit(endless() | {"options": {}})
    api.work()
    assert api.read(id)["status"] == "unknown"
