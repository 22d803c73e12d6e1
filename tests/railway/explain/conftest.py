import pytest

from railway.explain import core, verdicts


@pytest.fixture
def patient(monkeypatch):
    """No attempt runs out of time, so a report is the same on a loaded machine."""
    for module in (core, verdicts):
        monkeypatch.setattr(module, "patience", lambda plan: 60)
