#!/usr/bin/env bash
# Installs what is missing, builds into build/, and shows the main job: import a graph, query it,
# change it, and set its size and speed beside the layout with one key for each edge.

set -euo pipefail
# shellcheck source=tools/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/setup.bash"

if [[ ${1-} == -h || ${1-} == --help ]]; then
  echo "Usage: tools/demo.sh [FILE [--undirected] [other flags for reading it]]"
  echo "Without a file, it generates a graph."
  exit
fi
if (($# > 0)) && ! [[ -f $1 && -r $1 ]]; then
  echo "tools/demo.sh: $1 is not a file that can be read" >&2
  exit 1
fi

install_for_build diffutils
[[ -e $build/CMakeCache.txt ]] || configure -DTILEGRAPH_BUILD_TESTS=OFF
compile_installable

PATH=$build:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
db=$scratch/graph.db

heading() { printf '\n== %s\n' "$1"; }

# Prints a command, without the scratch folder, and runs it.
show() {
  echo "\$ ${*//$scratch\//}" >&3
  "$@"
}
exec 3>&1

if (($# == 0)); then
  heading "Generate a graph with 100 communities"
  show tilegraph generate sbm --vertices 20000 --edges 500000 --blocks 100 --undirected \
    >"$scratch/edges.txt"
  set -- "$scratch/edges.txt" --undirected
fi

heading "Import it"
show tilegraph import "$db" "$@"
show tilegraph stats "$db"

tilegraph export "$db" "$scratch/before.txt"
if [[ ! -s $scratch/before.txt ]]; then
  echo "The graph has no edges, so there is nothing to query."
  exit
fi
# The first edge. A name may stand in quotes, with the quotes inside it doubled.
id='"(([^"]|"")*)"|([^ "]+)'
IFS= read -r line <"$scratch/before.txt"
if ! [[ $line =~ ^($id)\ ($id)$ ]]; then
  echo "The first edge has a name of several lines, so the demo leaves out the queries."
  exit
fi
edge=("${BASH_REMATCH[2]}${BASH_REMATCH[4]}" "${BASH_REMATCH[6]}${BASH_REMATCH[8]}")
edge=("${edge[@]//\"\"/\"}")
# A name that looks like a flag comes after "--".
[[ ${edge[0]} == -* || ${edge[1]} == -* ]] && on=(-- "$db") || on=("$db")

heading "Query it"
show tilegraph degree "${on[@]}" "${edge[0]}"
show tilegraph neighbors "${on[@]}" "${edge[0]}" |
  awk 'NR <= 15 { printf "%s ", $0 } END { print (NR > 15 ? "..." : "") }'

heading "Change it"
for verb in remove add; do
  show tilegraph "$verb" "${on[@]}" "${edge[@]}"
  show tilegraph has "${on[@]}" "${edge[@]}"
done
tilegraph export "$db" | cmp - "$scratch/before.txt"
echo "The export is the same as before."

heading "Compare it with one key for each edge"
show tilegraph-bench "$@" --workloads neighbors --stores tilegraph,edge-key --quick --json |
  awk -F '[,:}] *' '
    /"store"/ {
      for (i = 1; i < NF; i += 2) value[$i] = $(i + 1)
      store = value["\"store\""]
      gsub(/"/, "", store)
      bits[store] = value["\"bits_per_arc\""]
      printf "%-10s %7.2f bits an arc %9d neighbour queries a second\n",
        store, bits[store], value["\"ops_per_s\""]
    }
    END {
      if (bits["edge-key"] > 0) {
        printf "tilegraph takes %.0f%% of the space.\n", 100 * bits["tilegraph"] / bits["edge-key"]
      }
    }'
