#!/usr/bin/env bash
# Builds tilegraph against conda-forge's RocksDB of one version, into build/rocksdb-VERSION/.

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/setup.bash"

usage() {
  echo "Usage: tools/with-rocksdb.sh VERSION [--test [arguments for ctest] | --only TARGET...]"
  echo "Builds against conda-forge's RocksDB of that version, such as 11.8.1, into"
  echo "build/rocksdb-VERSION/. With --test, it also builds and runs the tests."
  echo "With --only, it builds just the named targets, such as tilegraph-preload."
}

if [[ ${1-} == -h || ${1-} == --help ]]; then
  usage
  exit
fi
if ! [[ ${1-} =~ ^[0-9]+\.[0-9]+\.[0-9]+$ && (${2---test} == --test || ($2 == --only && $# -gt 2)) ]]; then
  usage >&2
  exit 2
fi
use_rocksdb "$1"

if [[ ${2-} == --test ]]; then
  install_for_tests
  configure -DTILEGRAPH_BUILD_TESTS=ON
  compile all
  run_tests "${@:3}"
else
  install_for_build
  configure -DTILEGRAPH_BUILD_TESTS=OFF
  targets=("${@:3}")
  compile "${targets[@]:-all}"
fi
