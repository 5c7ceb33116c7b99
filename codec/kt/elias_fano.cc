#include "codec/kt/elias_fano.h"

namespace tilegraph::codec {

void PutEliasFano(std::span<const uint64_t> values, uint64_t max, std::string* out) {
  EliasFano<PortableInstructions> list;
  const size_t start = out->size();
  out->resize(start + list.SetSize(values.size(), max));
  const auto set_bits = [&](size_t bit, uint64_t bits) {
    for (; bits != 0; bits >>= 8 - bit % 8, bit += 8 - bit % 8) {
      char& byte = (*out)[start + bit / 8];
      byte = static_cast<char>(static_cast<uint8_t>(byte) | bits << (bit % 8));
    }
  };
  for (size_t i = 0; i < values.size(); ++i) {
    set_bits((values[i] >> list.low_bits_) + i, 1);
    set_bits(list.high_size_ + i * list.low_bits_, LowBits(values[i], list.low_bits_));
  }
}

}  // namespace tilegraph::codec
