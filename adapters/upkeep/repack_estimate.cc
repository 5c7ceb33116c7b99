// Makes the base of a repack, and writes it to table files that keep nothing but their size. Only a
// sample of the tiles is coded. Each of the others is taken to cost as much for a bit of its gaps
// as the last one of the sample, which evens out most of the difference between dense and sparse
// tiles.

#include <algorithm>
#include <bit>
#include <cassert>
#include <random>

#include <rocksdb/file_system.h>

#include "adapters/base/base_writer.h"
#include "adapters/base/record_writer.h"
#include "adapters/upkeep/table_files.h"
#include "codec/bytes.h"
#include "plugin/exceptions.h"
#include "tilegraph/repack.h"

namespace tilegraph {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;
using rocksdb::Status;

class DiscardingFile final : public rocksdb::FSWritableFile {
 public:
  using FSWritableFile::Append;
  IOStatus Append(const rocksdb::Slice&, const IOOptions&, IODebugContext*) override { return {}; }
  IOStatus Close(const IOOptions&, IODebugContext*) override { return {}; }
  IOStatus Flush(const IOOptions&, IODebugContext*) override { return {}; }
  IOStatus Sync(const IOOptions&, IODebugContext*) override { return {}; }
  uint64_t GetFileSize(const IOOptions&, IODebugContext*) override { return 0; }
};

class DiscardingFileSystem final : public rocksdb::FileSystemWrapper {
 public:
  DiscardingFileSystem() : FileSystemWrapper(rocksdb::FileSystem::Default()) {}

  const char* Name() const override { return "tilegraph.DiscardingFileSystem"; }

  IOStatus NewWritableFile(const std::string&, const rocksdb::FileOptions&,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext*) override {
    *file = std::make_unique<DiscardingFile>();
    return {};
  }
};

double GapBits(std::span<const Edge> arcs) {
  assert(!arcs.empty());
  uint64_t bits = 0;
  Edge last{arcs[0].source, arcs[0].source};
  for (const Edge& arc : arcs) {
    const VertexId from = arc.source == last.source ? last.target : arc.source;
    bits += std::bit_width(arc.source - last.source) +
            std::bit_width(codec::Zigzag(arc.target - from) / 4);
    last = arc;
  }
  return static_cast<double>(bits) + static_cast<double>(arcs.size());
}

// For one thread at a time.
class SamplingEncoder {
 public:
  SamplingEncoder(const GraphSnapshot& source, const LoadOptions& options)
      : encoder_(source.graph().store(), source.graph().name(), options),
        tile_arcs_(options.tile_arcs),
        stride_(std::max<uint64_t>(source.expected_arcs() / tile_arcs_ / kSampleTiles, 1)) {}

  Status Encode(std::span<const Edge> arcs, std::string* value) {
    if (arcs.size() > 4 * tile_arcs_)
      return encoder_.Encode(arcs, value);  // A hub is like no other.
    // One tile at a random place in each stride: a fixed place could fall in with a pattern.
    if (tiles_ > 0 && tiles_ % stride_ == 0) chosen_ = random_() % stride_;
    if (tiles_++ % stride_ == chosen_) {
      TILEGRAPH_RETURN_IF_ERROR(encoder_.Encode(arcs, value));
      sample_ = *value;
      sample_gap_bits_ = GapBits(arcs);
      return Status::OK();
    }
    assert(!sample_.empty());  // The first tile is always coded.
    // Its bytes are a real tile's, in case the host has turned block compression on.
    const double size = static_cast<double>(sample_.size()) * GapBits(arcs) / sample_gap_bits_;
    while (static_cast<double>(value->size()) < size) *value += sample_;
    value->resize(static_cast<size_t>(size));
    return Status::OK();
  }

 private:
  static constexpr uint64_t kSampleTiles = 256;

  const TileEncoder encoder_;
  const uint64_t tile_arcs_;
  const uint64_t stride_;
  std::minstd_rand random_;
  uint64_t tiles_ = 0;
  uint64_t chosen_ = 0;
  std::string sample_;
  double sample_gap_bits_ = 1;
};

Status WriteToNowhere(GraphSnapshot* source, LoadOptions options, uint64_t* table_bytes) {
  const GraphImpl& graph = source->graph();
  const auto env = rocksdb::NewCompositeEnv(std::make_shared<DiscardingFileSystem>());
  TableFileWriter files(
      graph.store(), [] { return "estimate"; }, env.get());
  const auto put = [&files](std::string_view key, std::string_view value) {
    return files.Put(key, value);
  };
  // Nothing may be written to the database, so what has to be sorted spills into memory.
  const std::unique_ptr<rocksdb::Env> memory(rocksdb::NewMemEnv(rocksdb::Env::Default()));
  ScratchDirectory scratch(memory.get(), "/scratch");
  Descriptor descriptor = source->base().descriptor();
  SamplingEncoder sampler(*source, options);
  if (const ProgressCallback progress = options.progress) {
    options.progress = [progress](std::string_view phase, uint64_t done, uint64_t total) {
      return progress(phase == "coding" ? "estimating" : phase, done, total);
    };
  }
  BaseWriter writer(graph.store(), graph.name(), options, &scratch, &descriptor, put);
  writer.EncodeWith(
      [&sampler](auto arcs, std::string* value) { return sampler.Encode(arcs, value); });
  TILEGRAPH_RETURN_IF_ERROR(writer.WriteArcs(source, nullptr));
  const auto names = [source](const NameVisitor& visit) { return source->VisitNames(visit); };
  uint64_t id_count = 0;
  TILEGRAPH_RETURN_IF_ERROR(source->CountNameIds(&id_count));
  TILEGRAPH_RETURN_IF_ERROR(
      PackNames(graph.name(), names, id_count, options, &scratch, put, &descriptor));
  std::string bytes;
  descriptor.EncodeTo(&bytes);
  TILEGRAPH_RETURN_IF_ERROR(put(SectionPrefix(graph.name(), Section::kDescriptor), bytes));
  TILEGRAPH_RETURN_IF_ERROR(source->VisitHostKeys(put));
  TILEGRAPH_RETURN_IF_ERROR(files.Finish());
  *table_bytes = files.finished_bytes();
  if (descriptor.schema.properties.empty()) return Status::OK();
  // Consecutive row numbers cost about as much as those of the numbering.
  uint64_t row_count = 0;
  const auto get_row = [&row_count](VertexId /*source*/, uint64_t* row) {
    *row = row_count++;
    return Status::OK();
  };
  const auto count_page = [table_bytes](std::string_view key, std::string_view value) {
    constexpr size_t kBlockOverheadBytes = 40;
    *table_bytes += key.size() + value.size() + kBlockOverheadBytes;
    return Status::OK();
  };
  return WriteRecordPages(graph.name(), source, get_row, options, count_page, &descriptor);
}

}  // namespace

Status EstimateRepack(const Graph& graph, const LoadOptions& options, uint64_t* table_bytes) {
  TILEGRAPH_RETURN_IF_ERROR(CheckLoadOptions(options));
  return CatchExceptionsAsStatus([&] {
    std::unique_ptr<GraphSnapshot> source;
    TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(graph, &source));
    return WriteToNowhere(source.get(), options, table_bytes);
  });
}

}  // namespace tilegraph
