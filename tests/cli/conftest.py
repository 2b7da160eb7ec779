import cluster
import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def browser():
    # The sanitized stage has no browser.
    import browsing
    with browsing.chromium() as driver:
        yield driver


@pytest.fixture(scope="module")
def running_slurm():
    yield from cluster.start()


@pytest.fixture
def slurm(running_slurm):
    yield running_slurm
    running_slurm.clear()
