"""Compile the one kernel source once for each instruction set."""

import os
import sysconfig
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

# PPHA_CHECKED=1 builds for fault finding: bounds checks, AddressSanitizer and UBSan.
CHECKED = os.environ.get("PPHA_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
PLATFORM = sysconfig.get_platform()

GCC_FLAGS = [
    "-O1" if CHECKED else "-O3",
    "-g1" if CHECKED else "-g0",
    "-funroll-loops",
    "-fno-wrapv",  # Python's own -fwrapv hides index arithmetic from the vectoriser and UBSan
    "-fno-trapping-math",  # lets the rule's branch become a vector select
    "-ffp-contract=off",  # no fused multiply-add, so every processor gives the same bits
]
MODULE_FLAGS: dict[str, list[str]] = {"cpu": [], "baseline": []}
if PLATFORM.endswith("x86_64"):
    MODULE_FLAGS["avx2"] = ["-mavx2"]
    MODULE_FLAGS["avx512"] = ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mprefer-vector-width=512"]

extensions = [
    Extension(
        f"ppha._kernel.{name}",
        [f"ppha/_kernel/{name}.pyx"],
        depends=glob("ppha/_kernel/*.pxi"),
        extra_compile_args=[] if PLATFORM.startswith("win") else GCC_FLAGS + flags + SANITIZERS,
        extra_link_args=SANITIZERS,
    )
    for name, flags in MODULE_FLAGS.items()
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,  # the entry points check each run once instead
            "initializedcheck": CHECKED,  # every view is an argument, so it is set
            "wraparound": False,  # no index is negative
            "cdivision": True,  # a test for zero would keep the loop scalar
        },
    ),
    # Objects left by a build with another compiler or other flags must not be reused.
    options={"build_ext": {"force": True}},
)
