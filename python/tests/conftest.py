import tempfile

import numpy as np
import pytest


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if a test is skipped, as for a missing library")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped"):
        reporter.write_line("\na test was skipped, which --no-skips forbids", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def leaves_no_files(tmp_path_factory, monkeypatch):
    """Gives each test a temporary folder, which must be empty at its end."""
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert not list(folder.iterdir())


@pytest.fixture
def pump():
    """P[action, state, successor] and R[state, action]. At discount 0.9, state 0 is worth 7885/118."""
    P = np.array([[[0.7, 0.3, 0], [0, 0.6, 0.4], [0, 0, 1]], [[1, 0, 0], [0.9, 0.1, 0], [0.75, 0, 0.25]]])
    R = np.array([[10, -2], [6, -4.5], [0, -20]])
    return P, R


@pytest.fixture
def large():
    """A model beyond the size at which all results come from the first run."""
    rng = np.random.default_rng(0)
    P = rng.multinomial(64, np.full(300, 1 / 300), size=(2, 300)) / 64
    return P, rng.integers(0, 100, (300, 2)).astype(float)
