// The workload `link-mix`. Its shares of operations are those of the link operations in LinkBench
// (Armstrong, Ponnekanti, Borthakur and Callaghan, SIGMOD 2013).

#include <unordered_map>

#include "tools/bench/properties/record_workloads.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

enum class LinkOperation : uint8_t { kNewest, kCount, kGet, kAdd, kUpdate, kRemove };

LinkOperation DrawLinkOperation(tools::SplitMix* random) {
  constexpr uint64_t kWeights[] = {507, 49, 19, 90, 80, 30};
  constexpr uint64_t kTotalWeight = 775;
  uint8_t operation = 0;
  for (uint64_t draw = random->Next() % kTotalWeight; draw >= kWeights[operation]; ++operation) {
    draw -= kWeights[operation];
  }
  return static_cast<LinkOperation>(operation);
}

struct LinkScript {
  EdgeTable loaded;
  std::vector<LinkOperation> operations;
  EdgeTable arguments;  // A row for each operation.
};

LinkScript MakeLinkScript(const BenchOptions& options, LinkGenerator* generator) {
  const GeneratedGraph model = options.MakeGraph(IdScheme::kPublished, 200'000);
  LinkScript script;
  std::unordered_map<VertexId, std::vector<VertexId>> targets;
  for (const Edge edge : model.GenerateEdges(5 * model.vertex_count())) {
    generator->AppendEdge(edge, &script.loaded);
    targets[edge.source].push_back(edge.target);
  }
  std::vector<VertexId> vertices(model.vertex_count());
  for (size_t i = 0; i < vertices.size(); ++i) vertices[i] = model.GetVertex(i);
  tools::SplitMix random(2);
  for (const VertexId source : DrawZipfVertices(vertices, options.ApplyScale(2'000'000))) {
    const LinkOperation operation = script.operations.emplace_back(DrawLinkOperation(&random));
    std::vector<VertexId>& row = targets[source];
    if (operation == LinkOperation::kAdd || row.empty()) {
      row.push_back(vertices[random.Next() % vertices.size()]);
    } else {
      std::swap(row[random.Next() % row.size()], row.back());
    }
    generator->AppendEdge({source, row.back()}, &script.arguments);
    if (operation == LinkOperation::kRemove) row.pop_back();
  }
  return script;
}

Status RunLinkOperation(const LinkScript& script, size_t i, RecordStore* store, Digest* answers) {
  const VertexId source = script.arguments.sources[i];
  switch (script.operations[i]) {
    case LinkOperation::kNewest:
      return store->GetNewest(source, kNewestCount, answers);
    case LinkOperation::kCount:
      return store->CountRecords(source, answers);
    case LinkOperation::kGet:
      return store->GetValues(script.arguments, i, answers);
    case LinkOperation::kRemove:
      return store->RemoveEdge(script.arguments, i);
    default:
      return store->PutEdge(script.arguments, i);
  }
}

}  // namespace

// Without the index, the hottest vertices make a store slower by orders of magnitude. So that store
// takes only the writes, and gives the size to compare with.
Status RunLinkMix(Arena* arena, Rows* rows) {
  constexpr size_t kOperationsPerSample = 1000;
  LinkGenerator generator(arena->options().settings.kind);
  const LinkScript script = MakeLinkScript(arena->options(), &generator);
  std::array<Digest, std::size(kRecordStoreNames)> answers;
  for (const std::string_view name : kRecordStoreNames) {
    const bool skips_reads = name == kRecordStoreNames[1];
    RecordContender contender;
    RETURN_IF_FAILED(LoadRecordStore(*arena, name, generator.layout, script.loaded, &contender));
    Digest& digest = answers[rows->size()];
    Row& row = rows->emplace_back(
        Row{"", skips_reads ? "edge-key-writes" : std::string(name), {script.operations.size()}});
    double byte_sum = 0;
    double sample_count = 0;
    RETURN_IF_FAILED(row.tally.Time([&] {
      for (size_t i = 0; i < script.operations.size(); ++i) {
        if (i % kOperationsPerSample == 0) {
          byte_sum += static_cast<double>(contender.store->GetTableBytes());
          ++sample_count;
        }
        if (skips_reads && script.operations[i] < LinkOperation::kAdd) continue;
        RETURN_IF_FAILED(RunLinkOperation(script, i, contender.store.get(), &digest));
      }
      return contender.store->FlushAndWait();
    }));
    row.Add("mean_bytes", byte_sum / sample_count);
  }
  if (answers[0] != answers[2]) return Status::Corruption("the answers of the stores differ");
  Row& tiles = rows->front();
  tiles.Add("speed_over_time_index", tiles.tally.rate() / (*rows)[2].tally.rate());
  tiles.Add("size_over_time_index",
            tiles.GetValue("mean_bytes") / (*rows)[2].GetValue("mean_bytes"));
  tiles.Add("size_over_edge_key", tiles.GetValue("mean_bytes") / (*rows)[1].GetValue("mean_bytes"));
  return Status::OK();
}

}  // namespace tilegraph::bench
