# What the steps share. Each step sources this file first.
#
# A step works on a copy of the tracked files, in a scratch folder that is removed at its end.
# If PPHA_SCRATCH names a folder, that one is used and kept, with its downloads and its wheel.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
unset PYTHONPATH PPHA_ISA PPHA_CHECKED

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [ -z "${PPHA_SCRATCH:-}" ]; then
    PPHA_SCRATCH=$(mktemp -d)
    trap 'rm -rf "$PPHA_SCRATCH"' EXIT
fi
mkdir -p "$PPHA_SCRATCH"
scratch=$(realpath "$PPHA_SCRATCH")
export PPHA_SCRATCH=$scratch

# The versions after the oldest that pyproject.toml's classifiers name.
later_pythons=(3.12 3.13 3.14 3.15)
# The tests that reach the compiled code most directly, for the steps that cannot afford them all.
kernel_tests=(tests/{subdivision,interpolation,curves,paths,releases})
# pytest runs on every core, unless a step's own arguments say otherwise.
export PYTEST_ADDOPTS="-q -rfE --tb=short --color=no --numprocesses=auto --dist=worksteal ${PYTEST_ADDOPTS:-}"
export OPENBLAS_NUM_THREADS=1

# enter_copy NAME: go to a fresh copy of the tracked files.
enter_copy() {
    local copy=$scratch/$1/source
    rm -rf "$copy"
    mkdir -p "$copy"
    git -C "$checkout" ls-files -z | tar -C "$checkout" --null -T - -c | tar -C "$copy" -x
    cd "$copy"
}

# quietly COMMAND...: show the command's output only if it fails.
quietly() {
    "$@" >"$scratch/output.log" 2>&1 || { cat "$scratch/output.log"; return 1; }
}

# uv is quicker than pip, and can install for another platform, or the oldest versions.
uv() {
    if [ ! -x "$scratch/uv/bin/uv" ]; then
        python3 -m venv "$scratch/uv"
        "$scratch/uv/bin/pip" install --quiet uv
    fi
    "$scratch/uv/bin/uv" --quiet "$@"
}

# enter_environment FOLDER [PYTHON]: make a fresh virtual environment, and activate it.
enter_environment() {
    uv venv --clear --python "${2:-$base_python}" "$1"
    # shellcheck disable=SC1091
    . "$1/bin/activate"
}
base_python=$(python3 -c 'import sys; print(sys.executable)')

# requirements GROUP... [--without NAME]...: list what pyproject.toml asks for.
requirements() {
    "$base_python" "$checkout/.ci/requirements.py" "$@"
}

# debian_packages NAME...: install those that are missing.
debian_packages() {
    dpkg --status "$@" >/dev/null 2>&1 && return
    local apt=(apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    quietly "${apt[@]}" update
    quietly "${apt[@]}" install --no-install-recommends "$@"
}

# conda_packages FOLDER ARGUMENT...: install from conda-forge, unless the folder is there.
conda_packages() {
    [ -d "$1" ] && return
    hash micromamba || { echo "This step needs micromamba on the PATH." >&2; return 1; }
    quietly micromamba create --yes --override-channels --channel conda-forge --prefix "$@"
}

# conda_python VERSION: install CPython, such as 3.14 or the free-threaded 3.14t, and name it.
conda_python() {
    conda_packages "$scratch/python$1" "python=${1%t}" "python_abi=*=*_cp${1/./}" >&2
    echo "$scratch/python$1/bin/python"
}

# Under emulation pytest takes long to load the plugins of all libraries, and to draw random cases.
lighten_pytest() {
    export PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
    PYTEST_ADDOPTS="-p xdist.plugin -p _hypothesis_pytestplugin $PYTEST_ADDOPTS"
    PYTEST_ADDOPTS="--hypothesis-profile=short $PYTEST_ADDOPTS"
}
