"""Compile every module in ppha/_kernel; the vectorised ones once for each instruction set."""

import os
import runpy
import subprocess
import sys
import sysconfig
from functools import cache
from glob import glob
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# PPHA_CHECKED=1 builds for fault finding: bounds checks, AddressSanitizer and UBSan.
CHECKED = os.environ.get("PPHA_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
PLATFORM = sysconfig.get_platform()
MSVC = PLATFORM.startswith("win")
# Free-threaded Python has no stable ABI.
ABI3 = not sysconfig.get_config_var("Py_GIL_DISABLED")
# pip runs this file twice for its metadata before it builds. An sdist holds no C either.
ONLY_METADATA = sys.argv[1:] == ["egg_info"] or sys.argv[1:2] in (["dist_info"], ["sdist"])
# `pip install -e` builds for this machine, and a wheel for any.
EDITABLE = "editable_wheel" in sys.argv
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
    *("-include", "ppha/_kernel/oldest_libm.h"),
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
ISA_MACROS = {"avx2": "__AVX2__", "avx512": "__AVX512F__"}
MSVC_ISA_FLAGS = {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}


def architectures() -> list[str]:
    """Name what is being built for. macOS may ask for two at once, or for another machine's."""
    if asked := [word for word in os.environ.get("ARCHFLAGS", "").split() if word != "-arch"]:
        return asked
    machine = PLATFORM.rsplit("-", 1)[-1].replace("amd64", "x86_64")
    return ["x86_64", "arm64"] if machine == "universal2" else [machine]


@cache
def ask_compiler(arguments: str) -> str:
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    return subprocess.getoutput(f"{compiler} {arguments}")


def instruction_sets() -> list[str]:
    """Name those to build. An editable install leaves out any that this processor lacks."""
    if "x86_64" not in architectures():
        return ["baseline"]
    if EDITABLE and not MSVC:
        native = ask_compiler(f"-march=native -dM -E -x c {os.devnull}")
        if "__x86_64__" in native:
            return ["baseline", *(isa for isa, macro in ISA_MACROS.items() if macro in native)]
    return ["baseline", *ISA_MACROS]


def compiler_flags(name: str, isa: str) -> list[str]:
    """Return the flags for one module. Of two that disagree, the later one counts."""
    if MSVC:  # /fp:precise fuses nothing from Visual Studio 2022 on
        return ["/fp:precise", *MSVC_ISA_FLAGS.get(isa, [])]
    is_clang = "clang" in ask_compiler("--version")  # on macOS even `gcc` is
    flags = GCC_FLAGS + (CLANG_ONLY_FLAGS if is_clang else GCC_ONLY_FLAGS)
    for flag in GCC_ISA_FLAGS.get(isa, []):
        if len(architectures()) > 1:
            flags.append("-Xarch_x86_64")  # keeps the next flag from the ARM half
        flags.append(flag)
    if CHECKED:
        flags += ["-O1", "-g1", *SANITIZERS]
    elif name == SHARED:  # which has no loop worth tuning
        flags.append("-O1")
    return flags


def extension(name: str, source: str, isa: str = "baseline") -> Extension:
    return Extension(
        name,
        [source],
        depends=glob("ppha/_kernel/*/*.pxi") + glob("ppha/_kernel/*.h"),
        include_dirs=["ppha/_kernel"],
        extra_compile_args=compiler_flags(name, isa),
        libraries=[] if MSVC else ["m"],
        extra_link_args=SANITIZERS,
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
        py_limited_api=ABI3,
    )


def for_each_isa(kernel: Extension) -> list[Extension]:
    """Compile a module's C under several names, so that Cython translates it only once."""
    source = Path(kernel.sources[0])
    modules = []
    for isa in instruction_sets():
        alias = source.with_stem(f"{source.stem}_{isa}")
        rename = f"#define PyInit_{source.stem} PyInit_{alias.stem}"
        alias.write_text(f'{rename}\n#include "{source.name}"\n')
        modules.append(extension(f"ppha._kernel.{alias.stem}", alias.as_posix(), isa))
    return modules


def extensions() -> list[Extension]:
    """Translate the Cython to C, and return every module that is to be compiled from it."""
    names = sorted(source.stem for source in Path("ppha/_kernel").glob("*.pyx"))
    modules = [extension(f"ppha._kernel.{name}", f"ppha/_kernel/{name}.pyx") for name in names]
    translated = cythonize(
        [*modules, extension(SHARED, f"{SHARED.replace('.', '/')}.c")],
        build_dir="build/checked" if CHECKED else "build/cython",
        nthreads=os.cpu_count(),
        cache=os.environ.get("CYTHON_CACHE_DIR"),  # lets several builds share one translation
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,  # the entry points check each run once instead
            "initializedcheck": CHECKED,  # every view is an argument, so it is set
            "wraparound": False,  # no index is negative
            "cdivision": True,  # a test for zero would keep the loop scalar
            "binding": False,
            "auto_pickle": False,
            "emit_code_comments": CHECKED,  # they are half of the C, and only for people
            "freethreading_compatible": True,  # the only shared state is a list of idle scratch
        },
    )
    builds = []
    for module in translated:
        is_vectorised = module.name.removeprefix("ppha._kernel.") in VECTORISED
        builds += for_each_isa(module) if is_vectorised else [module]
    # The longest go first, so that no core is left with one of them at the end.
    return sorted(builds, key=lambda module: not module.name.endswith(tuple(instruction_sets())))


class BuildWithoutRunPath(build_ext):
    """Keep the folder of the builder's Python out of the modules.

    pyenv's and conda's Pythons tell the linker to write it there, as a place to look for libraries.
    """

    def build_extensions(self) -> None:
        if not MSVC:
            pythons_words = sysconfig.get_config_var("LDSHARED").split()
            run_paths = [word for word in pythons_words if word.startswith("-Wl,-rpath,")]
            linker = [word for word in self.compiler.linker_so if word not in run_paths]
            self.compiler.linker_so = linker
        super().build_extensions()


def remove_shadowing_modules() -> None:
    """Remove modules built for this very Python, which it would import before those of abi3."""
    pattern = f"ppha/_kernel/*{sysconfig.get_config_var('EXT_SUFFIX')}"
    for stale in glob(pattern) + glob(f"build/lib*/{pattern}"):
        os.remove(stale)


def remove_modules_left_out() -> None:
    """Remove what an earlier build made for instruction sets that this one will not renew."""
    for isa in ISA_MACROS.keys() - instruction_sets():
        for stale in glob(f"ppha/_kernel/*_{isa}.*so"):
            os.remove(stale)


if __name__ == "__main__":  # Cython's worker processes may import this file
    if ABI3:
        remove_shadowing_modules()
    if EDITABLE:
        remove_modules_left_out()
    setup(
        ext_modules=[] if ONLY_METADATA else extensions(),
        cmdclass={"build_ext": BuildWithoutRunPath},
        options={
            # Objects left by a build with another compiler or other flags must not be reused.
            "build_ext": {"force": True, "parallel": os.cpu_count()},
            "bdist_wheel": {"py_limited_api": "cp311"} if ABI3 else {},
        },
    )
