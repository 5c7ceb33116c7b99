#pragma once

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// The base of codecs without an index: every query decodes the whole body.
class UnseekableCodec : public BodyCodec {
 public:
  Result ReadRow(const Payload& payload, const RowWindow& window,
                 std::vector<VertexId>* targets) const final;
  Result Contains(const Payload& payload, Edge arc, bool* present) const final;
  Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const final;
  bool seekable() const final { return false; }
};

}  // namespace tilegraph::codec
