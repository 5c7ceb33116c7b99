// docs/archive-format.md, "The range coder", which `kt-seq` and the numberings also use.

#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace tilegraph::reference {

class RangeDecoder {
 public:
  explicit RangeDecoder(std::string_view stream);

  // Symbol s owns `weights[s]` slots, behind those of the smaller symbols.
  size_t Symbol(const std::vector<uint64_t>& weights);

  // One of `total` symbols that own a slot each.
  uint64_t Uniform(uint64_t total);

  // A bit that is 1 with the chance `ones` in `total`.
  bool Bit(uint64_t ones, uint64_t total);

  uint64_t RawBits(uint64_t count);

  // Checks that the stream is as long as what was decoded needs.
  void CheckEnd() const;

 private:
  uint64_t NextWord();
  void Narrow(uint64_t offset, uint64_t size);

  std::string_view stream_;
  size_t bytes_read_ = 0;
  uint64_t code_ = 0;
  uint64_t range_ = UINT64_MAX;
};

// The KT estimate: a symbol that has come c times owns 2 c + 1 slots.
class Estimate {
 public:
  explicit Estimate(size_t symbols) : weights_(symbols, 1) {}

  size_t Read(RangeDecoder* decoder);

 private:
  std::vector<uint64_t> weights_;
};

}  // namespace tilegraph::reference
