#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include "codec/archive/archive_encoder.h"
#include "codec/archive/bernoulli.h"
#include "codec/archive/hypergraph_message.h"
#include "codec/archive/ugc/ugc.h"
#include "plugin/status.h"
#include "tilegraph/coders.h"

namespace tilegraph {
namespace {

class UgcGrowingPacker final : public GrowingGraphPacker {
 public:
  UgcGrowingPacker(GraphKind kind, const UgcOptions& options)
      : kind_(kind),
        part_{.method = ArchiveMethod::kUgc, .shape = {.directed = kind != GraphKind::kUndirected}},
        encoder_(options, part_.shape.directed) {}

  rocksdb::Status AddVertex(VertexId vertex, std::span<const Edge> edges) override {
    TILEGRAPH_RETURN_IF_ERROR(Accept(vertex, edges));
    first_vertex_ = first_vertex_.value_or(vertex);
    part_.shape.last_vertex = vertex;
    part_.shape.edges += accepted_.size();
    for (const Edge& edge : accepted_) {
      encoder_.Add(edge);
      part_.fingerprint += codec::EdgeFingerprint(edge);
    }
    return rocksdb::Status::OK();
  }

  rocksdb::Status Finish(std::string* archive) override {
    if (std::exchange(finished_, true)) return Finished();
    ArchiveHeader header{kind_, IdKind::kNumber, std::nullopt};
    // All 2^64 ids are one too many to count, and as good as undeclared.
    if (first_vertex_ && part_.shape.last_vertex - *first_vertex_ < UINT64_MAX) {
      header.declared_vertices = {*first_vertex_, part_.shape.last_vertex - *first_vertex_ + 1};
    }
    archive->clear();
    codec::ArchiveEncoder frames(header, {}, [archive](std::string_view bytes) {
      archive->append(bytes);
      return true;
    });
    return ToStatus(WriteFrames(&frames), "cannot pack");
  }

 private:
  static rocksdb::Status Finished() {
    return rocksdb::Status::InvalidArgument("the archive is finished");
  }

  // Puts the edges into `accepted_`, as an archive holds them.
  rocksdb::Status Accept(VertexId vertex, std::span<const Edge> edges) {
    const auto refuse = [vertex](std::string_view reason) {
      return rocksdb::Status::InvalidArgument(fmt::format("vertex {} {}", vertex, reason));
    };
    if (finished_) return Finished();
    if (first_vertex_ && vertex <= part_.shape.last_vertex) {
      return refuse("does not come after the vertex before it");
    }
    accepted_.clear();
    for (const auto [source, target] : edges) {
      if (std::max(source, target) != vertex) {
        return refuse(fmt::format("is not the larger end of the edge {} {}", source, target));
      }
      accepted_.push_back(part_.shape.directed ? Edge{source, target}
                                               : Edge{std::min(source, target), vertex});
    }
    std::ranges::sort(accepted_);
    accepted_.erase(std::unique(accepted_.begin(), accepted_.end()), accepted_.end());
    if (part_.shape.edges + accepted_.size() > codec::kMaxPartEdges) {
      return refuse(fmt::format("would bring the graph past {} edges", codec::kMaxPartEdges));
    }
    return rocksdb::Status::OK();
  }

  codec::Result WriteFrames(codec::ArchiveEncoder* frames) {
    TILEGRAPH_RETURN_IF_ERROR(frames->Start());
    if (part_.shape.edges > 0) {
      std::string body;
      encoder_.Finish(part_.shape.last_vertex, &body);
      TILEGRAPH_RETURN_IF_ERROR(frames->AddCodedPart(part_, body));
    }
    return frames->Finish();
  }

  GraphKind kind_;
  codec::PartHeader part_;
  codec::UgcEncoder encoder_;
  std::optional<VertexId> first_vertex_;
  std::vector<Edge> accepted_;
  bool finished_ = false;
};

}  // namespace

rocksdb::Status GrowingGraphPacker::Start(GraphKind kind, const UgcOptions& options,
                                          std::unique_ptr<GrowingGraphPacker>* packer) {
  if (options.k == 0 || options.k > codec::kMaxUgcSide) {
    return rocksdb::Status::InvalidArgument("a growing graph needs a k from 1 to 4");
  }
  *packer = std::make_unique<UgcGrowingPacker>(kind, options);
  return rocksdb::Status::OK();
}

rocksdb::Status PackHypergraph(std::span<const Hyperedge> edges, bool directed,
                               std::string* bytes) {
  return ToStatus(codec::EncodeHypergraphMessage(directed, edges, bytes), "hypergraph");
}

rocksdb::Status UnpackHypergraph(std::string_view bytes, const UnpackLimits& limits,
                                 std::vector<Hyperedge>* edges, bool* directed) {
  return ToStatus(codec::DecodeHypergraphMessage(bytes, limits, directed, edges), "hypergraph");
}

rocksdb::Status BernoulliZip(const std::vector<bool>& bits, const BernoulliRate& rate,
                             const BernoulliOptions& options, std::vector<bool>* code) {
  std::string bytes;
  codec::BitWriter writer(&bytes);
  uint64_t position = 0;
  const auto next_one = [&] {
    while (position < bits.size() && !bits[position]) ++position;
    return position++;
  };
  TILEGRAPH_RETURN_IF_ERROR(ToStatus(
      codec::EncodeBernoulli({bits.size(), rate, options}, next_one, &writer), "bit sequence"));
  codec::BitReader reader(bytes);
  code->resize(writer.size());
  std::generate(code->begin(), code->end(), [&] { return reader.Get(1) != 0; });
  return rocksdb::Status::OK();
}

rocksdb::Status BernoulliUnzip(const std::vector<bool>& code, uint64_t length,
                               const BernoulliRate& rate, const BernoulliOptions& options,
                               std::vector<bool>* bits) {
  std::string bytes;
  codec::BitWriter writer(&bytes);
  for (const bool bit : code) writer.Put(bit ? 1 : 0, 1);
  codec::BitReader reader(bytes);
  std::vector<bool> decoded(std::min(length, codec::kMaxBernoulliBits));
  const auto take_one = [&](uint64_t position) {
    decoded[position] = true;
    return true;
  };
  TILEGRAPH_RETURN_IF_ERROR(
      ToStatus(codec::DecodeBernoulli({length, rate, options}, &reader, take_one), "bit sequence"));
  if (reader.position() != code.size()) {
    return rocksdb::Status::Corruption(fmt::format(
        "bit sequence: the code has {} bits, but should have {}", code.size(), reader.position()));
  }
  *bits = std::move(decoded);
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
