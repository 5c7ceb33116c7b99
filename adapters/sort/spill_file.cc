//   file  := block* end        end is a block with no bytes
//   block := size:fixed32 bytes checksum:fixed32

#include "adapters/sort/spill_file.h"

#include <algorithm>

#include "codec/bytes.h"
#include "codec/checksum.h"
#include "codec/result.h"

namespace tilegraph {

using rocksdb::Status;

Status SpillWriter::WriteBlock() {
  constexpr size_t kWriteBytes = size_t{128} << 10;
  const bool last = block_.empty();
  codec::PutFixed(static_cast<uint32_t>(block_.size()), &unwritten_);
  codec::PutShortChecksum(0, &block_);
  unwritten_ += block_;
  block_.clear();
  if (!last && unwritten_.size() < kWriteBytes) return Status::OK();
  if (file_ == nullptr) {
    rocksdb::EnvOptions options;
    options.use_mmap_writes = false;  // A full disk would end the program with a signal.
    TILEGRAPH_RETURN_IF_ERROR(scratch_->CreateIfMissing());
    TILEGRAPH_RETURN_IF_ERROR(scratch_->env()->NewWritableFile(path_, &file_, options));
  }
  TILEGRAPH_RETURN_IF_ERROR(file_->Append(unwritten_));
  unwritten_.clear();
  return Status::OK();
}

Status SpillWriter::Close() {
  TILEGRAPH_RETURN_IF_ERROR(EndBlock());
  TILEGRAPH_RETURN_IF_ERROR(WriteBlock());
  return file_->Close();
}

Status SpillReader::Next(std::string_view* block) {
  constexpr uint32_t kMaxBlockBytes = 1 << 20;
  *block = {};
  if (at_end_) return Status::OK();
  if (file_ == nullptr) TILEGRAPH_RETURN_IF_ERROR(env_->NewSequentialFile(path_, &file_, {}));
  TILEGRAPH_RETURN_IF_ERROR(Read(sizeof(uint32_t)));
  const auto size = codec::LoadFixed<uint32_t>(buffer_.data());
  if (size > kMaxBlockBytes) return Damaged();
  TILEGRAPH_RETURN_IF_ERROR(Read(size + sizeof(uint32_t)));
  *block = buffer_;
  at_end_ = size == 0;
  return codec::StripShortChecksum(block) ? Status::OK() : Damaged();
}

Status SpillReader::Read(size_t bytes) {
  buffer_.resize(bytes);
  rocksdb::Slice read;
  TILEGRAPH_RETURN_IF_ERROR(file_->Read(bytes, &read, buffer_.data()));
  if (read.size() != bytes) return Damaged();
  if (read.data() != buffer_.data()) buffer_.assign(read.data(), bytes);
  return Status::OK();
}

Status SpillReader::Damaged() const {
  return Status::Corruption(path_, "a temporary file was damaged");
}

size_t MergeFanIn(size_t memory_bytes) {
  constexpr size_t kBytesPerInput = size_t{256} << 10;
  constexpr size_t kMaxOpenFiles = 128;
  return std::clamp<size_t>(memory_bytes / kBytesPerInput, 4, kMaxOpenFiles);
}

}  // namespace tilegraph
