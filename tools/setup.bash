# Sourced by the scripts that build tilegraph.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${TILEGRAPH_BUILD_DIR:-$checkout/build}
against_rocksdb=()
# shellcheck disable=SC2034 # The scripts in .ci/ read it.
newest_rocksdb=11.8.1

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo: $*" >&2
    return 1
  fi
}

# Installs those of the named packages that are missing.
install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here; going on as if the equivalents of these are installed: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep --line-regexp installed >/dev/null || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may have all that is needed.
  as_root apt-get update -qq >&2 || true
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2
}

# Installs what the library and the tools need, by Debian 12's names, and the named packages.
install_for_build() {
  install_missing g++ cmake ninja-build ccache pkg-config \
    librocksdb-dev libsnappy-dev liblz4-dev libzstd-dev libfmt-dev libxxhash-dev libboost-dev \
    libcli11-dev libarchive-dev libexpat1-dev zlib1g-dev nlohmann-json3-dev "$@"
}

# The tests also run Python, and make compressed files.
install_for_tests() {
  install_for_build libgtest-dev libgmock-dev python3 gzip bzip2 xz-utils zstd lz4 zip
}

install_for_lint() {
  install_for_build libgtest-dev libgmock-dev git clang clang-format clang-tidy shellcheck flake8 mypy
}

# Makes the folder $1 an environment with the packages that follow, unless it is one already.
install_from_conda_forge() {
  local prefix=$1 installer
  shift
  [[ ! -e $prefix/.installed ]] || return 0
  if ! installer=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "$* comes from conda-forge. Install micromamba, mamba or conda, and put it on the PATH:" \
      "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html" >&2
    return 1
  fi
  echo "Installing $* into $prefix" >&2
  rm -rf "$prefix" # What an interrupted run has left.
  if ! "$installer" create --quiet --yes --prefix "$prefix" --override-channels \
    --channel conda-forge "$@" >&2; then
    echo "Cannot install $*. To list the versions:" \
      "${installer##*/} search --channel conda-forge ${1%%=*}" >&2
    return 1
  fi
  touch "$prefix/.installed"
}

# Moves $build to its folder rocksdb-$1, and has it use conda-forge's RocksDB of that version.
use_rocksdb() {
  local prefix=$checkout/build/rocksdb-$1/prefix
  install_from_conda_forge "$prefix" "rocksdb==$1"
  build=$build/rocksdb-$1
  # The prefix has its own C++ runtime and compression libraries, newer than the system's, and they
  # must be the ones that are loaded. CMake would warn of just that if it set the search path itself.
  export LDFLAGS="${LDFLAGS-} \"-Wl,-rpath,$build:$prefix/lib\" -Wl,--allow-shlib-undefined"
  against_rocksdb=(-DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_SKIP_BUILD_RPATH=ON)
}

# Configures $build with the given flags, and those in TILEGRAPH_CMAKE_FLAGS. A new one gets ccache
# and a unity build, which is several times faster from scratch; one that exists keeps its settings.
configure() {
  local if_new=() from_environment
  if [[ ! -e $build/CMakeCache.txt ]]; then
    if_new=(-G Ninja -DCMAKE_UNITY_BUILD=ON)
    # CCACHE_BASEDIR keeps the build directory's path out of the hash, so that builds share objects.
    if command -v ccache >/dev/null; then
      if_new+=("-DCMAKE_CXX_COMPILER_LAUNCHER=env;CCACHE_BASEDIR=$build;ccache")
    fi
  fi
  read -ra from_environment <<<"${TILEGRAPH_CMAKE_FLAGS-}"
  cmake -S "$checkout" -B "$build" --log-level WARNING "${if_new[@]}" "${against_rocksdb[@]}" \
    "${from_environment[@]}" "$@" >&2
}

# Builds the named targets.
compile() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$@" >&2
}

# Builds all that `cmake --install` and `cpack` need.
compile_installable() {
  configure -DTILEGRAPH_BUILD_TOOLS=ON -DTILEGRAPH_INSTALL=ON
  compile tilegraph_installable
}

# Arguments go to ctest.
run_tests() {
  ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
}
