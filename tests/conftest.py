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


class ModuleThatMayLackALibrary(pytest.Module):
    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            missing = getattr(error.__cause__, "name", None)
            if missing in self.config.getoption("without"):
                pytest.skip(f"{self.path.name} needs {missing}", allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return ModuleThatMayLackALibrary.from_parent(parent, path=module_path)


@pytest.fixture
def rng():
    return np.random.default_rng(2008)


@pytest.fixture(params=BUILDS)
def every_build(request):
    """Run the test once on each build of the kernel that this machine runs."""
    with build(request.param):
        yield
