// The raw codec under a general-purpose compressor.

#pragma once

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

const BodyCodec& SnappyCodec();
const BodyCodec& Lz4Codec();

}  // namespace tilegraph::codec
