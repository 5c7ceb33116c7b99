#include "codec/tile/body_codec.h"

#include <algorithm>

#include "codec/kt/kt_codec.h"
#include "codec/tile/compressed_codec.h"
#include "codec/tile/raw_codec.h"

namespace tilegraph::codec {

Result BodyCodec::DecodeRows(const Payload& payload, VertexId first, VertexId last,
                             std::vector<Edge>* arcs) const {
  const auto old_size = static_cast<ptrdiff_t>(arcs->size());
  TILEGRAPH_RETURN_IF_ERROR(Decode(payload, arcs));
  const auto is_outside = [=](Edge arc) { return arc.source < first || arc.source > last; };
  arcs->erase(std::remove_if(arcs->begin() + old_size, arcs->end(), is_outside), arcs->end());
  return {};
}

const BodyCodec* FindBodyCodec(Codec codec) {
  switch (codec) {
    case Codec::kRaw:
      return &RawCodec();
    case Codec::kSnappy:
      return &SnappyCodec();
    case Codec::kLz4:
      return &Lz4Codec();
    case Codec::kKt:
      return &KtCodec();
    case Codec::kKtSeq:
      return &KtSeqCodec();
  }
  return nullptr;
}

}  // namespace tilegraph::codec
