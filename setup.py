"""Compile every module in ppha/_kernel. One named after an instruction set is built for it."""

import os
import subprocess
import sysconfig
from glob import glob
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# PPHA_CHECKED=1 builds for fault finding: bounds checks, AddressSanitizer and UBSan.
CHECKED = os.environ.get("PPHA_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
PLATFORM = sysconfig.get_platform()
MSVC = PLATFORM.startswith("win")
# Free-threaded Python has no stable ABI.
ABI3 = not sysconfig.get_config_var("Py_GIL_DISABLED")
# The memoryview machinery is compiled once, into this module, and not into each of the others.
SHARED = "ppha._kernel.memoryviews"

GCC_FLAGS = [
    "-O1" if CHECKED else "-O3",
    "-g1" if CHECKED else "-g0",
    "-fno-wrapv",  # Python's own -fwrapv hides index arithmetic from the vectoriser and UBSan
    "-fno-trapping-math",  # lets the rule's branch become a vector select
    "-fno-math-errno",
    "-ffp-contract=off",  # no fused multiply-add, so every processor gives the same bits
]
# gcc would unroll a loop over a vector's lanes before it could vectorise it, or call memcpy.
GCC_ONLY_FLAGS = ["--param=max-completely-peel-times=2", "-fno-tree-loop-distribute-patterns"]
GCC_ISA_FLAGS = {
    "avx2": ["-mavx2"],
    "avx512": ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mprefer-vector-width=512"],
}
MSVC_ISA_FLAGS = {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}


def architectures() -> list[str]:
    """Name what is being built for. macOS may ask for two at once, or for another machine's."""
    asked = [word for word in os.environ.get("ARCHFLAGS", "").split() if word != "-arch"]
    own = PLATFORM.rsplit("-", 1)[-1].replace("amd64", "x86_64")
    return asked or (["x86_64", "arm64"] if own == "universal2" else [own])


def flags(module: str) -> list[str]:
    if MSVC:  # /fp:precise fuses nothing from Visual Studio 2022 on
        return ["/fp:precise", *MSVC_ISA_FLAGS.get(module, [])]
    own = GCC_ISA_FLAGS.get(module, [])
    if len(architectures()) > 1:
        own = [word for flag in own for word in ("-Xarch_x86_64", flag)]
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    if "clang" not in subprocess.getoutput(f"{compiler} --version"):
        own = own + GCC_ONLY_FLAGS
    return GCC_FLAGS + own + SANITIZERS


def extension(name: str, source: str) -> Extension:
    return Extension(
        name,
        [source],
        depends=glob("ppha/_kernel/*.pxi") + glob("ppha/_kernel/*.h"),
        include_dirs=["ppha/_kernel"],
        extra_compile_args=flags(Path(source).stem),
        extra_link_args=SANITIZERS,
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
        py_limited_api=ABI3,
    )


sources = sorted(Path("ppha/_kernel").glob("*.pyx"))
if "x86_64" not in architectures():
    sources = [source for source in sources if source.stem not in GCC_ISA_FLAGS]
extensions = [extension(f"ppha._kernel.{source.stem}", source.as_posix()) for source in sources]
extensions.append(extension(SHARED, f"{SHARED.replace('.', '/')}.c"))

if __name__ == "__main__":  # Cython's worker processes may import this file
    # A module built for this very Python would be imported in preference to the new one.
    for folder in ("", "build/lib*/") if ABI3 else ():
        for stale in glob(f"{folder}ppha/_kernel/*{sysconfig.get_config_var('EXT_SUFFIX')}"):
            os.remove(stale)
    setup(
        ext_modules=cythonize(
            extensions,
            build_dir="build/checked" if CHECKED else "build/cython",
            nthreads=os.cpu_count(),
            shared_utility_qualified_name=SHARED,
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,  # the entry points check each run once instead
                "initializedcheck": CHECKED,  # every view is an argument, so it is set
                "wraparound": False,  # no index is negative
                "cdivision": True,  # a test for zero would keep the loop scalar
                "binding": False,
                "auto_pickle": False,
                "freethreading_compatible": True,  # the only shared state is a list of idle scratch
            },
        ),
        options={
            # Objects left by a build with another compiler or other flags must not be reused.
            "build_ext": {"force": True, "parallel": os.cpu_count()},
            "bdist_wheel": {"py_limited_api": "cp311"} if ABI3 else {},
        },
    )
