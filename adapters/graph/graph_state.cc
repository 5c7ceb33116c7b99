#include "adapters/graph/graph_state.h"

#include <algorithm>
#include <map>
#include <tuple>

#include <fmt/core.h>

#include "adapters/graph/host_kind.h"
#include "adapters/graph/last_writer.h"
#include "adapters/graph/records/schema.h"
#include "plugin/column_family.h"
#include "plugin/keys.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

constexpr size_t kMaxGraphNameBytes = 255;

// The states of all graphs that this process has open.
class OpenStates {
 public:
  std::shared_ptr<GraphState> FindOrAdd(const std::string& session, const Store& store,
                                        const std::string& name) {
    const MutexLock lock(&mutex_);
    if (states_.size() >= sweep_at_) {
      std::erase_if(states_, [](const auto& entry) { return entry.second.expired(); });
      sweep_at_ = 2 * states_.size() + 16;
    }
    std::weak_ptr<GraphState>& slot = states_[{session, store.column_family->GetID(), name}];
    std::shared_ptr<GraphState> state = slot.lock();
    if (state == nullptr) slot = state = std::make_shared<GraphState>(store, name);
    return state;
  }

 private:
  using Key = std::tuple<std::string, uint32_t, std::string>;

  Mutex mutex_;
  std::map<Key, std::weak_ptr<GraphState>> states_ GUARDED_BY(mutex_);
  size_t sweep_at_ GUARDED_BY(mutex_) = 0;
};

// Whether every write that a read can see has been in the memtable, along with all earlier ones.
bool DoesMemtableSeeWritesInOrder(const Store& store) {
  const HostKind host = HostKind::Of(store);
  return !host.secondary && !host.writes_before_commit &&
         (host.read_only || !store.db->GetDBOptions().unordered_write);
}

std::string_view KindInWords(GraphKind kind) {
  if (kind == GraphKind::kUndirected) return "undirected";
  return kind == GraphKind::kDirected ? "directed" : "directed out-only";
}

std::string_view IdsInWords(IdKind ids) { return ids == IdKind::kName ? "names" : "numbers"; }

}  // namespace

Status CheckGraphOptions(const GraphOptions& options, const Descriptor& stored) {
  if (options.kind && *options.kind != stored.kind) {
    return Status::InvalidArgument(fmt::format("{} is {}, not {}", DescribeGraph(options.name),
                                               KindInWords(stored.kind),
                                               KindInWords(*options.kind)));
  }
  if (options.ids && *options.ids != stored.ids) {
    return Status::InvalidArgument(fmt::format("the ids of {} are {}, not {}",
                                               DescribeGraph(options.name), IdsInWords(stored.ids),
                                               IdsInWords(*options.ids)));
  }
  return WithContext(CheckSchemaIncludes(stored.schema, options.schema),
                     DescribeGraph(options.name));
}

Status GraphState::Open(const Store& store, const std::string& name, StoreUse use,
                        std::shared_ptr<GraphState>* state) {
  TILEGRAPH_RETURN_IF_ERROR(CheckStore(store, use));
  if (name.empty() || name.size() > kMaxGraphNameBytes || name.find('\0') != std::string::npos) {
    return Status::InvalidArgument("a graph's name is 1 to 255 bytes, none of them zero");
  }
  if (TILEGRAPH_ROCKSDB_SECONDARY_KEEPS_FLUSHED_MEMTABLE && HostKind::Of(store).secondary &&
      !HasTileMemtable(store.db->GetOptions(store.column_family))) {
    return Status::InvalidArgument(
        "a secondary instance needs tilegraph's memtable_factory, or it reads stale edges",
        "call ConfigureColumnFamily on options that have the default memtable_factory");
  }
  // Unlike its address, the id of an open database is never used again.
  std::string session;
  TILEGRAPH_RETURN_IF_ERROR(store.db->GetDbSessionId(session));
  static auto* const open_states = new OpenStates;
  *state = open_states->FindOrAdd(session, store, name);
  TILEGRAPH_RETURN_IF_ERROR((*state)->Refresh(store));
  const bool has_names = (*state)->exists() && (*state)->base()->descriptor().ids == IdKind::kName;
  return has_names ? CheckCanHoldNames((*state)->family()) : Status::OK();
}

GraphState::GraphState(const Store& store, std::string name)
    : name_(std::move(name)),
      family_(store.db->GetOptions(store.column_family)),
      secondary_reader_(SecondaryReader::Create(store)),
      tracker_(FindWriteTracker(store)),
      writes_(tracker_ == nullptr ? nullptr : &tracker_->GetGraphWrites(name_)),
      counted_operand_bytes_(writes_ == nullptr ? 0 : writes_->operand_bytes()),
      tracks_reads_(DoesMemtableSeeWritesInOrder(store)),
      cache_(std::make_shared<GraphCache>(family_)),
      cache_owner_(cache_->NewOwner()) {
  if (writes_ != nullptr) writes_->RecordOpen();
}

