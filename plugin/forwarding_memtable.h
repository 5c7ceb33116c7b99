// A memtable that passes calls on to another, as the base of one that adds to it.

#pragma once

#include <memory>
#include <unordered_set>

#include <rocksdb/memtablerep.h>

namespace tilegraph {

template <typename Rep>
class MemtableOwner : public Rep {
 protected:
  MemtableOwner(rocksdb::Allocator* allocator, Rep* target) : Rep(allocator), target_(target) {}

  using Visit = bool (*)(void* state, const char* entry);

  // Answers a Get(), or returns false to leave it to the target.
  virtual bool TryGet(const rocksdb::LookupKey& lookup, void* state, Visit visit) = 0;

  const std::unique_ptr<Rep> target_;
};

// Early releases of RocksDB have no GetAndValidate(), and later ones differ in its arguments. So
// this finds the base class that forwards it, if there is one.
template <typename Rep, typename... Arguments>
class ValidatingMemtableOwner : public MemtableOwner<Rep> {
 public:
  using MemtableOwner<Rep>::MemtableOwner;

  rocksdb::Status GetAndValidate(const rocksdb::LookupKey& lookup, void* state,
                                 typename MemtableOwner<Rep>::Visit visit,
                                 Arguments... arguments) override {
    return this->TryGet(lookup, state, visit)
               ? rocksdb::Status::OK()
               : this->target_->GetAndValidate(lookup, state, visit, arguments...);
  }
};

template <typename Rep, typename... Arguments>
ValidatingMemtableOwner<Rep, Arguments...> OwnerFor(rocksdb::Status (Rep::*)(
    const rocksdb::LookupKey&, void*, bool (*)(void*, const char*), Arguments...));
template <typename Rep>
auto OwnerFor(Rep*) -> decltype(OwnerFor(&Rep::GetAndValidate));
MemtableOwner<rocksdb::MemTableRep> OwnerFor(void*);

using ForwardingMemtableBase = decltype(OwnerFor(static_cast<rocksdb::MemTableRep*>(nullptr)));

// RocksDB's other calls have defaults that go through these.
class ForwardingMemtable : public ForwardingMemtableBase {
 public:
  using KeyHandle = rocksdb::KeyHandle;

  // Takes over `target`.
  ForwardingMemtable(rocksdb::Allocator* allocator, MemTableRep* target)
      : ForwardingMemtableBase(allocator, target) {}

  KeyHandle Allocate(size_t size, char** entry) override { return target_->Allocate(size, entry); }
  void Get(const rocksdb::LookupKey& lookup, void* state, Visit visit) override {
    if (!TryGet(lookup, state, visit)) target_->Get(lookup, state, visit);
  }
  void MarkReadOnly() override { target_->MarkReadOnly(); }
  void MarkFlushed() override { target_->MarkFlushed(); }
  size_t ApproximateMemoryUsage() override { return target_->ApproximateMemoryUsage(); }

  void UniqueRandomSample(uint64_t entries, uint64_t sample_size,
                          std::unordered_set<const char*>* sample) override {
    target_->UniqueRandomSample(entries, sample_size, sample);
  }
};

}  // namespace tilegraph
