#include "tools/layouts/layouts.h"

#include <rocksdb/sst_file_writer.h>

#include "tools/cli/errors.h"

namespace tilegraph::tools {
namespace {

Status PutEdgeKeys(std::span<const Edge> arcs, rocksdb::SstFileWriter* table) {
  for (const Edge& arc : arcs) RETURN_IF_FAILED(table->Put(LayoutKey(arc).slice(), {}));
  return Status::OK();
}

Status PutVertexLists(std::span<const Edge> arcs, rocksdb::SstFileWriter* table) {
  GapListWriter list;
  for (size_t i = 0; i < arcs.size(); ++i) {
    list.Add(arcs[i].target);
    if (i + 1 < arcs.size() && arcs[i + 1].source == arcs[i].source) continue;
    RETURN_IF_FAILED(table->Put(LayoutKey(arcs[i].source).slice(), list.value()));
    list.Clear();
  }
  return Status::OK();
}

}  // namespace

Status WriteLayoutTable(Layout layout, const rocksdb::Options& options, std::span<const Edge> arcs,
                        const std::string& path) {
  rocksdb::SstFileWriter table(rocksdb::EnvOptions(), options, /*column_family=*/nullptr,
                               /*invalidate_page_cache=*/false);
  RETURN_IF_FAILED(table.Open(path));
  RETURN_IF_FAILED(layout == Layout::kEdgeKey ? PutEdgeKeys(arcs, &table)
                                              : PutVertexLists(arcs, &table));
  return table.Finish();
}

}  // namespace tilegraph::tools
