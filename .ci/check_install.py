"""Check an installed ppha from outside the checkout, with numpy alone beside it."""

import platform
import sys
from pathlib import Path

import numpy as np

import ppha

package = Path(ppha.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists()
assert (package / "_kernel/baseline.pyi").exists()

info = ppha.build_info()
if platform.machine() == "x86_64":
    assert len(list(package.glob("_kernel/avx*.so"))) == 2
    assert info["isa"] == ppha._kernel.cpu.instruction_sets()[-1]

x = np.random.default_rng(0).normal(size=100_000).cumsum()
np.testing.assert_allclose(ppha.refine(x, 4, workers=2), ppha.reference.refine(x, 4), atol=1e-11)
print(f"Python {platform.python_version()}, numpy {np.__version__}: {info}")
