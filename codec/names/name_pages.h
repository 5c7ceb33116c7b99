// The packed dictionary of a base. Its names stand once, in bytewise order, cut into *pages*, each
// name with its id. The *directory* finds the page of a name, and the *index* that of an id.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"
#include "tilegraph/types.h"

namespace tilegraph::codec {

// The index is stored in pieces of so many ids.
inline constexpr uint64_t kNameIndexPieceIds = 4096;

// The index has this for an id whose name was erased. It is implied after the end of a short piece.
inline constexpr uint32_t kNoNamePage = UINT32_MAX;

// Takes ascending names, and packs them a page at a time.
class NamePageBuilder {
 public:
  bool empty() const { return count_ == 0; }
  bool full() const;
  std::string_view last_name() const { return last_name_; }

  void Add(std::string_view name, VertexId id);

  // Appends the page, and starts the next.
  void Finish(std::string* page);

  // Appends the directory of all pages that were finished.
  void FinishDirectory(std::string* directory) const;

 private:
  size_t count_ = 0;
  size_t name_bytes_ = 0;
  std::string lengths_;
  std::string ids_;
  std::string suffixes_;
  std::string last_name_;
  VertexId next_id_ = 0;
  std::string separators_;
};

// A page that is unpacked for searching. It points into bytes that Unpack() has made.
class NamePage {
 public:
  static Result Unpack(std::string_view page, std::string* unpacked);

  explicit NamePage(std::string_view unpacked);

  size_t size() const { return size_; }
  std::string_view name(size_t place) const;
  VertexId id(size_t place) const;

  // These give size() if the page has no such entry.
  size_t Find(std::string_view name) const;
  size_t FindId(VertexId id) const;

 private:
  std::string_view bytes_;
  size_t size_;
};

class NameDirectory {
 public:
  Result DecodeFrom(std::string bytes);

  size_t pages() const { return separators_.size(); }

  // The only page that may have the name. There is at least one page.
  size_t PageOf(std::string_view name) const;

 private:
  std::string bytes_;
  std::vector<std::string_view> separators_;
};

// Appends a piece of the index: the pages of ids that follow each other.
void EncodeNameIndexPiece(std::span<const uint32_t> pages, std::string* piece);

// Makes a fixed32 for each id.
Result UnpackNameIndexPiece(std::string_view piece, std::string* unpacked);

}  // namespace tilegraph::codec
