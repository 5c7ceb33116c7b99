// What a graph holds, beside its tiles, for a host with edge keys.

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plugin/keys.h"
#include "tilegraph/edge_keys.h"

namespace tilegraph::edge_keys {

class Records {
 public:
  Records(const Store& store, std::string graph);

  // Gives `requested`, or else the stored format, or else the default one. If the graph has kept
  // keys, which are in the stored format, a different `requested` is an InvalidArgument.
  rocksdb::Status ChooseFormat(const ReadView& view, const std::optional<EdgeKeyFormat>& requested,
                               EdgeKeyFormat* format) const;

  // Makes all earlier writes durable, too.
  rocksdb::Status WriteFormat(const EdgeKeyFormat& format) const;

  // Where a host's key is kept as it is, and the way back.
  std::string KeptKey(std::string_view host_key) const;
  std::string_view HostKey(const rocksdb::Slice& kept_key) const {
    return kept_key.ToStringView().substr(kept_.begin.size());
  }

  const KeyRange& kept_range() const { return kept_; }

 private:
  rocksdb::Status ReadFormatText(const ReadView& view, std::string* text) const;
  rocksdb::Status HasKeptKeys(const ReadView& view, bool* found) const;

  const Store store_;
  const std::string graph_;
  const KeyRange kept_;
};

}  // namespace tilegraph::edge_keys
