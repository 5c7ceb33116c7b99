// A graph's files are named I-of-N.sst, with I from 1 to N. They hold its keys as the column family
// does, each tile as one value, and live tiles without marks. The files get their names last, so a
// folder that has all of them is whole.

#include "tilegraph/transfer.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "adapters/base/fold.h"
#include "adapters/upkeep/table_files.h"
#include "codec/checksum.h"
#include "codec/tile/format1/tile_reader.h"
#include "codec/tile/live_tile.h"
#include "plugin/exceptions.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

std::string GraphFileName(size_t index, size_t count) {
  return fmt::format("{}-of-{}.sst", index + 1, count);
}

// Leaves `operand` empty if the base has all of the tile's changes.
codec::Result EncodePendingChanges(const Base& base, std::string_view value, std::string* operand) {
  codec::LiveTile tile;
  TILEGRAPH_RETURN_IF_ERROR(tile.Open({&value, 1}, /*verify_checksums=*/true));
  if (base.schema().properties.empty()) {
    std::vector<EdgeChange> changes;
    TILEGRAPH_RETURN_IF_ERROR(tile.ReadAll(base.epoch(), &changes));
    if (!changes.empty()) codec::EncodeLiveChanges(changes, Codec::kRaw, operand);
    return {};
  }
  std::vector<codec::RecordChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(tile.ReadRecords(base.epoch(), {}, kAllCells.last, &changes));
  codec::KeepNetChanges(&changes);
  if (!changes.empty()) codec::EncodeLiveChanges(changes, operand);
  return {};
}

// A mark would mean something else under the epochs of another store.
Status PutLiveTile(const Base& base, std::string_view key, std::string_view value,
                   TableFileWriter* files) {
  std::string operand;
  TILEGRAPH_RETURN_IF_ERROR(
      ToStatus(EncodePendingChanges(base, value, &operand), DescribeGraph(base.graph())));
  return operand.empty() ? Status::OK() : files->Put(key, operand);
}

Status PutAllKeys(const GraphSnapshot& snapshot, TableFileWriter* files) {
  const Base& base = snapshot.base();
  const auto put = [files](std::string_view key, std::string_view value) {
    return files->Put(key, value);
  };
  TILEGRAPH_RETURN_IF_ERROR(snapshot.VisitKeys(
      PrefixRange(EpochPrefix(base.graph(), Section::kBase, base.epoch())), put));
  TILEGRAPH_RETURN_IF_ERROR(snapshot.VisitKeys({SectionPrefix(base.graph(), Section::kIdByName),
                                                SectionPrefix(base.graph(), Section::kLocks)},
                                               put));
  const auto put_live = [&](std::string_view key, std::string_view value) {
    return PutLiveTile(base, key, value, files);
  };
  TILEGRAPH_RETURN_IF_ERROR(
      snapshot.VisitKeys(PrefixRange(EpochPrefix(base.graph(), Section::kFormat2Live,
                                                 base.descriptor().creation_epoch)),
                         put_live));
  TILEGRAPH_RETURN_IF_ERROR(snapshot.VisitKeys(snapshot.graph().live_keys(), put_live));
  return snapshot.VisitKeys({SectionPrefix(base.graph(), Section::kErasedNames),
                             PrefixRange(SectionPrefix(base.graph(), Section::kNameBuckets)).end},
                            put);
}

Status WriteAndName(const Graph& graph, const std::string& folder) {
  std::unique_ptr<GraphSnapshot> snapshot;
  TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(graph, &snapshot));
  size_t count = 0;
  TableFileWriter files(graph.store(), [&] { return fmt::format("{}/{}.part", folder, ++count); });
  TILEGRAPH_RETURN_IF_ERROR(PutAllKeys(*snapshot, &files));
  TILEGRAPH_RETURN_IF_ERROR(files.Finish());
  assert(count == files.paths().size());
  rocksdb::Env* const env = graph.store().db->GetEnv();
  for (size_t i = 0; i < count; ++i) {
    TILEGRAPH_RETURN_IF_ERROR(
        env->RenameFile(files.paths()[i], folder + "/" + GraphFileName(i, count)));
  }
  std::unique_ptr<rocksdb::Directory> directory;
  TILEGRAPH_RETURN_IF_ERROR(env->NewDirectory(folder, &directory));
  return directory->Fsync();
}

Status ListGraphFiles(rocksdb::Env* env, const std::string& folder,
                      std::vector<std::string>* paths) {
  std::vector<std::string> names;
  TILEGRAPH_RETURN_IF_ERROR(WithContext(env->GetChildren(folder, &names), folder));
  std::erase_if(names, [](const std::string& name) { return !name.ends_with(".sst"); });
  std::ranges::sort(names);
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string name = GraphFileName(i, names.size());
    if (std::ranges::binary_search(names, name))
      paths->push_back(fmt::format("{}/{}", folder, name));
  }
  if (!names.empty() && paths->size() == names.size()) return Status::OK();
  return Status::InvalidArgument(folder, "it does not hold a whole set of a graph's files");
}

