#!/usr/bin/env bash
# Shows, outside the checkout, the three ways to get tilegraph, and runs the main job with each: the
# Debian package, a host built with find_package, and the same host built from a git URL.
# It installs the package on this machine, and removes it again.

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/setup.bash"

step() { echo "-- $*"; }

fail() {
  echo "check.sh: $*" >&2
  exit 1
}

# Runs a command, and shows its output only if it fails.
quietly() {
  "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && fail "failed: $*"; }
}

install_package() {
  step "Build and install the package"
  compile_installable
  quietly cpack --config "$build/CPackConfig.cmake" -B "$scratch/package"
  local package depends
  package=$(echo "$scratch"/package/*.deb)
  depends=$(dpkg-deb --field "$package" Depends)
  for library in librocksdb7 librocksdb-dev libsnappy liblz4 libzstd libfmt libarchive libexpat \
    libstdc++; do
    [[ $depends == *$library* ]] || fail "the package does not depend on $library: $depends"
  done
  trap 'as_root dpkg --purge tilegraph >/dev/null; rm -rf "$scratch"' EXIT
  # Slim images are set up to leave out man pages.
  quietly as_root dpkg --path-include '/usr/share/*' --install "$package"
}

check_command_line() {
  step "Run the main job with the installed tool"
  tilegraph generate sbm --vertices 2000 --edges 30000 >edges.txt
  read -r source target <edges.txt
  { tail -n +2 edges.txt && echo "$target $source"; } | sort -u -k1,1n -k2,2n >expected.txt
  quietly tilegraph import tool.db edges.txt
  quietly tilegraph remove tool.db "$source" "$target"
  quietly tilegraph add tool.db "$target" "$source"
  tilegraph export tool.db | cmp - expected.txt
}

completions() {
  local COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMPREPLY
  "_${1//-/_}"
  echo "${COMPREPLY[*]}"
}

check_manuals() {
  step "Read the man pages and try the completion"
  for program in tilegraph tilegraph-bench; do
    groff -man -ww -Tascii -P -cbou "/usr/share/man/man1/$program.1" >"$program.man" 2>warnings
    [[ ! -s warnings ]] || fail "the man page of $program: $(cat warnings)"
    grep --quiet -e --undirected "$program.man" || fail "the man page of $program has no flags"
    # shellcheck source=/dev/null
    source "/usr/share/bash-completion/completions/$program"
  done
  [[ $(completions tilegraph imp) == import &&
    $(completions tilegraph recom) == recompress &&
    $(completions tilegraph esti) == estimate &&
    $(completions tilegraph import db --out) == --out-only &&
    $(completions tilegraph import db --codec kt) == "kt kt-seq" &&
    $(completions tilegraph import db imp) == "" &&
    $(completions tilegraph-bench --qu) == --quick ]] || fail "the completion is wrong"
}

check_library() {
  step "Look at the shared library, and use it from C and Python"
  local library flags
  library=$(pkg-config --variable libdir tilegraph)/libtilegraph.so
  [[ $(readelf --dynamic "$library") == *"soname: [libtilegraph.so.3]"* ]] ||
    fail "the soname is not libtilegraph.so.3"

  # Whatever is exported has a name that a public header marks for it.
  cat /usr/include/tilegraph/*.h | tr '\n' ' ' | grep -oP 'TILEGRAPH_API [^;({]*' |
    grep -oP '\w+' | sort -u >public.txt
  nm --dynamic --defined-only --demangle --format just-symbols "$library" |
    sed -E 's/^(typeinfo|typeinfo name|vtable) for //; s/^tilegraph::(\w+).*/\1/' | sort -u |
    comm -23 - public.txt >leaked.txt
  [[ ! -s leaked.txt ]] || fail "exported, but not public: $(cat leaked.txt)"

  python3 "$checkout/tests/c_api/ctypes_test.py" libtilegraph.so.3 --quiet
  for linkage in shared static; do
    flags=$(pkg-config --cflags --libs tilegraph)
    if [[ $linkage == static ]]; then
      flags=$(pkg-config --cflags --libs --static tilegraph)
      flags=${flags/-ltilegraph/-l:libtilegraph.a}
    fi
    # shellcheck disable=SC2086 # The flags are separate words.
    cc "$checkout"/tests/c_api/*.c $flags -o "c_$linkage"
    "$checkout/tests/support/in_scratch_folder.sh" "$PWD/c_$linkage"
  done
}

# Builds the host in the folder $1, with the other arguments for cmake, and runs it.
check_host() {
  quietly cmake -S "$scratch/host" -B "$@" -G Ninja -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
  quietly cmake --build "$1" --parallel "$(nproc)"
  "$1/host" "$1.db" <edges.txt | cmp - expected.txt
  "$1/open_from_options" "$1.db"
  tilegraph export "$1.db" | cmp - expected.txt
  if grep -E '"command".*host\.cc' "$1/compile_commands.json" | grep -E ' -(W|O|f|m|D)'; then
    fail "tilegraph put its flags on the host"
  fi
}

check_fetched_host() {
  step "Build the host with Clang, and tilegraph from a git URL, without RTTI"
  # A repository of the files as they are now, committed or not.
  git init --quiet --initial-branch main repository
  git -C repository --work-tree "$checkout" add --all
  git -C repository -c user.name=test -c user.email=test@localhost commit --quiet --message test
  check_host fetched -DTILEGRAPH_URL="file://$scratch/repository" \
    -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_UNITY_BUILD=ON \
    -DTILEGRAPH_RTTI=OFF
  if grep -E '"file".*tilegraph-(src|build)/(tools|tests)/' fetched/compile_commands.json; then
    fail "the host built tilegraph's tools or tests"
  fi
}

if dpkg-query --show tilegraph >/dev/null 2>&1; then
  fail "a package tilegraph is installed, and this check would replace and remove it"
fi
install_for_build dpkg-dev file git clang groff-base python3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$checkout/tests/package/host" host

install_package
check_command_line
check_manuals
check_library
step "Build a host with find_package"
check_host found
check_fetched_host
