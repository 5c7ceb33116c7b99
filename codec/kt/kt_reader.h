// Finds and decodes the groups of one kt chunk, whose layout is in kt_writer.h. All of it is
// inline, so that kt_decoder.cc can compile it once for each instruction set and shape.

#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <span>
#include <vector>

#include "codec/kt/elias_fano.h"
#include "codec/kt/kt_writer.h"
#include "codec/kt/rans.h"

namespace tilegraph::codec {

// Takes the submatrices of one strip, ascending, a group at a time.
class SubmatrixSink {
 public:
  // Returns whether more are wanted.
  virtual bool Take(std::span<const Submatrix> submatrices) = 0;

 protected:
  ~SubmatrixSink() = default;
};

struct StripWindow {
  uint64_t strip;
  ColumnRange columns;
};

// The column of a piece's first submatrix, and that submatrix's index in its strip.
struct PieceStart {
  uint64_t column = 0;
  uint64_t index = 0;
};

// Functions return false on malformed bytes.
template <typename Instructions, unsigned kNibbles>
class KtReader {
 public:
  // `input` is the chunk behind its frame. Nothing is decoded or copied: the parts are only found.
  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool Open(const Frame& frame, std::string_view input) {
    assert(frame.shape().nibbles() == kNibbles);
    frame_ = frame;
    uint64_t size = 0;
    return GetFixed(&input, &piece_) && piece_ > 0 && GetVarint(&input, &group_count_) &&
           group_count_ > 0 && group_count_ <= kKtChunkArcs && GetVarint(&input, &size) &&
           tables_.Parse(&input, ContextCount(frame)) &&
           first_strips_.Parse(&input, group_count_, frame.last_strip) &&
           ends_.Parse(&input, group_count_, size) && GetBytes(&input, size, &groups_);
  }

  // Gives the window's submatrices to `sink`, perhaps with some on either side. With no sink, sets
  // `size` to the strip's number of submatrices instead.
  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool ReadStrip(const StripWindow& window,
                                                       SubmatrixSink* sink, uint64_t* size) {
    assert(window.strip <= frame_.last_strip);
    *size = 0;
    // The groups [begin, end) start with this strip. If there are several, they are its pieces.
    const auto [begin, end] = first_strips_.EqualRange(window.strip);
    if (end - begin > 1) {
      if ((end - begin - 1) * piece_ >= kKtChunkArcs) return false;
      return sink == nullptr ? CountPieces(begin, end, size)
                             : ReadPieces(window.columns, begin, end, sink);
    }

    // Otherwise it can only be in the last group that starts no later. The first starts at 0.
    if (end == 0) return false;
    const std::string_view group = Group(end - 1);
    uint64_t first_strip = window.strip;
    if (begin == end) {
      const auto [before, own] = WithPrevious(first_strips_, end - 1);
      // If that group is a last piece, the strips behind it are empty.
      if (end > 1 && before == own) return true;
      first_strip = own;
    }
    return first_strip <= window.strip && SeekInGroup(group, first_strip, window, sink, size);
  }

  // The start of the piece that holds the strip's submatrix number `index`. A strip that is not
  // split into pieces leaves `start` as it is.
  TILEGRAPH_ALWAYS_INLINE void FindPiece(uint64_t strip, uint64_t index, PieceStart* start) const {
    assert(strip <= frame_.last_strip);
    const auto [begin, end] = first_strips_.EqualRange(strip);
    if (end - begin <= 1) return;
    const uint64_t piece = std::min<uint64_t>(index / piece_, end - begin - 1);
    *start = {FirstColumn(Group(begin + piece)), piece * piece_};
  }

  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool ReadAll(ArcWriter* arcs) {
    // Group i starts with strips[i], and its bytes are from bounds[i] to bounds[i + 1].
    std::vector<uint64_t> strips(group_count_);
    std::vector<uint64_t> bounds(group_count_ + 1);
    first_strips_.Read(0, strips);
    ends_.Read(0, std::span(bounds).subspan(1));
    if (!std::ranges::is_sorted(strips) || strips.back() > frame_.last_strip) return false;

    const ExpandedTables expanded(tables_, ContextCount(frame_));
    std::vector<Submatrix> long_strip;  // The pieces so far.
    for (size_t i = 0; i < group_count_; ++i) {
      const std::string_view group = Between(bounds[i], bounds[i + 1]);
      const bool goes_on = i + 1 < group_count_ && strips[i + 1] == strips[i];
      if (!goes_on && long_strip.empty()) {
        const uint64_t last = i + 1 < group_count_ ? strips[i + 1] - 1 : frame_.last_strip;
        RansReader<Instructions, ExpandedTables::View> coder(expanded.view(), group);
        if (!ReadStrips<kNibbles>(&coder, frame_, strips[i], last, buffer_, arcs)) return false;
        continue;
      }
      const uint64_t next = goes_on ? FirstColumn(Between(bounds[i + 1], bounds[i + 2])) : 0;
      const uint32_t count = ReadPiece(expanded.view(), group, !goes_on, next, UINT64_MAX);
      if (count == kBadSide || long_strip.size() + count > kKtChunkArcs) return false;
      long_strip.insert(long_strip.end(), buffer_.data(), buffer_.data() + count);
      // Arcs go row by row, so none can be given until all pieces are there.
      if (goes_on) continue;
      arcs->Add<kNibbles>(strips[i], long_strip);
      long_strip.clear();
    }
    return true;
  }

 private:
  using Coder = RansReader<Instructions>;
  using Index = EliasFano<Instructions>;