// Gives the keys of a graph's files the name and the epochs that they need in the target.
class KeyMover {
 public:
  KeyMover(std::string folder, Fold* fold) : folder_(std::move(folder)), fold_(fold) {}

  Status Move(std::string_view key, std::string_view value) {
    if (TileKey tile; ParseTileKey(key, &tile)) {
      const std::span values(&value, 1);
      TILEGRAPH_RETURN_IF_ERROR(ToStatus(
          IsLiveSection(tile.section) ? codec::LiveTile().Open(values, /*verify_checksums=*/true)
                                      : codec::TileReader().Open(values, true),
          folder_));
    }
    std::string_view graph;
    if (!GetGraphName(&key, &graph) || key.empty() ||
        old_name_.value_or(std::string(graph)) != graph) {
      return NotOneGraph();
    }
    old_name_ = graph;
    const auto section = static_cast<Section>(key.front());
    if (section == Section::kDescriptor) return TakeDescriptor(value);
    if (section != Section::kBase && !IsLiveSection(section)) {
      return fold_->Put(GraphPrefix(fold_->name()).append(key), value);
    }
    // The base comes before the descriptor, and the live tiles after it.
    const bool is_live = IsLiveSection(section);
    std::optional<uint64_t>& expected = is_live ? old_creation_epoch_ : old_epoch_;
    uint64_t epoch = 0;
    key.remove_prefix(1);
    if (!GetOrdered(&key, &epoch) || expected.value_or(epoch) != epoch) return NotOneGraph();
    expected = epoch;
    if (!is_live && key == std::string{static_cast<char>(BasePart::kBounds)}) {
      bounds_checksum_ = codec::Checksum(value);
    }
    const Descriptor& next = fold_->next();
    return fold_->Put(
        EpochPrefix(fold_->name(), section, is_live ? next.creation_epoch : next.epoch).append(key),
        value);
  }

  Status Finish() const { return has_descriptor_ ? Status::OK() : NotOneGraph(); }

 private:
  Status TakeDescriptor(std::string_view value) {
    Descriptor old;
    TILEGRAPH_RETURN_IF_ERROR(ToStatus(old.DecodeFrom(value), folder_));
    if (old.dropped || old_epoch_.value_or(old.epoch) != old.epoch ||
        old.bounds_checksum != bounds_checksum_) {
      return NotOneGraph();
    }
    fold_->Inherit(old);
    old_creation_epoch_ = old.creation_epoch;
    has_descriptor_ = true;
    return Status::OK();
  }

  Status NotOneGraph() const {
    return Status::Corruption(folder_, "its files are not those of one whole graph");
  }

  const std::string folder_;
  Fold* const fold_;
  std::optional<std::string> old_name_;
  std::optional<uint64_t> old_epoch_;
  std::optional<uint64_t> old_creation_epoch_;
  std::optional<uint64_t> bounds_checksum_;
  bool has_descriptor_ = false;
};

}  // namespace

Status WriteGraphFiles(const Graph& graph, const std::string& folder) {
  rocksdb::Env* const env = graph.store().db->GetEnv();
  std::vector<std::string> entries;
  TILEGRAPH_RETURN_IF_ERROR(env->CreateDirIfMissing(folder));
  TILEGRAPH_RETURN_IF_ERROR(env->GetChildren(folder, &entries));
  if (!entries.empty()) return Status::InvalidArgument(folder, "the folder is not empty");
  Status status = CatchExceptionsAsStatus([&] { return WriteAndName(graph, folder); });
  if (!status.ok()) RemoveDirectory(env, folder);
  return status;
}

Status IngestGraphFiles(const Store& store, const std::string& name, const std::string& folder) {
  std::unique_ptr<Fold> fold;
  TILEGRAPH_RETURN_IF_ERROR(Fold::BeginCopy(store, name, &fold));
  std::vector<std::string> paths;
  TILEGRAPH_RETURN_IF_ERROR(ListGraphFiles(store.db->GetEnv(), folder, &paths));
  KeyMover mover(folder, fold.get());
  TILEGRAPH_RETURN_IF_ERROR(
      ReadTableFiles(store, paths, [&mover](std::string_view key, std::string_view value) {
        return CatchExceptionsAsStatus([&] { return mover.Move(key, value); });
      }));
  TILEGRAPH_RETURN_IF_ERROR(mover.Finish());
  return fold->CommitDescriptor();
}

}  // namespace tilegraph
