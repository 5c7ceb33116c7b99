#!/usr/bin/env bash
# Installs what is missing, builds everything into build/ and runs the tests.
# Arguments go to ctest, as in: tools/test.sh -R Delta

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/setup.bash"

install_for_tests
configure -DTILEGRAPH_BUILD_TOOLS=ON -DTILEGRAPH_BUILD_TESTS=ON
compile all
run_tests "$@"
