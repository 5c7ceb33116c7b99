// The two submatrix KT codecs. They share one context model, which starts in strips.h.

#pragma once

#include <memory>

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

class KtDecoder;

// Estimates frozen in the header, and restarts: a query decodes a few dozen submatrices.
const BodyCodec& KtCodec();

// Sequential counts, and no restarts.
const BodyCodec& KtSeqCodec();

// KtCodec() for a single chunk, with the given decoder.
std::unique_ptr<BodyCodec> NewKtChunkCodec(const KtDecoder& decoder);

}  // namespace tilegraph::codec
