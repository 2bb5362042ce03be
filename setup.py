"""Compile every module in ppha/_kernel; the vectorised ones once for each instruction set."""

import os
import runpy
import subprocess
import sys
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
# pip runs this file twice for its metadata before it builds.
ONLY_METADATA = sys.argv[1:] == ["egg_info"] or sys.argv[1:2] == ["dist_info"]
# The memoryview machinery is compiled once, into this module, and not into each of the others.
SHARED = "ppha._kernel.memoryviews"
VECTORISED = runpy.run_path("ppha/_kernel/vectorised.py")["VECTORISED"]

GCC_FLAGS = [
    "-O3",
    "-g0",
    "-fno-wrapv",  # Python's own -fwrapv hides index arithmetic from the vectoriser and UBSan
    "-fno-trapping-math",  # lets the rule's branch become a vector select
    "-fno-math-errno",
    "-ffp-contract=off",  # no fused multiply-add, so every processor gives the same bits
]
GCC_ONLY_FLAGS = [
    # The parts of -O3 that matter here. The rest would only add half again to the build.
    *("-O2", "-ftree-vectorize", "-fvect-cost-model=dynamic", "-fpeel-loops"),
    *("--param=max-inline-insns-single=200", "--param=vect-epilogues-nomask=0"),
    # gcc would unroll a loop over a vector's lanes before it could vectorise it, or call memcpy.
    *("--param=max-completely-peel-times=2", "-fno-tree-loop-distribute-patterns"),
]
CLANG_ONLY_FLAGS = ["-mllvm", "-unroll-full-max-count=8"]  # for the same reason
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


def flags(module: str, isa: str) -> list[str]:
    if MSVC:  # /fp:precise fuses nothing from Visual Studio 2022 on
        return ["/fp:precise", *MSVC_ISA_FLAGS.get(isa, [])]
    own = GCC_ISA_FLAGS.get(isa, [])
    if len(architectures()) > 1:
        own = [word for flag in own for word in ("-Xarch_x86_64", flag)]
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    is_clang = "clang" in subprocess.getoutput(f"{compiler} --version")
    own = own + (CLANG_ONLY_FLAGS if is_clang else GCC_ONLY_FLAGS)
    if CHECKED or module == "memoryviews":  # which has no loop worth tuning
        own = [*own, "-O1"]
    return GCC_FLAGS + own + (["-g1", *SANITIZERS] if CHECKED else [])


def extension(name: str, source: str, isa: str = "baseline") -> Extension:
    return Extension(
        name,
        [source],
        depends=glob("ppha/_kernel/*/*.pxi") + glob("ppha/_kernel/*.h"),
        include_dirs=["ppha/_kernel"],
        extra_compile_args=flags(Path(source).stem, isa),
        extra_link_args=SANITIZERS,
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
        py_limited_api=ABI3,
    )


def for_each_isa(kernel: Extension) -> list[Extension]:
    """Compile a module's C under several names, so that Cython translates it only once."""
    source, modules = Path(kernel.sources[0]), []
    for isa in ["baseline", *(GCC_ISA_FLAGS if "x86_64" in architectures() else ())]:
        alias = source.with_stem(f"{source.stem}_{isa}")
        rename = f"#define PyInit_{source.stem} PyInit_{alias.stem}"
        alias.write_text(f'{rename}\n#include "{source.name}"\n')
        modules.append(extension(f"ppha._kernel.{alias.stem}", alias.as_posix(), isa))
    return modules


def extensions() -> list[Extension]:
    names = sorted(source.stem for source in Path("ppha/_kernel").glob("*.pyx"))
    modules = [extension(f"ppha._kernel.{name}", f"ppha/_kernel/{name}.pyx") for name in names]
    translated = cythonize(
        [*modules, extension(SHARED, f"{SHARED.replace('.', '/')}.c")],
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
    )
    by_name = {each.name: each for each in translated}
    vectorised = [by_name.pop(f"ppha._kernel.{name}") for name in VECTORISED]
    return [*(build for each in vectorised for build in for_each_isa(each)), *by_name.values()]


if __name__ == "__main__":  # Cython's worker processes may import this file
    # A module built for this very Python would be imported in preference to the new one.
    for folder in ("", "build/lib*/") if ABI3 else ():
        for stale in glob(f"{folder}ppha/_kernel/*{sysconfig.get_config_var('EXT_SUFFIX')}"):
            os.remove(stale)
    setup(
        ext_modules=[] if ONLY_METADATA else extensions(),
        options={
            # Objects left by a build with another compiler or other flags must not be reused.
            "build_ext": {"force": True, "parallel": os.cpu_count()},
            "bdist_wheel": {"py_limited_api": "cp311"} if ABI3 else {},
        },
    )
