// Asymmetric numeral systems as a stack: Pop() undoes the last Push(), and Push() the last Pop(),
// which is what bits-back coding needs. Totals are exact and may be as large as 2^72.
//
// The message is a 128-bit head on top of 32-bit words, below which lie endless zeros. It starts as
// a head of 2^64. With scale = 2^96 / total, words move between the two before each step until
//
//   Push: count * scale <= head < count * scale * 2^32;  head = head / count * total + start +
//                                                               head % count
//   Pop:  total * scale <= head < total * scale * 2^32;  the inverse
//
// Stored, it is the words from the bottom up, then the head's words from its lowest to its highest
// that is not zero, all little-endian.

#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"
#include "codec/entropy/integer_math.h"

namespace tilegraph::codec {

class AnsStack {
 public:
  // False if `bytes` cannot be a message.
  [[nodiscard]] bool Load(std::string_view bytes) {
    words_.clear();
    for (uint32_t word = 0; GetFixed(&bytes, &word);) words_.push_back(word);
    if (!bytes.empty() || words_.empty() || words_.back() == 0) return false;
    head_ = TakeWord();
    return true;
  }

  void Store(std::string* out) const {
    for (const uint32_t word : words_) PutFixed(word, out);
    for (Uint128 rest = head_; rest != 0; rest >>= 32) PutFixed(static_cast<uint32_t>(rest), out);
  }

  // The symbol owns the slots [start, start + count) of `total`.
  void Push(Uint128 start, uint64_t count, Uint128 total) {
    assert(count > 0 && start + count <= total && total <= kLargestFloor);
    Normalize(count * (kLargestFloor / total));
    const Uint128 quotient = head_ / count;
    head_ = quotient * total + start + (head_ - quotient * count);
  }

  // A slot below `total`. Pass the symbol that owns it to Pop() next.
  Uint128 Peek(Uint128 total) {
    assert(total > 0 && total <= kLargestFloor);
    Normalize(total * (kLargestFloor / total));
    quotient_ = head_ / total;
    slot_ = head_ - quotient_ * total;
    return slot_;
  }
  void Pop(Uint128 start, uint64_t count) {
    assert(start <= slot_ && slot_ - start < count);
    head_ = quotient_ * count + (slot_ - start);
  }

  // True if every step since the start has been undone.
  bool AtStart() {
    Normalize(kFirstHead);
    return head_ == kFirstHead && std::ranges::all_of(words_, [](uint32_t w) { return w == 0; });
  }

 private:
  static constexpr Uint128 kFirstHead = Uint128{1} << 64;
  static constexpr Uint128 kLargestFloor = Uint128{1} << 96;

  void Normalize(Uint128 floor) {
    assert(head_ != 0);
    while (head_ < floor) head_ = head_ << 32 | TakeWord();
    for (; head_ >> 32 >= floor; head_ >>= 32) words_.push_back(static_cast<uint32_t>(head_));
  }

  uint32_t TakeWord() {
    if (words_.empty()) return 0;
    const uint32_t word = words_.back();
    words_.pop_back();
    return word;
  }

  std::vector<uint32_t> words_;
  Uint128 head_ = kFirstHead;  // Never zero.
  Uint128 quotient_ = 0;
  Uint128 slot_ = 0;
};

}  // namespace tilegraph::codec
