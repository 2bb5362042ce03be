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
settings.register_profile("long", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(2008)


@pytest.fixture(params=BUILDS)
def every_build(request):
    """Run the test once on each build of the kernel that this machine runs."""
    with build(request.param):
        yield
