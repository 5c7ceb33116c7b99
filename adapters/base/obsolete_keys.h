// Removes the keys that no reader looks at: those of a dropped graph, and those that a fold or a
// load left when it was cut short.

#pragma once

#include "adapters/base/throttled_writer.h"
#include "adapters/graph/descriptor.h"

namespace tilegraph {

// All bases but that of `descriptor`, and all live tiles of earlier graphs of the name. These do no
// harm, so a block among them that cannot be read is passed over. Clears `intact` if one is.
rocksdb::Status RemoveOtherEpochs(std::string_view graph, const Descriptor& descriptor,
                                  ThrottledWriter* writer, bool* intact);

// All keys of a graph that does not exist, but its descriptor.
rocksdb::Status RemoveAllKeys(const Store& store, std::string_view graph, bool* intact);

}  // namespace tilegraph
