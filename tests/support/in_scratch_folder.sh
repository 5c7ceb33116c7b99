#!/usr/bin/env bash
# Runs a command in a new empty folder, and removes that afterwards.

set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
"$@"
