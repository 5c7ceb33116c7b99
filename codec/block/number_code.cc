#include "codec/block/number_code.h"

namespace tilegraph::codec::block {

bool NumberCode::Parse(std::string_view* input) {
  uint8_t count = 0;
  if (!GetFixed(input, &count) || count > kMaxBins) return false;
  bins.count = count;
  if (count == 0) return true;
  for (unsigned symbol = 1; symbol <= count; ++symbol) {
    uint64_t step = 0;
    if (!GetVarint(input, &step) || !GetFixed(input, &bins.bits[symbol]) ||
        bins.bits[symbol] > 64) {
      return false;
    }
    bins.bases[symbol] = bins.bases[symbol - 1] + step;
  }
  uint8_t flag = 0;
  if (!GetFixed(input, &usual) || usual == kEscape || usual > count || !GetFixed(input, &flag) ||
      flag > 1) {
    return false;
  }
  has_contexts = flag == 1;
  return tables.Parse(input, kIdleContext + 1 + (has_contexts ? kContexts : 1));
}

}  // namespace tilegraph::codec::block
