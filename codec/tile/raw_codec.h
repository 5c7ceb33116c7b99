#pragma once

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// Byte-coded gaps with a restart index.
const BodyCodec& RawCodec();

}  // namespace tilegraph::codec
