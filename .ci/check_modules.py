"""Check that the modules of an unpacked Linux wheel owe nothing to the machine that built them."""

import subprocess
import sys
import tempfile
from pathlib import Path

BUILDERS_FOLDERS = [sys.base_prefix + "/lib", sys.base_prefix + "/include", tempfile.gettempdir()]


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


modules = sorted(Path(sys.argv[1]).rglob("*.so"))
assert modules
for module in modules:
    dynamic_section = output("readelf", "--dynamic", module)
    assert "(RUNPATH)" not in dynamic_section, f"{module.name} has a run path"
    assert "(RPATH)" not in dynamic_section, f"{module.name} has a run path"
    for folder in BUILDERS_FOLDERS:
        assert f"{folder}/".encode() not in module.read_bytes(), f"{module.name} names {folder}"

    # The linker gives a version to each symbol that it found in one of glibc's libraries.
    for line in output("nm", "--dynamic", "--undefined-only", module).splitlines():
        kind, symbol = line.split()
        is_needed = kind == "U"
        if is_needed and not symbol.startswith(("Py", "_Py")):
            assert "@" in symbol, f"{module.name} is not linked to the library that has {symbol}"
print(f"{len(modules)} modules are linked to what they use, and name no folder of the builder")
