#include "adapters/graph/plain_names.h"

#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Unsets `value` if `key` is missing.
Status ReadDictionaryKey(std::string_view graph, const KeySource& keys, const std::string& key,
                         std::optional<std::string>* value) {
  Status status = keys.Get(key, &value->emplace());
  if (status.ok()) return status;
  value->reset();
  return status.IsNotFound() ? Status::OK() : WithContext(status, DescribeDictionary(graph));
}

}  // namespace

Status ReadNameBucket(std::string_view graph, const KeySource& keys, const std::string& key,
                      NameBucket* bucket) {
  bucket->entries.clear();
  std::optional<std::string> value;
  TILEGRAPH_RETURN_IF_ERROR(ReadDictionaryKey(graph, keys, key, &value));
  return !value || bucket->DecodeFrom(*value) ? Status::OK() : MakeMalformedEntryError(graph, key);
}

Status PlainNames::FindVertex(std::string_view name, std::optional<VertexId>* vertex) const {
  const std::string& graph = base_.graph();
  vertex->reset();
  NameBucket bucket;
  TILEGRAPH_RETURN_IF_ERROR(ReadNameBucket(graph, reader_, NameBucketKey(graph, name), &bucket));
  for (const NameBucket::Entry& entry : bucket.entries) {
    if (entry.name == name) *vertex = entry.id;
  }
  if (!*vertex && base_.descriptor().has_legacy_tiles()) {
    std::optional<std::string> id;
    TILEGRAPH_RETURN_IF_ERROR(
        ReadDictionaryKey(graph, reader_, LegacyIdByNameKey(graph, name), &id));
    if (id && !DecodeId(*id, &vertex->emplace())) {
      return Status::Corruption(DescribeDictionary(graph),
                                "malformed id for " + DescribeName(name));
    }
  }
  if (*vertex && **vertex < first_id()) vertex->reset();
  return Status::OK();
}

Status PlainNames::FindName(VertexId vertex, std::optional<std::string>* name) const {
  return ReadDictionaryKey(base_.graph(), reader_, NameByIdKey(base_.graph(), vertex), name);
}

Status PlainNames::CountIds(uint64_t* id_count) const {
  *id_count = first_id();
  const KeyRange keys = PrefixRange(SectionPrefix(base_.graph(), Section::kNameById));
  const rocksdb::Slice end(keys.end);
  const auto iterator = reader_.NewIterator(&end);
  // The forward seek keeps the backward one from stepping over the keys that a fold has deleted.
  iterator->Seek(NameByIdKey(base_.graph(), first_id()));
  if (!iterator->Valid()) return iterator->status();
  iterator->SeekForPrev(NameByIdKey(base_.graph(), UINT64_MAX));
  TILEGRAPH_RETURN_IF_ERROR(iterator->status());
  const std::string_view key = iterator->Valid() ? iterator->key().ToStringView() : "";
  if (!key.starts_with(keys.begin) || !DecodeId(key.substr(keys.begin.size()), id_count)) {
    return MakeMalformedEntryError(base_.graph(), key);
  }
  ++*id_count;
  return Status::OK();
}

// Calls `visit(key, suffix, value)`, where `suffix` is the key after its section byte.
template <typename Visit>
Status PlainNames::VisitKeys(const KeyRange& keys, Visit visit) const {
  const size_t prefix_size = GraphPrefix(base_.graph()).size() + 1;
  const rocksdb::Slice end(keys.end);
  const auto entry = reader_.NewIterator(&end);
  for (entry->Seek(keys.begin); entry->Valid(); entry->Next()) {
    const std::string_view key = entry->key().ToStringView();
    TILEGRAPH_RETURN_IF_ERROR(visit(key, key.substr(prefix_size), entry->value().ToStringView()));
  }
  return WithContext(entry->status(), DescribeDictionary(base_.graph()));
}

Status PlainNames::VisitById(const NameVisitor& visit) const {
  const std::string& graph = base_.graph();
  const KeyRange keys{NameByIdKey(graph, first_id()),
                      PrefixRange(SectionPrefix(graph, Section::kNameById)).end};
  return VisitKeys(keys, [&](std::string_view key, std::string_view suffix, std::string_view name) {
    VertexId id = 0;
    return DecodeId(suffix, &id) && CheckName(name).ok() ? visit(name, id)
                                                         : MakeMalformedEntryError(graph, key);
  });
}

Status PlainNames::VisitByName(const NameVisitor& visit) const {
  const std::string& graph = base_.graph();
  const auto visit_bucket = [&](std::string_view key, std::string_view, std::string_view value) {
    NameBucket bucket;
    if (!bucket.DecodeFrom(value)) return MakeMalformedEntryError(graph, key);
    for (const auto& [id, name] : bucket.entries) {
      if (NameBucketKey(graph, name) != key) return MakeMalformedEntryError(graph, key);
      if (id >= first_id()) TILEGRAPH_RETURN_IF_ERROR(visit(name, id));
    }
    return Status::OK();
  };
  TILEGRAPH_RETURN_IF_ERROR(
      VisitKeys(PrefixRange(SectionPrefix(graph, Section::kNameBuckets)), visit_bucket));
  if (!base_.descriptor().has_legacy_tiles()) return Status::OK();
  const auto visit_legacy = [&](std::string_view, std::string_view name, std::string_view value) {
    VertexId id = 0;
    if (DecodeId(value, &id)) return id >= first_id() ? visit(name, id) : Status::OK();
    return Status::Corruption(DescribeDictionary(graph), "malformed id for " + DescribeName(name));
  };
  return VisitKeys(PrefixRange(SectionPrefix(graph, Section::kIdByName)), visit_legacy);
}

Status PlainNames::HasTombstone(VertexId vertex, bool* found) const {
  std::optional<std::string> value;
  TILEGRAPH_RETURN_IF_ERROR(
      ReadDictionaryKey(base_.graph(), reader_, NameTombstoneKey(base_.graph(), vertex), &value));
  *found = value.has_value();
  return Status::OK();
}

Status PlainNames::ReadTombstones(std::vector<VertexId>* vertices, size_t max_count) const {
  vertices->clear();
  const auto append = [&](std::string_view key, std::string_view suffix, std::string_view) {
    if (vertices->size() == max_count) return Status::Incomplete("more tombstones than max_count");
    return DecodeId(suffix, &vertices->emplace_back())
               ? Status::OK()
               : MakeMalformedEntryError(base_.graph(), key);
  };
  return VisitKeys(GetNameTombstoneRange(base_.graph()), append);
}

}  // namespace tilegraph
