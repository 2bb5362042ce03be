"""List the requirements in pyproject.toml, one to a line, without ppha itself."""

import argparse
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

PYPROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
GROUPS = {
    "build": PYPROJECT["build-system"]["requires"],
    "required": PYPROJECT["project"]["dependencies"],
    **PYPROJECT["project"]["optional-dependencies"],
}


def requirements(groups: list[str]) -> Iterator[str]:
    for group in groups:
        for requirement in GROUPS[group]:
            if own_extras := re.fullmatch(r"ppha\[(.*)\]", requirement):
                yield from requirements(own_extras[1].split(","))
            else:
                yield requirement


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="+", choices=GROUPS)
    parser.add_argument("--without", action="append", default=[], metavar="NAME")
    args = parser.parse_args()
    for requirement in requirements(args.groups):
        if re.match(r"[\w-]+", requirement)[0] not in args.without:
            print(requirement)
