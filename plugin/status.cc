#include "plugin/status.h"

namespace tilegraph {

rocksdb::Status ToStatus(const codec::Result& result, std::string_view context) {
  switch (result.code()) {
    case codec::Result::Code::kOk:
      return rocksdb::Status::OK();
    case codec::Result::Code::kUnsupported:
      return rocksdb::Status::NotSupported(context, result.ToString());
    case codec::Result::Code::kInvalidArgument:
      return rocksdb::Status::InvalidArgument(context, result.ToString());
    case codec::Result::Code::kCorrupt:
      break;
  }
  return rocksdb::Status::Corruption(context, result.ToString());
}

rocksdb::Status WithContext(const rocksdb::Status& status, std::string_view context) {
  if (status.ok()) return status;
  std::string message(context);
  if (status.getState() != nullptr) message.append(": ").append(status.getState());
  return {status.code(), status.subcode(), status.severity(), message};
}

rocksdb::Status ExplainLackOfRoom(const rocksdb::Status& compacted) {
  if (!compacted.IsCompactionTooLarge()) return compacted;
  return WithContext(compacted, "the disk has too little room for a compaction");
}

}  // namespace tilegraph
