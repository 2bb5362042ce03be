# What the steps share. Each step sources this file first.
#
# A step works on a copy of the tracked files, in a scratch folder that is removed at its end.
# If PPHA_SCRATCH names a folder, that one is used and kept, with its downloads and its wheel.
# Steps may run side by side in one such folder, so what they share is changed only under a lock.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
unset PYTHONPATH PPHA_ISA PPHA_CHECKED
unset PYTHONDONTWRITEBYTECODE  # or every process would compile every library that it imports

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
# A new folder of tests counts among them unless it is named here.
kernel_tests=()
for folder in "$checkout"/tests/*/__init__.py; do
    folder=$(basename "$(dirname "$folder")")
    [[ $folder =~ ^(containers|geometry|labels|manual|process|replacements)$ ]] || kernel_tests+=("tests/$folder")
done
# pytest runs on every core, unless a step's own arguments say otherwise.
pytest_options="-q -rfE --tb=short --color=no --durations=8 --numprocesses=auto --dist=worksteal"
export PYTEST_ADDOPTS="$pytest_options ${PYTEST_ADDOPTS:-}"
export OPENBLAS_NUM_THREADS=1

# in_turn LOCK COMMAND...: wait until no other step holds this lock, and hold it for the command.
in_turn() (
    flock 9
    "${@:2}"
) 9>"$scratch/$1.lock"

# quietly COMMAND...: show the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { echo "$output"; return 1; }
}

# enter_copy NAME: go to a fresh copy of the tracked files.
enter_copy() {
    local copy=$scratch/$1/source
    rm -rf "$copy"
    mkdir -p "$copy"
    git -C "$checkout" ls-files -z | tar -C "$checkout" --null -T - -c | tar -C "$copy" -x
    cd "$copy"
}

# uv is quicker than pip, and can install for another platform, or the oldest versions.
uv() {
    in_turn uv install_uv
    "$scratch/uv/bin/uv" --quiet "$@"
}
install_uv() {
    [ -x "$scratch/uv/bin/uv" ] && return
    "$base_python" -m venv "$scratch/uv"
    quietly "$scratch/uv/bin/pip" install uv >&2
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
debian_packages() { in_turn apt install_from_debian "$@"; }
install_from_debian() {
    dpkg --status "$@" >/dev/null 2>&1 && return
    local apt=(apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    quietly "${apt[@]}" update
    quietly "${apt[@]}" install --no-install-recommends "$@"
}

# conda_packages FOLDER ARGUMENT...: install from conda-forge, unless the folder is there.
conda_packages() { in_turn conda install_from_conda "$@"; }
install_from_conda() {
    [ -d "$1" ] && return
    hash micromamba || { echo "This step needs micromamba on the PATH." >&2; return 1; }
    quietly micromamba create --yes --override-channels --channel conda-forge --prefix "$@"
}

# conda_python VERSION: install CPython, such as 3.14 or the free-threaded 3.14t, and name it.
conda_python() {
    conda_packages "$scratch/python$1" "python=${1%t}" "python_abi=*=*_cp${1/./}" >&2
    echo "$scratch/python$1/bin/python"
}

# share_builds: in a copy, reuse the wheel's C, and any step's objects, where all inputs are equal.
share_builds() {
    # Two builds must not write to one cache of Cython's, so each gets its own copy.
    export CYTHON_CACHE_DIR=$PWD/../translations
    mkdir -p "$CYTHON_CACHE_DIR"
    cp "$scratch"/built/translations/*.{gz,zip} "$CYTHON_CACHE_DIR" 2>/dev/null || true
    hash dpkg 2>/dev/null || return 0
    debian_packages ccache
    export PATH=/usr/lib/ccache:$PATH CCACHE_NOHASHDIR=1
}

# need_wheel: leave a wheel of the tracked files in $scratch/built, unless it is there already.
need_wheel() { in_turn wheel build_wheel; }
build_wheel() {
    local built=$scratch/built sources
    sources=$(cd "$checkout" && git ls-files -z | xargs -0 sha256sum | sha256sum)
    [ "$(cat "$built/sources.sha256" 2>/dev/null)" = "$sources" ] && return
    rm -rf "$built"
    enter_copy built
    enter_environment "$built/tools"
    uv pip install auditwheel build patchelf
    share_builds
    quietly python -m build --outdir "$built/dist"  # the sdist, and the wheel from that
    # This fails if a module needs a later glibc than 2.17.
    quietly auditwheel repair --plat "manylinux_2_17_$(uname -m)" --wheel-dir "$built/wheelhouse" \
        "$built"/dist/*.whl
    echo "$sources" >"$built/sources.sha256"
}

# Under emulation pytest takes long to load the plugins of all libraries, and to draw random cases.
lighten_pytest() {
    export PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
    PYTEST_ADDOPTS="-p xdist.plugin -p _hypothesis_pytestplugin $PYTEST_ADDOPTS"
    PYTEST_ADDOPTS="--hypothesis-profile=short $PYTEST_ADDOPTS"
}
