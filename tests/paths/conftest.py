import pytest


@pytest.fixture
def small_blocks(monkeypatch):
    """Cut even a small batch into blocks, and share them between threads."""
    monkeypatch.setattr("ppha._paths.fitting._POINTS_PER_BLOCK", 16)
    monkeypatch.setattr("ppha._paths.sampling._POINTS_PER_JOB", 16)
    monkeypatch.setattr("ppha._paths.sharing._ROWS_PER_JOB", 77)
    monkeypatch.setattr("ppha._engine.threads._MIN_OUTPUTS_PER_THREAD", 1)
