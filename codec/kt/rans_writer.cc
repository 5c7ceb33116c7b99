#include "codec/kt/rans_writer.h"

#include <cassert>

#include "codec/kt/rans.h"
#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec {

void RansWriter::Finish(std::string* tables, std::string* groups,
                        std::vector<uint64_t>* ends) const {
  assert(!step_is_open_ && tables->empty() && ends->empty());
  const std::vector<SlotRange> frozen = FreezeTables(tally_.counts(), tables);
  groups->resize((steps_.size() + group_ends_.size()) * sizeof(uint64_t));
  ends->resize(group_ends_.size());

  RunWithBestInstructions([&]() __attribute__((always_inline)) {
    const SlotRange* const ranges = frozen.data();
    const Step* first = steps_.data();
    char* out = groups->data();
    for (size_t group = 0; group < group_ends_.size(); ++group) {
      const Step* const end = steps_.data() + group_ends_[group];
      RansEncoder encoder(out);
      for (const Step* step = end; step != first;) {
        --step;
        const auto range_of = [&](size_t lane) { return ranges[step->symbols[lane]]; };
        // With a constant number of lanes, a step has no loops.
        if (step->lanes == 2) {
          encoder.Step(2, range_of, step->bit_count, step->bits);
        } else if (step->lanes == 1) {
          encoder.Step(1, range_of, step->bit_count, step->bits);
        } else if (step->lanes == 3) {
          encoder.Step(3, range_of, step->bit_count, step->bits);
        } else {
          encoder.Step(step->lanes, range_of, step->bit_count, step->bits);
        }
      }
      out = encoder.Finish();
      (*ends)[group] = static_cast<uint64_t>(out - groups->data());
      first = end;
    }
  });
  groups->resize(ends->back());
}

}  // namespace tilegraph::codec