  // The numbers at `place - 1` and `place`. That before the first is 0.
  TILEGRAPH_ALWAYS_INLINE static std::array<uint64_t, 2> WithPrevious(const Index& list,
                                                                      size_t place) {
    std::array<uint64_t, 2> numbers{};
    if (place == 0) {
      list.Read(0, std::span(numbers).last(1));
    } else {
      list.Read(place - 1, numbers);
    }
    return numbers;
  }

  // A damaged index gives the wrong bytes, but none outside the groups. The tables lie before
  // those, so a coder can always load the 8 bytes before a group.
  TILEGRAPH_ALWAYS_INLINE std::string_view Between(uint64_t begin, uint64_t end) const {
    end = std::min(end, groups_.size());
    begin = std::min(begin, end);
    return {groups_.data() + begin, end - begin};
  }

  TILEGRAPH_ALWAYS_INLINE std::string_view Group(size_t group) const {
    assert(group < group_count_);
    const auto [begin, end] = WithPrevious(ends_, group);
    const std::string_view bytes = Between(begin, end);
    __builtin_prefetch(bytes.data());  // It is read backwards, so this end would come late.
    return bytes;
  }

  // ReadStrip() in a group of whole strips.
  TILEGRAPH_ALWAYS_INLINE bool SeekInGroup(std::string_view group, uint64_t first_strip,
                                           const StripWindow& window, SubmatrixSink* sink,
                                           uint64_t* size) {
    Coder coder(tables_, group);
    StripHeadReader heads(&coder, first_strip, window.strip, kMaxGroupSubmatrices);
    StripHead head;
    Strip strip{};
    // The strips before it have to be decoded, but nothing of them is kept.
    for (;;) {
      if (!heads.Next(&head)) return heads.ended();  // The strip is empty.
      if (head.number == window.strip) break;
      if (!CodeSides<kNibbles>(&coder, frame_, head, {}, nullptr, &strip)) return false;
    }
    *size = head.size();
    if (sink == nullptr) return true;
    if (!CodeSides<kNibbles>(&coder, frame_, head, window.columns, buffer_.data(), &strip)) {
      return false;
    }
    sink->Take({buffer_.data() + strip.begin, strip.size()});
    return true;
  }

  TILEGRAPH_ALWAYS_INLINE uint64_t FirstColumn(std::string_view piece) const {
    Coder coder(tables_, piece);
    return CodePieceColumn(&coder, frame_, 0);
  }

  // Reads a piece into the buffer, at least up to column `stop`. Unless it is the strip's last, the
  // next one starts at `next_column`. Returns how many submatrices it read, or kBadSide.
  template <typename Tables>
  TILEGRAPH_ALWAYS_INLINE uint32_t ReadPiece(const Tables& tables, std::string_view piece,
                                             bool is_last, uint64_t next_column, uint64_t stop) {
    RansReader<Instructions, Tables> coder(tables, piece);
    const uint64_t column = CodePieceColumn(&coder, frame_, 0);
    uint32_t count = piece_;
    if (is_last) CodeCount(&coder, kPieceCountContext, 0, 0, &count);

    // The submatrices must fit in the buffer, and between the piece's column and its bound.
    if (count == 0 || count > piece_ || (!is_last && next_column == 0)) return kBadSide;
    const uint64_t bound = is_last ? frame_.last_column : next_column - 1;
    if (bound > frame_.last_column || column > bound || count - 1 > bound - column) return kBadSide;

    // The first run is 0, and so needs no bits.
    const Side side{column, count, bound - column - (count - 1), kIdleContext, stop};
    return CodeSide<kNibbles, kRightwards>(&coder, side, buffer_.data());
  }

  // Of the strip whose pieces are the groups [begin, end). Only the last is not full.
  TILEGRAPH_ALWAYS_INLINE bool CountPieces(size_t begin, size_t end, uint64_t* size) const {
    Coder coder(tables_, Group(end - 1));
    uint32_t count = 0;
    CodePieceColumn(&coder, frame_, 0);
    CodeCount(&coder, kPieceCountContext, 0, 0, &count);
    *size = (end - begin - 1) * piece_ + count;
    return count > 0 && count <= piece_;
  }

  TILEGRAPH_ALWAYS_INLINE bool ReadPieces(ColumnRange columns, size_t begin, size_t end,
                                          SubmatrixSink* sink) {
    // A binary search for the last piece that starts no later than the window.
    for (size_t count = columns.first == 0 ? 1 : end - begin; count > 1; count -= count / 2) {
      begin += FirstColumn(Group(begin + count / 2)) <= columns.first ? count / 2 : 0;
    }
    for (std::string_view piece = Group(begin);; ++begin) {
      assert(begin < end);
      const bool is_last = begin + 1 == end;
      const std::string_view next = is_last ? piece : Group(begin + 1);
      const uint64_t next_column = FirstColumn(next);
      const uint32_t count = ReadPiece(tables_, piece, is_last, next_column, columns.last);
      if (count == kBadSide) return false;
      const bool wants_more = sink->Take({buffer_.data(), count});
      if (!wants_more || is_last || next_column > columns.last) return true;
      piece = next;
    }
  }

  Frame frame_;
  uint8_t piece_ = 0;  // The submatrices in a full piece.
  uint64_t group_count_ = 0;
  FrozenTables tables_;
  Index first_strips_;
  Index ends_;
  std::string_view groups_;
  std::array<Submatrix, kMaxGroupSubmatrices> buffer_;
  static_assert(kMaxGroupSubmatrices >= UINT8_MAX, "it holds any piece");
};

}  // namespace tilegraph::codec
