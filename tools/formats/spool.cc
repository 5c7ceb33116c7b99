// A record is the lengths of its strings, then their bytes.

#include "tools/formats/spool.h"

#include <unistd.h>

#include <cstdlib>
#include <cstring>

namespace tilegraph::tools {
namespace {

using RecordLengths = std::array<uint32_t, 3>;

std::string SpoolFolder() {
  const char* chosen = std::getenv("TMPDIR");
  return chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
}

Status SpoolError() { return SystemError("cannot keep a temporary file in " + SpoolFolder()); }

Status VisitRecords(std::string_view records, const Spool::Visitor& visit) {
  while (!records.empty()) {
    RecordLengths lengths;
    std::memcpy(&lengths, records.data(), sizeof(lengths));
    records.remove_prefix(sizeof(lengths));
    Spool::Record record;
    for (size_t i = 0; i < record.size(); ++i) {
      record[i] = records.substr(0, lengths[i]);
      records.remove_prefix(lengths[i]);
    }
    RETURN_IF_FAILED(visit(record));
  }
  return Status::OK();
}

}  // namespace

Status Spool::Append(size_t stream, const Record& record) {
  constexpr size_t kMaxBufferedBytes = size_t{8} << 20;
  if (stream >= streams_.size()) streams_.resize(stream + 1);
  RecordLengths lengths;
  for (size_t i = 0; i < record.size(); ++i) lengths[i] = static_cast<uint32_t>(record[i].size());
  std::string& held = streams_[stream].held;
  held_bytes_ -= held.size();
  held.append(reinterpret_cast<const char*>(&lengths), sizeof(lengths));
  for (const std::string_view part : record) held.append(part);
  held_bytes_ += held.size();
  return held_bytes_ < kMaxBufferedBytes ? Status::OK() : Spill();
}

Status Spool::Spill() {
  if (!file_) {
    std::string path = SpoolFolder() + "/tilegraph-XXXXXX";
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) return SpoolError();
    unlink(path.c_str());
    file_.reset(fdopen(descriptor, "w+b"));
    if (!file_) return SpoolError();
  }
  if (fseeko(file_.get(), 0, SEEK_END) != 0) return SpoolError();
  for (Stream& stream : streams_) {
    std::string held;
    held.swap(stream.held);  // Gives the memory back.
    if (held.empty()) continue;
    if (std::fwrite(held.data(), 1, held.size(), file_.get()) != held.size()) return SpoolError();
    stream.spilled.push_back({file_bytes_, held.size()});
    file_bytes_ += held.size();
  }
  held_bytes_ = 0;
  return std::fflush(file_.get()) == 0 ? Status::OK() : SpoolError();
}

Status Spool::Replay(size_t stream, const Visitor& visit) const {
  if (stream >= streams_.size()) return Status::OK();
  std::string records;
  for (const auto& [offset, bytes] : streams_[stream].spilled) {
    records.resize(bytes);
    if (fseeko(file_.get(), static_cast<off_t>(offset), SEEK_SET) != 0 ||
        std::fread(records.data(), 1, bytes, file_.get()) != bytes) {
      return SpoolError();
    }
    RETURN_IF_FAILED(VisitRecords(records, visit));
  }
  return VisitRecords(streams_[stream].held, visit);
}

}  // namespace tilegraph::tools
