//   Section::kEdgeKeyFormat  ->  byte     version, 1
//                                bytes    the format as text; see format.cc
//                                fixed32  the low half of XXH3-64 of all bytes before
//   Section::kKeptKeys, then a host's key  ->  the host's value
//
// A key is kept if it does not fit or its value is not empty. One that fits is an arc as well.

#include "adapters/edge_keys/records.h"

#include <fmt/core.h>

#include "adapters/graph/descriptor.h"
#include "adapters/graph/view_reader.h"
#include "codec/checksum.h"

namespace tilegraph::edge_keys {
namespace {

constexpr char kFormatRecordVersion = 1;

}  // namespace

using rocksdb::Status;

Records::Records(const Store& store, std::string graph)
    : store_(store),
      graph_(std::move(graph)),
      kept_(PrefixRange(SectionPrefix(graph_, Section::kKeptKeys))) {}

Status Records::ReadFormatText(const ReadView& view, std::string* text) const {
  std::string record;
  const Status status =
      ViewReader(store_, view).Get(SectionPrefix(graph_, Section::kEdgeKeyFormat), &record);
  if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
  if (!record.empty() && static_cast<uint8_t>(record[0]) > kFormatRecordVersion) {
    return Status::NotSupported(
        DescribeGraph(graph_), "unknown key format version; use the newer tilegraph that wrote it");
  }
  std::string_view bytes = record;
  if (!codec::StripShortChecksum(&bytes) || bytes.size() < 2 || bytes[0] != kFormatRecordVersion) {
    return Status::Corruption(DescribeGraph(graph_), "the key format is damaged");
  }
  *text = bytes.substr(1);
  return Status::OK();
}

Status Records::ChooseFormat(const ReadView& view, const std::optional<EdgeKeyFormat>& requested,
                             EdgeKeyFormat* format) const {
  std::string stored;
  bool keeps_keys = false;
  TILEGRAPH_RETURN_IF_ERROR(ReadFormatText(view, &stored));
  TILEGRAPH_RETURN_IF_ERROR(HasKeptKeys(view, &keeps_keys));
  if (keeps_keys && stored.empty()) {
    return Status::InvalidArgument(
        DescribeGraph(graph_) +
        " holds keys of a migration that did not finish; drop the graph and migrate again");
  }
  if (!requested && !stored.empty()) return ParseEdgeKeyFormat(stored, format);
  *format = requested.value_or(EdgeKeyFormat());
  std::string text;
  TILEGRAPH_RETURN_IF_ERROR(PrintEdgeKeyFormat(*format, &text));
  if (!keeps_keys || text == stored) return Status::OK();
  return Status::InvalidArgument(fmt::format("the key format of {} is \"{}\", not \"{}\"",
                                             DescribeGraph(graph_), stored, text));
}

Status Records::WriteFormat(const EdgeKeyFormat& format) const {
  std::string text;
  TILEGRAPH_RETURN_IF_ERROR(PrintEdgeKeyFormat(format, &text));
  std::string record = kFormatRecordVersion + text;
  codec::PutShortChecksum(0, &record);
  rocksdb::WriteOptions durable;
  durable.sync = true;
  return store_.db->Put(durable, store_.column_family,
                        SectionPrefix(graph_, Section::kEdgeKeyFormat), record);
}

std::string Records::KeptKey(std::string_view host_key) const {
  std::string key;
  key.reserve(kept_.begin.size() + host_key.size());
  key.append(kept_.begin).append(host_key);
  return key;
}

Status Records::HasKeptKeys(const ReadView& view, bool* found) const {
  const rocksdb::Slice end(kept_.end);
  const auto keys = ViewReader(store_, view).NewIterator(&end);
  keys->Seek(kept_.begin);
  *found = keys->Valid();
  return keys->status();
}

}  // namespace tilegraph::edge_keys
