"""Cross-compile the modules in place with MinGW, for the Windows Python in a given folder."""

import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension

COMPILER = "x86_64-w64-mingw32-gcc"
SPECS = Path("ucrt.specs")


def compile_module(module: Extension) -> None:
    python = Path(sys.argv[1])
    compiled = Path(module.sources[0]).with_suffix(".o")
    compiling = [
        *(COMPILER, "-c", "-D_UCRT", "-DMS_WIN64", "-DNDEBUG"),
        *(f"-D{name}={value}" for name, value in module.define_macros),
        *(f"-I{folder}" for folder in [python / "include", *module.include_dirs]),
        *module.extra_compile_args,
        "-Wa,-muse-unaligned-vector-move",  # MinGW does not align the stack for AVX
        *(*module.sources, "-o", compiled),
    ]
    linking = [
        *(COMPILER, "-shared", "-static-libgcc", f"-specs={SPECS}"),
        *(compiled, python / "python3.dll", "-o", module.name.replace(".", "/") + ".pyd"),
    ]
    subprocess.run(compiling, check=True)  # on its own, which a compiler cache can keep
    subprocess.run(linking, check=True)


if __name__ == "__main__":
    # CPython uses the Universal C Runtime, and MinGW an older one unless it is told otherwise.
    default_specs = subprocess.check_output([COMPILER, "-dumpspecs"], text=True)
    SPECS.write_text(default_specs.replace("-lmsvcrt", "-lucrt"))
    os.environ["CC"] = COMPILER
    modules = runpy.run_path("setup.py")["extensions"]()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_module, modules))
