#include "tests/reference/decoder/classes.h"

#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/range_decoder.h"

namespace tilegraph::reference {
namespace {

enum ClassModel : uint8_t { kUniform = 0, kOneEstimate = 1, kAfterPrevious = 2, kNearRecent = 3 };

constexpr uint64_t kMostEstimatedClasses = 32;

// Model 3: a class is one of the last few, or lies near the last.
class RecentClasses {
 public:
  explicit RecentClasses(uint64_t class_count) : class_count_(class_count) {}

  uint64_t Read(RangeDecoder* decoder) {
    const size_t symbol = estimates_[next_estimate_].Read(decoder);
    uint64_t found = 0;
    if (Mode("numbering: class is recent", symbol < kRecent)) {
      found = recent_[symbol];
      next_estimate_ = symbol == 0 ? 0 : 1;
    } else if (Mode("numbering: class is spelled out", symbol == kRecent)) {
      found = decoder->Uniform(class_count_);
      next_estimate_ = 2;
    } else {
      const size_t width = symbol - kRecent;
      const uint64_t raw = decoder->RawBits(width);
      const uint64_t distance = PowerOfTwo(width - 1) + raw / 2;
      const bool is_below = Mode("numbering: class lies below", raw % 2 == 1);
      found = is_below ? recent_.front() - distance : recent_.front() + distance;
      next_estimate_ = 3;
    }
    recent_.erase(recent_.begin() +
                  static_cast<ptrdiff_t>(symbol < kRecent ? symbol : kRecent - 1));
    recent_.insert(recent_.begin(), found);
    return found;
  }

 private:
  static constexpr size_t kRecent = 8;
  static constexpr size_t kSymbols = 38;

  const uint64_t class_count_;
  std::vector<uint64_t> recent_ = std::vector<uint64_t>(kRecent, 0);  // The latest first.
  std::vector<Estimate> estimates_ = std::vector<Estimate>(4, Estimate(kSymbols));
  size_t next_estimate_ = 0;
};

}  // namespace

std::vector<uint64_t> ReadClasses(ByteReader* input, uint64_t vertices, uint64_t class_count) {
  const uint64_t model = Mode("numbering: model of the classes", input->U8(), 4);
  RangeDecoder decoder(input->Sized());
  std::vector<uint64_t> classes(vertices);
  if (model == kUniform) {
    for (uint64_t& found : classes) found = decoder.Uniform(class_count);
  } else if (model == kOneEstimate || model == kAfterPrevious) {
    Check(class_count > 0 && class_count <= kMostEstimatedClasses,
          "a model does not apply to this many classes");
    std::vector<Estimate> estimates(class_count, Estimate(class_count));
    uint64_t previous = 0;
    for (uint64_t& found : classes) {
      found = previous = estimates[model == kAfterPrevious ? previous : 0].Read(&decoder);
    }
  } else {
    Check(model == kNearRecent, "classes have an unknown model");
    RecentClasses recent(class_count);
    for (uint64_t& found : classes) found = recent.Read(&decoder);
  }
  decoder.CheckEnd();
  for (const uint64_t found : classes) Check(found < class_count, "a class is out of range");
  return classes;
}

}  // namespace tilegraph::reference
