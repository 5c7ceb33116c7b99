#!/usr/bin/env bash
# Makes the environment build/python/ from conda-forge, and installs the Python package into it.

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/setup.bash"

usage() {
  echo "Usage: tools/with-python.sh [--test [arguments for pytest]]"
  echo "Builds a wheel that includes RocksDB into build/wheels/, and installs it into the"
  echo "environment build/python/. With --test, it also runs the package's tests and mypy."
}

if [[ ${1-} == -h || ${1-} == --help ]]; then
  usage
  exit
fi
if [[ ${1---test} != --test ]]; then
  usage >&2
  exit 2
fi

prefix=$checkout/build/python
python=$prefix/bin/python
install_for_build openjdk-17-jre-headless # conda-forge's pyspark does not depend on Java.
install_from_conda_forge "$prefix" python=3.12 pip nanobind scikit-build-core auditwheel patchelf \
  numpy pyarrow pandas scipy networkx pyspark pytest mypy

# The compiler, flags and launcher are those of configure(), so ccache has the library's objects
# from an earlier build. The environment stays off the PATH, or CMake would take its libraries.
objects=$build/python-objects
rm -rf "$objects/wheel" "$build/wheels"
launcher=
if command -v ccache >/dev/null; then launcher="env;CCACHE_BASEDIR=$objects;ccache"; fi
CC=${CC:-cc} CXX=${CXX:-c++} CMAKE_CXX_COMPILER_LAUNCHER=$launcher \
  CMAKE_ARGS=${TILEGRAPH_CMAKE_FLAGS-} CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)} \
  "$python" -m pip wheel --quiet --no-build-isolation --no-deps --no-index \
  --config-settings "build-dir=$objects" --wheel-dir "$objects/wheel" "$checkout"
if ! PATH=$PATH:$prefix/bin "$python" -m auditwheel repair --wheel-dir "$build/wheels" \
  "$objects"/wheel/*.whl >"$objects/auditwheel.log" 2>&1; then
  cat "$objects/auditwheel.log" >&2
  exit 1
fi
"$python" -m pip install --quiet --no-deps --no-index --force-reinstall --root-user-action ignore \
  "$build"/wheels/*.whl
echo "Installed $(basename "$build"/wheels/*.whl); run $python" >&2

if [[ ${1-} == --test ]]; then
  cd "$checkout"
  PYTHONDONTWRITEBYTECODE=1 "$python" -m pytest --quiet -p no:cacheprovider "${@:2}"
  "$python" -m mypy --strict --cache-dir "$objects/mypy" adapters/python/tilegraph \
    tools/bench/python tests/python docs/examples
fi
