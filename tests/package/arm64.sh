#!/usr/bin/env bash
# Cross-compiles codec/ and its tests for arm64, and runs them under qemu-user. Among them are the
# golden bytes, which x86-64 wrote. Takes several minutes; arguments go to GoogleTest.

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/setup.bash"

install_for_build g++-aarch64-linux-gnu qemu-user libgtest-dev libgmock-dev
folder=$build/arm64
mkdir -p "$folder"/{apt/lists/partial,root}
cd "$folder"

# The arm64 libraries are unpacked here, so that the machine's own packages stay as they are.
apt_for_arm64=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
  -o "Dir::State::Lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt" -o APT::Sandbox::User="$(id -un)")
"${apt_for_arm64[@]}" update
"${apt_for_arm64[@]}" download lib{snappy,lz4,zstd,fmt,gtest,gmock}-dev libfmt9
for package in *.deb; do dpkg-deb --extract "$package" root; done
libraries=$folder/root/usr/lib/aarch64-linux-gnu

# As in a unity build, each folder is one unit.
units=()
while read -r sources; do
  units+=("${sources//\//_}")
  printf '#include "%s"\n' "$checkout/$sources"/*.cc >"${units[-1]}.cc"
done < <(cd "$checkout" && find codec tests/codec tests/support/*.cc -name '*.cc' -printf '%h\n' |
  sort -u)

# Folding the same code of two array sizes makes GCC 12 warn of bounds that are never passed.
printf '%s.cc\n' "${units[@]}" | xargs --max-args 1 --max-procs "$(nproc)" \
  aarch64-linux-gnu-g++ -c -std=c++20 -O2 -fno-ipa-icf -DNDEBUG -Wall -Wextra -Wconversion -Werror \
  -I"$checkout" -I"$checkout/include" -idirafter /usr/include \
  -DTILEGRAPH_SOURCE_DIR="\"$checkout\"" -DTILEGRAPH_BINARY_DIR="\"$build\""
aarch64-linux-gnu-g++ -o codec_tests "${units[@]/%/.o}" -Wl,-rpath,"$libraries" -L"$libraries" \
  -lgtest_main -lgmock -lgtest -lfmt -l:libsnappy.a -l:liblz4.a -l:libzstd.a
qemu-aarch64 -L /usr/aarch64-linux-gnu ./codec_tests --gtest_brief=1 "$@"
