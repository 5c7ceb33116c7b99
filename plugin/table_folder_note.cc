#include "plugin/table_folder_note.h"

#include <rocksdb/options.h>

namespace tilegraph {

std::string TableFolderNote::folder() const {
  const MutexLock lock(&mutex_);
  return folder_;
}

void TableFolderNote::Set(std::string folder) const {
  const MutexLock lock(&mutex_);
  folder_ = std::move(folder);
}

const std::unordered_map<std::string, rocksdb::OptionTypeInfo>* TableFolderNote::OptionTypes() {
  using rocksdb::Status;
  static constexpr auto kNoteAt = [](const void* address) {
    return static_cast<const TableFolderNote*>(address);
  };
  // In hex, because a path may hold the characters that part options.
  const auto parse = [](const auto&, const auto& name, const std::string& hex, void* note) {
    std::string folder;
    if (!rocksdb::Slice(hex).DecodeHex(&folder)) return Status::InvalidArgument(name, "is not hex");
    kNoteAt(note)->Set(std::move(folder));
    return Status::OK();
  };
  const auto print = [](const auto&, const auto&, const void* note, std::string* hex) {
    *hex = rocksdb::Slice(kNoteAt(note)->folder()).ToString(/*hex=*/true);
    return Status::OK();
  };
  const auto learn = [](const rocksdb::DBOptions& db, const rocksdb::ColumnFamilyOptions& family,
                        const auto&, const void* note) {
    const auto& paths = family.cf_paths.empty() ? db.db_paths : family.cf_paths;
    kNoteAt(note)->Set(paths.empty() ? "" : paths[0].path);
    return Status::OK();
  };
  static const auto* const types = new std::unordered_map<std::string, rocksdb::OptionTypeInfo>{
      {"table_folder", rocksdb::OptionTypeInfo(0, rocksdb::OptionType::kUnknown,
                                               rocksdb::OptionVerificationType::kNormal,
                                               rocksdb::OptionTypeFlags::kCompareNever)
                           .SetParseFunc(parse)
                           .SetSerializeFunc(print)
                           .SetValidateFunc(learn)}};
  return types;
}

}  // namespace tilegraph
