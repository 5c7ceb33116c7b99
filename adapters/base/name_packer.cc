#include "adapters/base/name_packer.h"

#include <algorithm>

#include <fmt/core.h>

#include "adapters/graph/dictionary.h"
#include "adapters/sort/arc_sorter.h"
#include "codec/names/name_pages.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

using rocksdb::Status;
using PartSink = std::function<Status(BasePart part, uint64_t number, std::string_view value)>;

Status MakeTwoNamesError(std::string_view graph, VertexId vertex) {
  return Status::Corruption(DescribeDictionary(graph),
                            fmt::format("vertex {} has two names", vertex));
}

// `pages` has a pair {id, page} for each name, ascending.
Status WriteNameIndex(std::string_view graph, EdgeCursor* pages, uint64_t id_count,
                      const PartSink& put) {
  using codec::kNameIndexPieceIds;
  std::vector<uint32_t> piece;
  uint64_t piece_number = 0;
  std::string bytes;
  // A piece ends with its last name, so that the ids of erased names cost a fold almost nothing.
  const auto put_pieces_before = [&](uint64_t end_number) {
    for (; piece_number < end_number; ++piece_number) {
      bytes.clear();
      codec::EncodeNameIndexPiece(piece, &bytes);
      piece.clear();
      TILEGRAPH_RETURN_IF_ERROR(put(BasePart::kNameIndexPiece, piece_number, bytes));
    }
    return Status::OK();
  };
  TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(pages, [&](std::span<const Edge> pairs) {
    for (const auto& [id, page] : pairs) {
      TILEGRAPH_RETURN_IF_ERROR(put_pieces_before(id / kNameIndexPieceIds));
      if (id % kNameIndexPieceIds < piece.size()) {
        return MakeTwoNamesError(graph, id);
      }
      piece.resize(id % kNameIndexPieceIds, codec::kNoNamePage);
      piece.push_back(static_cast<uint32_t>(page));
    }
    return Status::OK();
  }));
  return put_pieces_before((id_count + kNameIndexPieceIds - 1) / kNameIndexPieceIds);
}

}  // namespace

Status PackNames(std::string_view graph, const NameWalk& names, uint64_t id_count,
                 const LoadOptions& options, ScratchDirectory* scratch, const EntryVisitor& put,
                 Descriptor* descriptor) {
  if (id_count == 0) return Status::OK();
  LoadOptions share = options;
  share.memory_bytes /= 2;
  ArcSorter pages_by_id(GraphKind::kDirectedOutOnly, share, scratch);
  codec::NamePageBuilder builder;
  std::vector<Edge> pairs;
  std::string bytes;
  uint64_t page = 0;
  uint64_t count = 0;
  const PartSink put_part = [&](BasePart part, uint64_t number, std::string_view value) {
    descriptor->base.bytes += value.size();
    return put(BaseKey(graph, descriptor->epoch, part, number), value);
  };
  const auto end_page = [&] {
    bytes.clear();
    builder.Finish(&bytes);
    TILEGRAPH_RETURN_IF_ERROR(put_part(BasePart::kNamePage, page++, bytes));
    count += pairs.size();
    // The sorter would drop a pair that occurs twice.
    std::ranges::sort(pairs);
    if (const auto repeated = std::ranges::adjacent_find(pairs); repeated != pairs.end()) {
      return MakeTwoNamesError(graph, repeated->source);
    }
    TILEGRAPH_RETURN_IF_ERROR(pages_by_id.Add(std::exchange(pairs, {})));
    return options.progress ? options.progress("naming", count, /*total=*/0) : Status::OK();
  };
  TILEGRAPH_RETURN_IF_ERROR(names([&](std::string_view name, VertexId id) {
    if (!CheckName(name).ok() || name <= builder.last_name() || id >= id_count) {
      return Status::Corruption(
          DescribeDictionary(graph),
          fmt::format("vertex {} of {} has an invalid or duplicate name, or is out of range", id,
                      id_count));
    }
    builder.Add(name, id);
    pairs.push_back({id, page});
    return builder.full() ? end_page() : Status::OK();
  }));
  if (!builder.empty()) TILEGRAPH_RETURN_IF_ERROR(end_page());
  ArcRun pages;
  TILEGRAPH_RETURN_IF_ERROR(pages_by_id.Scan(Direction::kOut, &pages));
  TILEGRAPH_RETURN_IF_ERROR(WriteNameIndex(graph, pages.get(), id_count, put_part));
  bytes.clear();
  builder.FinishDirectory(&bytes);
  descriptor->base.names = id_count;
  descriptor->base.bytes += bytes.size();
  return put(BaseKey(graph, descriptor->epoch, BasePart::kNameDirectory), bytes);
}

}  // namespace tilegraph
