import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from .support import BUILDS, build

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("short", settings.get_profile("seeded"), max_examples=30)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--without",
        action="append",
        default=[],
        metavar="LIBRARY",
        help="skip the test files that import this library, which has no wheel for this Python",
    )


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Turn the failure to import a library named by --without into a skip."""
    report = yield
    for library in collector.config.getoption("without"):
        if report.failed and f"No module named '{library}'" in report.longreprtext:
            report.outcome = "skipped"
            report.longrepr = (str(collector.path), 0, f"needs {library}")
    return report


@pytest.fixture
def rng():
    return np.random.default_rng(2008)


@pytest.fixture(params=BUILDS)
def every_build(request):
    """Run the test once on each build of the kernel that this machine runs."""
    with build(request.param):
        yield
