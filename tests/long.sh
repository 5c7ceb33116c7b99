#!/usr/bin/env bash
# The long forms of the safety tests. Each installs and builds what it needs, and prints its counts.
# See docs/safety.md.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tools/setup.bash

usage() {
  cat >&2 <<END
Usage: tests/long.sh [--rocksdb VERSION] [FORM]
Runs one of these forms, or all, on Debian's RocksDB or on conda-forge's of that version.
  crashes [PATTERN]       kills and power cuts, or the tests of them that match
  faults                  a failing disk
  model [COUNT [FIRST]]   10^8 operations, or COUNT of them from episode number FIRST on
  churn [SECONDS]         an hour's changes to a graph of constant size
  races [quick]           many threads, under ThreadSanitizer
  sanitizers [quick]      all tests or a part, under AddressSanitizer and UndefinedBehaviorSanitizer
  spark                   killed workers, executors and drivers, on conda-forge's Spark
  fuzz [TARGET...]        each target for FUZZ_SECONDS, which is 900 unless set
END
  exit 2
}

rocksdb=
if [[ ${1-} == --rocksdb ]]; then
  rocksdb=${2-}
  shift 2 || usage
fi

# Moves $build to its folder $1, and configures that with the compiler $2, the flags $3, and the
# other arguments for cmake.
instrument() {
  local compiler=$2 flags="$3 -fno-omit-frame-pointer"
  # With inlining forced, instrumenting the kt decoder alone takes several minutes.
  flags+=' -Dalways_inline=unused -Dflatten=unused'
  # An index past a container's size may still be inside its allocation.
  flags+=' -D_GLIBCXX_ASSERTIONS'
  build=$build/$1
  shift 3
  install_for_tests
  [[ $compiler != clang++ ]] || install_missing clang libclang-rt-dev
  [[ -z $rocksdb ]] || use_rocksdb "$rocksdb"
  configure -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="$flags" "$@"
}

# Runs the long form of the safety tests that match $1.
run_long() {
  install_for_tests
  [[ -z $rocksdb ]] || use_rocksdb "$rocksdb"
  configure -DTILEGRAPH_BUILD_TESTS=ON
  compile safety_tests
  TILEGRAPH_LONG_TESTS=1 "$build/safety_tests" --gtest_filter="$1"
}

crashes() { run_long "Crash*${1-}*"; }
faults() { run_long '*Fault*'; }
churn() { CHURN_SECONDS=${1-3600} run_long '*StaysFlatForAnHour'; }

model() {
  local tests='Model*'
  (($# == 0)) || tests='Model*HostSettings'
  MODEL_OPERATIONS=${1-100000000} MODEL_FIRST_EPISODE=${2-0} run_long "$tests"
}

races() {
  [[ $# == 0 || $* == quick ]] || usage
  (($# > 0)) || export TILEGRAPH_LONG_TESTS=1
  # The quick form needs -O1 too: without it one test runs for minutes, and the dead stores of a
  # memtable's destructor look like races. The two unoptimised targets only need to link.
  instrument thread g++ '-O1 -g1 -fsanitize=thread' \
    '-DTILEGRAPH_UNOPTIMIZED_TARGETS=tilegraph_safety_harness;doomed_writer' \
    "-DCMAKE_EXE_LINKER_FLAGS=-Wl,--version-script=$checkout/tests/safety/private_strings.map"
  compile safety_tests
  # RocksDB is not instrumented, so its own copies and frees would look like races.
  local options='halt_on_error=1 ignore_noninstrumented_modules=1'
  TSAN_OPTIONS="$options suppressions=tests/safety/not_races.txt" \
    "$build/safety_tests" --gtest_filter='Race*:Lifetime*'
}

address_flags='-fsanitize=address,undefined -fno-sanitize-recover=all'

# Those that do not need the tools, which take as long to build as the library.
library_fuzzers=(metadata delta live_tile record_page records numbering names tile block archive)

# Building takes far longer than running, and is fastest with Clang and no optimisation.
quick_sanitizers() {
  instrument address-quick clang++ "$address_flags"
  compile safety_tests "${library_fuzzers[@]/#/fuzz_}"
  run_tests --tests-regex '^(Fuzz|Lifetime|DamageTest)|APowerCutKeeps' --exclude-regex graph_file
}

sanitizers() {
  if (($# > 0)); then
    [[ $* == quick ]] || usage
    quick_sanitizers
    return
  fi
  instrument address g++ "-O1 -g1 $address_flags" -DCMAKE_C_FLAGS="$address_flags"
  compile all
  # ldb and Python are not instrumented, so they must load the runtime first. Python leaks.
  SANITIZER_RUNTIME=$(g++ -print-file-name=libasan.so)
  export SANITIZER_RUNTIME
  run_tests --exclude-regex ctypes_test
  LD_PRELOAD="$SANITIZER_RUNTIME $(g++ -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \
    run_tests --tests-regex ctypes_test
}

fuzz() {
  local targets=("$@") target
  (($# > 0)) || targets=("${library_fuzzers[@]}" graph_file)
  instrument fuzz clang++ "-O1 -g1 $address_flags -fsanitize=fuzzer-no-link" -DTILEGRAPH_LIBFUZZER=ON
  compile "${targets[@]/#/fuzz_}"
  for target in "${targets[@]}"; do
    local corpus=$build/corpus/$target log=$build/$target.log
    mkdir -p "$corpus"
    # Without the scaling, a few slow inputs and their offspring take most of the time.
    FUZZ_CORPUS=$corpus "$build/fuzz_$target" -max_total_time="${FUZZ_SECONDS:-900}" \
      -entropic_scale_per_exec_time=1 -max_len=4096 -rss_limit_mb=1024 -malloc_limit_mb=256 \
      -timeout=60 -artifact_prefix="$build/$target-" "$corpus" 2>"$log" ||
      { tail -n 60 "$log" >&2 && exit 1; }
    echo "$target: $(tail -n 1 "$log")"
  done
}

spark() {
  TILEGRAPH_LONG_TESTS=1 tools/with-python.sh --test --capture=no \
    tests/python/test_partition_commits.py tests/python/spark_faults.py
}

case ${1-all} in
  crashes | faults | model | churn | races | sanitizers | spark | fuzz) "$@" ;;
  all)
    for form in crashes faults model churn races sanitizers spark fuzz; do
      tests/long.sh ${rocksdb:+--rocksdb "$rocksdb"} "$form"
    done
    ;;
  *) usage ;;
esac