void GraphState::RecordLocalWrite() {
  if (writes_ != nullptr) writes_->RecordLocalWrite();
}

bool GraphState::MayBeReplica(const Store& store) const {
  if (has_handle_writes || (writes_ != nullptr && writes_->has_local_writes())) return false;
  return HasOnlyForeignWrites() || HasOtherLastWriter(store);
}

std::optional<TrackingStart> GraphState::GetTrackingStart(const Store& store) const {
  if (writes() == nullptr) return std::nullopt;
  const uint64_t memtable_count = tracker_->memtable_count();
  if (has_indexed_batches && !HostKind::Of(store).read_only) {
    // An empty write waits for the batch that may have started the current memtable.
    rocksdb::WriteBatch empty;
    rocksdb::WriteOptions options;
    options.no_slowdown = true;
    if (!store.db->GetRootDB()->Write(options, &empty).ok()) return std::nullopt;
  }
  return TrackingStart{store.db->GetLatestSequenceNumber(), memtable_count};
}

void GraphState::TakeRowScanStep(const Store& store, const ReadState& state) const {
  const Base& base = *state.base;
  const size_t layout_count = base.live_layouts(Direction::kOut).size();
  // The scan must include every layout that was written to before its start.
  const auto get_start = [&] {
    const std::optional<TrackingStart> start = GetTrackingStart(store);
    return UpdateStoredLayouts(store, base).ok() &&
                   base.live_layouts(Direction::kOut).size() == layout_count
               ? start
               : std::nullopt;
  };
  base.clean_rows().TakeScanStep(
      {.store = store,
       .epoch = base.epoch(),
       .layouts = {base.live_layouts(Direction::kOut), base.live_layouts(Direction::kIn)},
       .writes = writes_,
       .get_start = get_start,
       .is_base_current = [&] {
         return writes_->descriptor_sequence() == state.descriptor_sequence;
       }});
}

void GraphState::CountForeignWrites() {
  // Some of these a handle may have counted too, which only makes a fold start earlier.
  const uint64_t bytes = writes_->operand_bytes();
  const uint64_t counted = counted_operand_bytes_.exchange(bytes);
  if (bytes > counted) trigger.AddWrite(bytes - counted);
}

uint64_t GraphState::GetStoredLiveBytes(const Store& store, bool include_memtables) const {
  const KeyRange live{SectionPrefix(name_, Section::kFormat2Live),
                      PrefixRange(SectionPrefix(name_, Section::kNameBuckets)).end};
  const KeyRange names{SectionPrefix(name_, Section::kIdByName),
                       SectionPrefix(name_, Section::kDescriptor)};
  const rocksdb::Range ranges[] = {{live.begin, live.end}, {names.begin, names.end}};
  uint64_t bytes[2] = {};
  rocksdb::SizeApproximationOptions options;
  options.include_memtables = include_memtables;
  store.db->GetApproximateSizes(options, store.column_family, ranges, 2, bytes)
      .PermitUncheckedError();
  return bytes[0] + bytes[1];
}

std::shared_ptr<const Base> GraphState::base() const {
  const std::shared_ptr<const ReadState> state = GetReadState();
  return state == nullptr ? nullptr : state->base;
}

bool GraphState::exists() const {
  const std::shared_ptr<const Base> latest = base();
  return latest != nullptr && !latest->descriptor().dropped;
}

Status GraphState::Refresh(const Store& store) {
  // An iterator sees one state.
  const std::string end = SectionPrefix(name_, Section::kEdgeKeyFormat);
  const rocksdb::Slice upper_bound(end);
  const auto iterator = ViewReader(store, {}, secondary_reader()).NewIterator(&upper_bound);
  std::shared_ptr<const Base> latest;
  return ReadBase(IteratorReader(iterator.get()), &latest);
}

Status GraphState::ReadBase(const KeySource& keys, std::shared_ptr<const Base>* base) {
  base->reset();
  std::string bytes;
  Descriptor descriptor;
  for (std::optional<Descriptor> incomplete;; incomplete = descriptor) {
    Status status = keys.Get(SectionPrefix(name_, Section::kDescriptor), &bytes);
    if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
    if (const codec::Result result = descriptor.DecodeFrom(bytes); !result.ok()) {
      return ToStatus(result, DescribeGraph(name_));
    }
    *base = bases_.FindBase(descriptor);
    if (*base == nullptr) status = Base::Open(cache_, name_, descriptor, keys, base);
    if (status.ok() && *base != this->base()) InstallBase(base);
    if (!status.IsNotFound()) return status;
    // Otherwise a fold has come between the reads.
    if (incomplete == descriptor) return Status::Corruption(status.getState());
  }
}

