//   stripe := prefix side:byte row:ordered stripe:byte
//   guard  := prefix 0x02 guard:byte

#include "adapters/graph/row_locks.h"

#include <bit>
#include <set>

#include "codec/mutex.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// More stripes mean fewer false conflicts, and more locks for a row that is read for update. A
// replica applies the deletes of its leader, so the count and the hash are part of the format.
constexpr unsigned kStripeBits = 4;
constexpr unsigned kStripes = 1 << kStripeBits;

// Optimistic transactions that share a key commit one at a time, so there are several guards. The
// count is prime, because a transaction's aligned address chooses among them.
constexpr unsigned kGuards = 61;
constexpr char kGuardMark = 2;

unsigned StripeOf(VertexId other_end) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return static_cast<unsigned>(other_end * kGoldenRatio >> (64 - kStripeBits));
}

// The column families in which transactions have taken guards. A transaction may outlive every
// handle of its graph, and RocksDB does not report its end, so no entry is ever removed.
class GuardedColumnFamilies {
 public:
  static GuardedColumnFamilies& Get() {
    static auto* const families = new GuardedColumnFamilies;
    return *families;
  }

  void Insert(const Store& store) {
    const MutexLock lock(&mutex_);
    keys_.insert(GetKey(store));
  }

  bool Contains(const Store& store) {
    const MutexLock lock(&mutex_);
    return keys_.contains(GetKey(store));
  }

 private:
  using Key = std::pair<std::string, uint32_t>;

  static Key GetKey(const Store& store) {
    std::string session;
    store.db->GetDbSessionId(session).PermitUncheckedError();
    return {std::move(session), store.column_family->GetID()};
  }

  Mutex mutex_;
  std::set<Key> keys_ GUARDED_BY(mutex_);
};

}  // namespace

bool HasGuardedTransactions(const Store& store) {
  return GuardedColumnFamilies::Get().Contains(store);
}

RowLocks::RowLocks(const Store& store, std::string_view graph, uint64_t creation_epoch)
    : db_(store.db),
      family_(store.column_family),
      prefix_(EpochPrefix(graph, Section::kLocks, creation_epoch)) {}

std::string RowLocks::StripeKey(Direction side, VertexId row, unsigned stripe) const {
  std::string key = prefix_ + static_cast<char>(side);
  PutOrdered(row, &key);
  key.push_back(static_cast<char>(stripe));
  return key;
}

std::string RowLocks::GuardKey(unsigned guard) const {
  return prefix_ + kGuardMark + static_cast<char>(guard);
}

template <typename Sink>
Status RowLocks::DeleteStripes(Direction side, std::span<const EdgeChange> arcs, Sink* sink,
                               uint64_t* bytes) const {
  for (size_t i = 0; i < arcs.size();) {
    const VertexId row = arcs[i].edge.source;
    unsigned stripes = 0;
    for (; i < arcs.size() && arcs[i].edge.source == row; ++i) {
      stripes |= 1U << StripeOf(arcs[i].edge.target);
    }
    for (; stripes != 0; stripes &= stripes - 1) {
      const std::string key =
          StripeKey(side, row, static_cast<unsigned>(std::countr_zero(stripes)));
      TILEGRAPH_RETURN_IF_ERROR(sink->Delete(family_, key));
      *bytes += key.size();
    }
  }
  return Status::OK();
}

Status RowLocks::Change(Direction side, std::span<const EdgeChange> arcs,
                        rocksdb::WriteBatchBase* batch, uint64_t* bytes) const {
  return DeleteStripes(side, arcs, batch, bytes);
}

Status RowLocks::Change(Direction side, std::span<const EdgeChange> arcs,
                        rocksdb::Transaction* transaction, uint64_t* bytes) const {
  return DeleteStripes(side, arcs, transaction, bytes);
}

Status RowLocks::Hold(const std::string& key, bool exclusive,
                      rocksdb::Transaction* transaction) const {
  std::string* const no_value = nullptr;
  return transaction->GetForUpdate({}, family_, key, no_value, exclusive);
}

Status RowLocks::HoldArc(Direction side, Edge arc, rocksdb::Transaction* transaction) const {
  return Hold(StripeKey(side, arc.source, StripeOf(arc.target)), /*exclusive=*/true, transaction);
}

Status RowLocks::HoldRow(Direction side, VertexId row, rocksdb::Transaction* transaction) const {
  for (unsigned stripe = 0; stripe < kStripes; ++stripe) {
    TILEGRAPH_RETURN_IF_ERROR(Hold(StripeKey(side, row, stripe), /*exclusive=*/true, transaction));
  }
  return Status::OK();
}

Status RowLocks::Guard(rocksdb::Transaction* transaction) const {
  if (!has_recorded_guard_) {
    GuardedColumnFamilies::Get().Insert({db_, family_});
    has_recorded_guard_ = true;
  }
  const auto guard = static_cast<unsigned>(std::bit_cast<uintptr_t>(transaction) % kGuards);
  return Hold(GuardKey(guard), /*exclusive=*/false, transaction);
}

std::vector<std::string> RowLocks::GuardKeys() const {
  std::vector<std::string> keys(kGuards);
  for (unsigned guard = 0; guard < kGuards; ++guard) keys[guard] = GuardKey(guard);
  return keys;
}

}  // namespace tilegraph
