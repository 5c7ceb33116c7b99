#include "adapters/upkeep/table_files.h"

#include <rocksdb/sst_file_reader.h>

#include "codec/result.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

Status VisitEntries(rocksdb::Iterator* iterator, const EntryVisitor& visit) {
  for (; iterator->Valid(); iterator->Next()) {
    TILEGRAPH_RETURN_IF_ERROR(
        visit(iterator->key().ToStringView(), iterator->value().ToStringView()));
  }
  return iterator->status();
}

}  // namespace

TableFileWriter::TableFileWriter(const Store& store, std::function<std::string()> new_path,
                                 rocksdb::Env* env)
    : options_(store.db->GetOptions(store.column_family)), new_path_(std::move(new_path)) {
  options_.db_host_id.clear();
  if (env != nullptr) options_.env = env;
}

Status TableFileWriter::Put(std::string_view key, std::string_view value) {
  TILEGRAPH_RETURN_IF_ERROR(OpenIfNeeded());
  TILEGRAPH_RETURN_IF_ERROR(file_->Put(key, value));
  return file_->FileSize() < options_.target_file_size_base ? Status::OK() : Finish();
}

Status TableFileWriter::OpenIfNeeded() {
  if (file_ != nullptr) return Status::OK();
  file_ = std::make_unique<rocksdb::SstFileWriter>(rocksdb::EnvOptions(options_), options_,
                                                   /*column_family=*/nullptr,
                                                   /*invalidate_page_cache=*/false);
  return file_->Open(paths_.emplace_back(new_path_()));
}

Status TableFileWriter::Finish() {
  if (file_ == nullptr) return Status::OK();
  rocksdb::ExternalSstFileInfo info;
  TILEGRAPH_RETURN_IF_ERROR(file_->Finish(&info));
  finished_bytes_ += info.file_size;
  file_.reset();
  return Status::OK();
}

Status ReadTableFiles(const Store& store, const std::vector<std::string>& paths,
                      const EntryVisitor& visit) {
  const rocksdb::Options options = store.db->GetOptions(store.column_family);
  const rocksdb::ReadOptions uncached(/*cksum=*/true, /*cache=*/false);
  for (const std::string& path : paths) {
    rocksdb::SstFileReader reader(options);
    TILEGRAPH_RETURN_IF_ERROR(WithContext(reader.Open(path), path));
    const std::unique_ptr<rocksdb::Iterator> iterator(reader.NewIterator(uncached));
    iterator->SeekToFirst();
    TILEGRAPH_RETURN_IF_ERROR(VisitEntries(iterator.get(), visit));
  }
  return Status::OK();
}

}  // namespace tilegraph
