#!/usr/bin/env bash
# Runs conda-forge's Oxigraph on block compression. It needs micromamba, mamba or conda.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
source tools/setup.bash

rocksdb=10.9.1 # The release that this Oxigraph links.
tools/with-rocksdb.sh "$rocksdb" --only tilegraph tilegraph-preload
build=$build/rocksdb-$rocksdb
install_from_conda_forge "$build/oxigraph" pyoxigraph==0.5.6 "rocksdb==$rocksdb"
"$build/oxigraph/bin/python" tests/oxigraph/oxigraph_test.py "$build"