Status GraphState::LoadReadState(const ViewReader& reader, const rocksdb::Snapshot* snapshot,
                                 std::shared_ptr<const ReadState>* state) {
  std::optional<uint64_t> snapshot_sequence;
  uint64_t descriptor_sequence = ReadState::kUnknownSequence;
  if (writes() != nullptr && reader.view().options->read_tier != rocksdb::kPersistedTier) {
    if (snapshot != nullptr) {
      snapshot_sequence = snapshot->GetSequenceNumber();
      *state = bases_.FindSnapshotState(*snapshot_sequence);
      if (*state != nullptr) return Status::OK();
    }
    const uint64_t last_write = writes_->descriptor_sequence();
    if (last_write <= snapshot_sequence.value_or(reader.store().db->GetLatestSequenceNumber())) {
      descriptor_sequence = last_write;
    }
  }
  std::shared_ptr<const Base> base;
  TILEGRAPH_RETURN_IF_ERROR(ReadBase(reader, &base));
  *state =
      base == nullptr ? nullptr : bases_.InstallState(base, descriptor_sequence, snapshot_sequence);
  return Status::OK();
}

void GraphState::InstallBase(std::shared_ptr<const Base>* base) {
  const MutexLock lock(&install_mutex_);
  if (!bases_.InstallBase(base)) return;
  const Descriptor& descriptor = (*base)->descriptor();
  trigger.SetBase(descriptor.base);
  has_properties = !descriptor.schema.properties.empty();
  const bool writable = !descriptor.dropped && descriptor.version == Descriptor::kVersion;
  writable_creation_epoch_.store(writable ? descriptor.creation_epoch : UINT64_MAX,
                                 std::memory_order_release);
}

uint8_t GraphState::GetBucketBits(const Store& store, uint64_t expected_arcs) const {
  // A transaction that writes before its commit locks and copies each live tile that it changes.
  if (HostKind::Of(store).writes_before_commit) return kMaxBucketBits;
  // Without our memtable, a query walks the operands of all rows of its live tile.
  constexpr uint8_t kMinBitsWithoutIndex = 16;
  return std::max<uint8_t>(ChooseBucketBits(expected_arcs),
                           HasTileMemtable(family_) ? 0 : kMinBitsWithoutIndex);
}

Status GraphState::DescribeNewGraph(const Store& store, const GraphOptions& options,
                                    Descriptor* descriptor) const {
  if (options.kind > GraphKind::kUndirected || options.ids > IdKind::kName) {
    return Status::InvalidArgument("unknown graph kind or id kind");
  }
  if (options.ids == IdKind::kName) TILEGRAPH_RETURN_IF_ERROR(CheckCanHoldNames(family_));
  TILEGRAPH_RETURN_IF_ERROR(CheckSchema(options.schema));
  const std::shared_ptr<const Base> earlier = base();
  *descriptor = {};
  descriptor->schema = options.schema;
  descriptor->kind = options.kind.value_or(GraphKind::kDirected);
  descriptor->ids = options.ids.value_or(IdKind::kNumber);
  const uint64_t arcs_per_edge = descriptor->kind == GraphKind::kUndirected ? 2 : 1;
  descriptor->bucket_bits =
      GetBucketBits(store, std::min(options.expected_edges, UINT64_MAX / 2) * arcs_per_edge);
  descriptor->creation_epoch = descriptor->epoch = earlier == nullptr ? 0 : earlier->epoch() + 1;
  return Status::OK();
}

Status GraphState::PrepareFirstWrite(const Store& store, uint64_t creation_epoch) {
  if (!exists()) return DroppedStatus();
  // A drop holds the mutex while it waits for transactions, and this may be one of them.
  if (dropping) return BusyStatus();
  const MutexLock lock(&descriptor_mutex);
  const Descriptor descriptor = base()->descriptor();
  if (descriptor.dropped || descriptor.creation_epoch != creation_epoch) return DroppedStatus();
  // A batch may be filled from a read-only database, to be written elsewhere.
  if (descriptor.version == Descriptor::kVersion || HostKind::Of(store).read_only) {
    return Status::OK();
  }
  rocksdb::WriteBatch batch;
  TILEGRAPH_RETURN_IF_ERROR(descriptor.AddToBatch(store, name_, &batch));
  TILEGRAPH_RETURN_IF_ERROR(store.db->Write({}, &batch));
  return Refresh(store);
}

Status GraphState::BusyStatus() const {
  return Status::Busy(DescribeGraph(name_) + " is being loaded, repacked or dropped");
}

Status GraphState::DroppedStatus() const {
  return Status::NotFound(DescribeGraph(name_) + " was dropped");
}

}  // namespace tilegraph
