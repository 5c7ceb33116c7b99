#include "tools/bench/properties/record_file.h"

namespace tilegraph::bench {
namespace {

class TableCollector final : public tools::EdgeSink {
 public:
  explicit TableCollector(EdgeTable* records) : records_(*records) {}

  Status Begin(const tools::GraphShape& shape) override {
    records_.Reset(shape.schema.properties);
    return shape.ids == IdKind::kNumber && !shape.schema.properties.empty() ? Status::OK()
                                                                            : MakeShapeError();
  }

  Status Add(std::span<const Edge> /*edges*/) override { return MakeShapeError(); }
  Status AddNamed(std::span<const NamedEdge> /*edges*/) override { return MakeShapeError(); }

  Status AddTable(const EdgeTable& table, std::span<const NamedEdge> /*names*/) override {
    records_.sources.insert(records_.sources.end(), table.sources.begin(), table.sources.end());
    records_.targets.insert(records_.targets.end(), table.targets.begin(), table.targets.end());
    for (size_t i = 0; i < table.columns.size(); ++i) {
      records_.columns[i].AppendRange(table.columns[i], 0, table.size());
    }
    return Status::OK();
  }

 private:
  static Status MakeShapeError() {
    return Status::InvalidArgument("--properties needs a FILE with numeric ids and a property");
  }

  EdgeTable& records_;
};

}  // namespace

Status ReadRecordFile(const std::string& path, const tools::ReaderOptions& reader,
                      BenchOptions* options) {
  const auto records = std::make_shared<EdgeTable>();
  TableCollector collector(records.get());
  tools::ReadSummary summary;
  RETURN_IF_FAILED(tools::ReadGraphFiles({path}, reader, &collector, &summary));
  const IdScheme scheme = options->ids.value_or(IdScheme::kPublished);
  for (VertexId& id : records->sources) id = MakeVertexId(scheme, id);
  for (VertexId& id : records->targets) id = MakeVertexId(scheme, id);
  options->records = records;
  options->record_schema = summary.shape.schema;
  return Status::OK();
}

}  // namespace tilegraph::bench
