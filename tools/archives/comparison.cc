#include "tools/archives/comparison.h"

#include <chrono>
#include <utility>

#include <fmt/core.h>
#include <rocksdb/sst_file_reader.h>

#include "tools/archives/file_packer.h"
#include "tools/archives/plain_layouts.h"
#include "tools/archives/scratch_graph.h"
#include "tools/layouts/layouts.h"

namespace tilegraph::tools {
namespace {

// Times the writing from its construction, and the reading from Written(), which it also checks.
class Trial {
 public:
  Trial(std::span<const Edge> expected, StoredSize* size) : expected_(expected), size_(size) {}

  void Written(uint64_t bytes) {
    size_->bytes = bytes;
    size_->write_seconds = Lap();
  }

  void Read(const Edge& edge) {
    same_ = same_ && read_ < expected_.size() && expected_[read_++] == edge;
  }

  // For an EdgeCursor or an ArchiveReader.
  template <typename Cursor>
  Status ReadAll(Cursor* cursor) {
    for (std::span<const Edge> edges;;) {
      RETURN_IF_FAILED(cursor->Next(&edges));
      if (edges.empty()) return Finish();
      for (const Edge& edge : edges) Read(edge);
    }
  }

  Status Finish() {
    size_->read_seconds = Lap();
    if (same_ && read_ == expected_.size()) return Status::OK();
    return Status::Corruption("the graph did not come back as it was written");
  }

 private:
  using Clock = std::chrono::steady_clock;

  double Lap() {
    const Clock::time_point start = std::exchange(start_, Clock::now());
    return std::chrono::duration<double>(start_ - start).count();
  }

  std::span<const Edge> expected_;
  StoredSize* size_;
  size_t read_ = 0;
  bool same_ = true;
  Clock::time_point start_ = Clock::now();
};

Status MeasureArchive(GraphKind kind, const PackOptions& options, std::span<const Edge> edges,
                      StoredSize* size) {
  Trial trial(edges, size);
  std::string archive;
  RETURN_IF_FAILED(PackSortedEdges({kind, IdKind::kNumber, std::nullopt}, options, edges,
                                   [&](std::string_view bytes) {
                                     archive += bytes;
                                     return Status::OK();
                                   }));
  trial.Written(archive.size());
  std::unique_ptr<ArchiveReader> reader;
  RETURN_IF_FAILED(ArchiveReader::Open(archive, {}, &reader));
  return trial.ReadAll(reader.get());
}

Status MeasureTiles(GraphKind kind, Codec codec, std::span<const Edge> edges, StoredSize* size) {
  ScratchGraph scratch;
  LoadOptions options;
  options.codec = codec;
  RETURN_IF_FAILED(scratch.Start(kind, IdKind::kNumber, options));
  Trial trial(edges, size);
  RETURN_IF_FAILED(scratch.loader()->Add(edges));
  RETURN_IF_FAILED(scratch.Finish());
  trial.Written(scratch.folder().TableBytes());
  return trial.ReadAll(scratch.graph().NewEdgeCursor({}, {}).get());
}

template <typename Plain>
Status MeasurePlain(std::span<const Edge> arcs, StoredSize* size) {
  Trial trial(arcs, size);
  const Plain plain(arcs);
  trial.Written(plain.bytes());
  plain.ForEach([&](const Edge& arc) { trial.Read(arc); });
  return trial.Finish();
}

Status MeasureTable(Layout layout, rocksdb::CompressionType compression, std::span<const Edge> arcs,
                    StoredSize* size) {
  ScratchFolder folder;
  RETURN_IF_FAILED(folder.Create());
  const std::string path = folder.path() + "/layout.sst";
  rocksdb::Options options;
  options.compression = compression;
  Trial trial(arcs, size);
  RETURN_IF_FAILED(WriteLayoutTable(layout, options, arcs, path));
  trial.Written(folder.TableBytes());

  rocksdb::SstFileReader table(options);
  RETURN_IF_FAILED(table.Open(path));
  const std::unique_ptr<rocksdb::Iterator> entry(table.NewIterator({}));
  for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
    const VertexId source = LayoutKey::Source(entry->key());
    if (layout == Layout::kEdgeKey) trial.Read({source, LayoutKey::Target(entry->key())});
    ForEachListed(entry->value(), [&](VertexId target) {
      trial.Read({source, target});
      return true;
    });
  }
  RETURN_IF_FAILED(entry->status());
  return trial.Finish();
}

}  // namespace

std::vector<Storage> AllStorages(bool undirected, std::span<const Edge> edges,
                                 std::span<const Edge> arcs) {
  const GraphKind kind = undirected ? GraphKind::kUndirected : GraphKind::kDirectedOutOnly;
  std::vector<Storage> all;
  const auto add_archive = [&](ArchiveMethod method, unsigned k) {
    PackOptions options;
    options.method = method;
    options.ugc.k = k;
    const std::string name(ArchiveMethodName(method));
    all.push_back({"archive", k == 0 ? name : fmt::format("{} k={}", name, k),
                   std::bind_front(MeasureArchive, kind, options, edges)});
  };
  add_archive(ArchiveMethod::kTriadic, 0);
  for (unsigned k = 1; k <= 4; ++k) add_archive(ArchiveMethod::kUgc, k);
  add_archive(ArchiveMethod::kRec, 0);
  add_archive(ArchiveMethod::kBernoulli, 0);

  for (const Codec codec : {Codec::kKt, Codec::kKtSeq, Codec::kRaw, Codec::kSnappy, Codec::kLz4}) {
    all.push_back({"tiles", std::string(CodecName(codec)),
                   std::bind_front(MeasureTiles, kind, codec, edges)});
  }

  all.push_back({"memory", "CSR", std::bind_front(MeasurePlain<SparseRows>, arcs)});
  all.push_back({"memory", "byte-coded gaps", std::bind_front(MeasurePlain<ByteCodedGaps>, arcs)});

  for (const auto& [layout, layout_name] :
       {std::pair{Layout::kEdgeKey, "edge-key"}, {Layout::kVertexList, "vertex-list"}}) {
    for (const auto& [compression, name] : {std::pair{rocksdb::kSnappyCompression, "snappy"},
                                            {rocksdb::kLZ4Compression, "lz4"},
                                            {rocksdb::kZSTD, "zstd"}}) {
      all.push_back({"rocksdb", fmt::format("{} {}", layout_name, name),
                     std::bind_front(MeasureTable, layout, compression, arcs)});
    }
  }
  return all;
}

}  // namespace tilegraph::tools
