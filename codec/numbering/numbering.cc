#include "codec/numbering/numbering.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>

#include "codec/numbering/small_sort.h"

namespace tilegraph::codec {
namespace {

Result NotNumbered() { return Result::Corrupt("a tile has a vertex that the numbering lacks"); }

// The last of `count` places at which `key` is at most `value`, or else the first. It has no branch
// that depends on the keys.
template <typename Key>
size_t LastNotAbove(size_t count, uint64_t value, Key key) {
  size_t place = 0;
  for (; count > 1; count -= count / 2) place += key(place + count / 2) <= value ? count / 2 : 0;
  return place;
}

// The same for an id from `ends.first_id` to `ends.last_id`, among the ids of that piece. A search
// of them all would wait for memory at each step, so it first tries where even ids would have it.
size_t PlaceInPiece(std::span<const VertexId> ids, const NumberingDirectory::Piece& ends,
                    VertexId id) {
  constexpr size_t kWindow = 64;
  constexpr size_t kIdsPerCacheLine = 8;
  if (ids.size() > kWindow) {
    const double share = static_cast<double>(id - ends.first_id) /
                         (static_cast<double>(ends.last_id - ends.first_id) + 1);
    const auto guess = static_cast<size_t>(share * static_cast<double>(ids.size()));
    const size_t start = std::clamp(guess, kWindow / 2, ids.size() - kWindow / 2) - kWindow / 2;
    const VertexId* const window = &ids[start];
    for (size_t i = 0; i < kWindow; i += kIdsPerCacheLine) __builtin_prefetch(window + i);
    if (window[0] <= id && id <= window[kWindow - 1]) {
      return start + LastNotAbove(kWindow, id, [window](size_t i) { return window[i]; });
    }
  }
  return LastNotAbove(ids.size(), id, [ids](size_t i) { return ids[i]; });
}

}  // namespace

Result Numbering::Open(std::string_view directory, std::unique_ptr<Numbering>* numbering) {
  std::unique_ptr<Numbering> opened(new Numbering);
  TILEGRAPH_RETURN_IF_ERROR(opened->directory_.DecodeFrom(directory));
  const NumberingDirectory& all = opened->directory_;
  opened->class_starts_.resize(all.class_sizes.size());
  std::exclusive_scan(all.class_sizes.begin(), all.class_sizes.end(), opened->class_starts_.begin(),
                      uint32_t{0});
  opened->loaded_ = std::make_unique<std::atomic<bool>[]>(all.pieces.size());
  bool fits = true;
  const auto allocate = [&]<typename Item>(Table<Item>* table) {
    table->reset(static_cast<Item*>(std::calloc(all.vertices, sizeof(Item))));
    fits = fits && *table != nullptr;
  };
  if (all.pieces.back().last_id - all.pieces.front().first_id != all.vertices - 1) {
    allocate(&opened->ids_);
  }
  if (all.kind != NumberingKind::kRank) {
    allocate(&opened->numbers_);
    allocate(&opened->ranks_);
  }
  if (!fits) return Result::InvalidArgument("the numbering does not fit in memory");
  *numbering = std::move(opened);
  return {};
}

size_t Numbering::MemoryBytes() const {
  return size_t{directory_.vertices} *
         ((ids_ ? sizeof(VertexId) : 0) + (numbers_ ? 2 * sizeof(uint32_t) : 0));
}

Result Numbering::Load(size_t piece, PieceSource* source) const {
  if (IsLoaded(piece)) return {};
  return keeps_row_order() ? LoadPiece(piece, source) : LoadAll(source);
}

Result Numbering::DecodePiece(size_t piece, PieceSource* source, VertexId* ids,
                              uint32_t* classes) const {
  std::string bytes;
  TILEGRAPH_RETURN_IF_ERROR(source->Fetch(piece, &bytes));
  Result result = directory_.DecodePiece(piece, bytes, ids, classes);
  if (!result.ok()) source->Reject(piece, result);
  return result;
}

Result Numbering::LoadPiece(size_t piece, PieceSource* source) const {
  assert(piece < directory_.pieces.size() && keeps_row_order());
  std::vector<VertexId> ids(kPieceRanks);
  std::vector<uint32_t> classes(kPieceRanks);
  TILEGRAPH_RETURN_IF_ERROR(DecodePiece(piece, source, ids.data(), classes.data()));
  const auto first = static_cast<uint32_t>(piece * kPieceRanks);
  const uint32_t count = directory_.RanksIn(piece);
  const MutexLock lock(&mutex_);
  if (IsLoaded(piece)) return {};
  if (ids_ != nullptr) std::copy_n(ids.begin(), count, &ids_[first]);
  if (numbers_ != nullptr) {
    std::array<uint32_t, kMaxPopularityClasses> next{};
    for (size_t c = 0; c < directory_.class_count; ++c) {
      next[c] = class_starts_[c * directory_.pieces.size() + piece];
    }
    for (uint32_t i = 0; i < count; ++i) {
      numbers_[first + i] = next[classes[i]]++;
      assert(numbers_[first + i] < directory_.vertices);
      std::atomic_ref(ranks_[numbers_[first + i]]).store(first + i + 1, std::memory_order_release);
    }
  }
  loaded_[piece].store(true, std::memory_order_release);
  return {};
}

// The classes of a bisection are too many to count for each piece, so a number needs all pieces.
Result Numbering::LoadAll(PieceSource* source) const {
  const MutexLock lock(&mutex_);
  if (IsLoaded(0)) return {};
  std::vector<VertexId> unused(kPieceRanks);
  std::vector<uint32_t> classes(directory_.vertices);
  for (size_t piece = 0; piece < directory_.pieces.size(); ++piece) {
    const size_t first = piece * kPieceRanks;
    TILEGRAPH_RETURN_IF_ERROR(
        DecodePiece(piece, source, ids_ ? &ids_[first] : unused.data(), &classes[first]));
  }
  std::ranges::copy(NumbersOf(classes, directory_.class_count), numbers_.get());
  for (uint32_t rank = 0; rank < directory_.vertices; ++rank) {
    std::atomic_ref(ranks_[numbers_[rank]]).store(rank + 1, std::memory_order_release);
  }
  for (size_t piece = 0; piece < directory_.pieces.size(); ++piece) {
    loaded_[piece].store(true, std::memory_order_release);
  }
  return {};
}

Result Numbering::Locate(VertexId id, PieceSource* source, Place* place) const {
  const std::vector<NumberingDirectory::Piece>& pieces = directory_.pieces;
  if (id < pieces.front().first_id || id > pieces.back().last_id) {
    *place = {id < pieces.front().first_id ? 0 : directory_.vertices, false};
    return {};
  }
  if (ids_ == nullptr) {
    *place = {static_cast<uint32_t>(id - pieces.front().first_id), true};
    return Load(place->rank / kPieceRanks, source);
  }
  const size_t piece =
      LastNotAbove(pieces.size(), id, [&](size_t i) { return pieces[i].first_id; });
  const size_t first = piece * kPieceRanks;
  size_t rank = first + directory_.RanksIn(piece) - 1;
  if (id <= pieces[piece].last_id) {
    TILEGRAPH_RETURN_IF_ERROR(Load(piece, source));
    rank = first + PlaceInPiece({&ids_[first], rank - first + 1}, pieces[piece], id);
  }
  place->exact = id <= pieces[piece].last_id && ids_[rank] == id;
  place->rank = static_cast<uint32_t>(place->exact ? rank : rank + 1);
  return {};
}

// Interpolation search, with each step taken for a whole group. It leaves to Locate() the ids that
// are absent, or not found within those steps.
Result Numbering::LocateAll(std::span<const VertexId> ids, PieceSource* source,
                            Place* places) const {
  constexpr size_t kGroupSize = 32;
  constexpr size_t kStepCount = 2;
  constexpr size_t kWindow = 8;
  const std::vector<NumberingDirectory::Piece>& pieces = directory_.pieces;
  for (size_t begin = 0; begin < ids.size(); begin += kGroupSize) {
    const auto group = ids.subspan(begin, std::min(kGroupSize, ids.size() - begin));
    std::array<const VertexId*, kGroupSize> firsts;  // Of the piece, or null to use Locate().
    std::array<double, kGroupSize> densities;
    std::array<double, kGroupSize> guesses;
    std::array<double, kGroupSize> last_indexes;
    for (size_t i = 0; i < group.size(); ++i) {
      firsts[i] = nullptr;
      if (ids_ == nullptr) continue;
      const size_t piece =
          LastNotAbove(pieces.size(), group[i], [&](size_t j) { return pieces[j].first_id; });
      const auto [first_id, last_id] = pieces[piece];
      const size_t count = std::min<size_t>(kPieceRanks, directory_.vertices - piece * kPieceRanks);
      if (group[i] - first_id > last_id - first_id || count < kWindow || !IsLoaded(piece)) continue;
      firsts[i] = &ids_[piece * kPieceRanks];
      last_indexes[i] = static_cast<int32_t>(count - 1);
      densities[i] = last_indexes[i] / static_cast<double>(last_id - first_id);
      guesses[i] = static_cast<double>(group[i] - first_id) * densities[i];
      __builtin_prefetch(firsts[i] + static_cast<int32_t>(guesses[i]));
    }
    for (size_t step = 0; step < kStepCount; ++step) {
      for (size_t i = 0; i < group.size(); ++i) {
        if (firsts[i] == nullptr) continue;
        const auto index = static_cast<int32_t>(guesses[i]);
        const auto error = static_cast<double>(static_cast<int64_t>(group[i] - firsts[i][index]));
        guesses[i] = std::min(std::max(index + 0.5 + error * densities[i], 0.0), last_indexes[i]);
        __builtin_prefetch(firsts[i] + static_cast<int32_t>(guesses[i]));
      }
    }
    for (size_t i = 0; i < group.size(); ++i) {
      if (firsts[i] != nullptr) {
        const VertexId* found =
            firsts[i] + std::clamp(static_cast<int32_t>(guesses[i]) - int32_t{kWindow / 2}, 0,
                                   static_cast<int32_t>(last_indexes[i]) + 1 - int32_t{kWindow});
        found += LastNotAbove(kWindow, group[i], [found](size_t j) { return found[j]; });
        places[begin + i] = {static_cast<uint32_t>(found - ids_.get()), true};
        if (*found == group[i]) continue;
      }
      TILEGRAPH_RETURN_IF_ERROR(Locate(group[i], source, &places[begin + i]));
    }
  }
  return {};
}

Result Numbering::IdOf(uint64_t rank, PieceSource* source, VertexId* id) const {
  if (rank >= directory_.vertices) return NotNumbered();
  TILEGRAPH_RETURN_IF_ERROR(Load(rank / kPieceRanks, source));
  *id = ids_ == nullptr ? directory_.pieces[0].first_id + rank : ids_[rank];
  return {};
}

Result Numbering::RankOfNumber(uint64_t number, PieceSource* source, uint32_t* rank) const {
  if (number >= directory_.vertices) return NotNumbered();
  const std::atomic_ref entry(ranks_[number]);
  if (entry.load(std::memory_order_acquire) == 0) {
    const size_t run =
        LastNotAbove(class_starts_.size(), number, [this](size_t i) { return class_starts_[i]; });
    TILEGRAPH_RETURN_IF_ERROR(Load(run % directory_.pieces.size(), source));
  }
  *rank = entry.load(std::memory_order_acquire) - 1;
  return {};
}

Result Numbering::RankOfRow(uint64_t row, PieceSource* source, uint32_t* rank) const {
  if (!keeps_row_order()) return RankOfNumber(row, source, rank);
  *rank = static_cast<uint32_t>(row);
  return row < directory_.vertices ? Result() : NotNumbered();
}

template <typename Item, typename Target>
Result Numbering::Translate(bool in_plain_row, std::span<Item> items, Target target,
                            PieceSource* source) const {
  const uint64_t offset = directory_.column_offset();
  const uint64_t vertices = directory_.vertices;
  const VertexId* const ids = ids_.get();
  const VertexId first_id = directory_.pieces[0].first_id;
  if (in_plain_row) {
    for (Item& item : items) {
      const uint64_t rank = target(item) - offset;
      if (rank >= vertices) return NotNumbered();
      if (ids != nullptr && !IsLoaded(rank / kPieceRanks)) [[unlikely]] {
        TILEGRAPH_RETURN_IF_ERROR(Load(rank / kPieceRanks, source));
      }
      target(item) = ids == nullptr ? first_id + rank : ids[rank];
    }
    return {};
  }
  std::array<uint32_t, 512> usual;
  std::vector<uint32_t> many(items.size() > usual.size() ? items.size() : 0);
  const std::span<uint32_t> ranks(many.empty() ? usual.data() : many.data(), items.size());
  uint32_t* const table = ranks_.get();
  for (size_t i = 0; i < items.size(); ++i) {
    const uint64_t number = target(items[i]) - offset;
    if (number >= vertices) return NotNumbered();
    ranks[i] = std::atomic_ref(table[number]).load(std::memory_order_acquire) - 1;
    if (ranks[i] == UINT32_MAX) [[unlikely]] {
      TILEGRAPH_RETURN_IF_ERROR(RankOfNumber(number, source, &ranks[i]));
    }
  }
  SortRanks(ranks);
  for (size_t i = 0; i < items.size(); ++i) {
    target(items[i]) = ids == nullptr ? first_id + ranks[i] : ids[ranks[i]];
  }
  return {};
}

Result Numbering::ColumnsToIds(bool in_plain_row, std::span<VertexId> columns,
                               PieceSource* source) const {
  return Translate(
      in_plain_row, columns, [](VertexId& column) -> VertexId& { return column; }, source);
}

// Rows are short, so Translate() alone would wait for two cache misses in each. The columns of a
// plain row are ranks already, which only makes their prefetch useless.
void Numbering::PrefetchColumns(std::span<const Edge> arcs, size_t index) const {
  constexpr size_t kDistance = 24;
  if (index + 2 * kDistance >= arcs.size()) return;
  const uint64_t offset = directory_.column_offset();
  uint64_t rank = arcs[index + kDistance].target - offset;
  if (ranks_ != nullptr) {
    const uint64_t number = arcs[index + 2 * kDistance].target - offset;
    if (number < directory_.vertices) __builtin_prefetch(&ranks_[number]);
    if (ids_ == nullptr || rank >= directory_.vertices) return;
    rank = std::atomic_ref(ranks_[rank]).load(std::memory_order_relaxed) - 1;
  }
  if (ids_ != nullptr && rank < directory_.vertices) __builtin_prefetch(&ids_[rank]);
}

Result Numbering::ArcsToIds(std::span<Edge> arcs, bool sources, PieceSource* source) const {
  constexpr size_t kMinPrefetchedBytes = size_t{512} << 10;  // Smaller tables stay in the L2 cache.
  const bool prefetches = MemoryBytes() >= kMinPrefetchedBytes;
  while (!arcs.empty()) {
    const uint64_t row = arcs[0].source;
    uint32_t rank = 0;
    VertexId id = row;
    TILEGRAPH_RETURN_IF_ERROR(RankOfRow(row, source, &rank));
    if (sources) TILEGRAPH_RETURN_IF_ERROR(IdOf(rank, source, &id));
    size_t count = 0;
    for (; count < arcs.size() && arcs[count].source == row; ++count) {
      arcs[count].source = id;
      if (prefetches) PrefetchColumns(arcs, count);
    }
    TILEGRAPH_RETURN_IF_ERROR(Translate(
        directory_.IsPlainRow(rank), arcs.first(count),
        [](Edge& arc) -> VertexId& { return arc.target; }, source));
    arcs = arcs.subspan(count);
  }
  return {};
}

}  // namespace tilegraph::codec
