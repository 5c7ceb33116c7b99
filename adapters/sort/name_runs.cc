//   block := (size:varint name number:varint)*

#include "adapters/sort/name_runs.h"

#include <algorithm>

#include "codec/bytes.h"
#include "codec/result.h"

namespace tilegraph {

using rocksdb::Status;

Status SpillName(std::string_view name, uint64_t number, SpillWriter* run) {
  codec::PutSized(name, run->block());
  codec::PutVarint(number, run->block());
  return run->MaybeEndBlock();
}

NameRunMerger::NameRunMerger(rocksdb::Env* env, std::span<const std::string> paths) {
  for (const std::string& path : paths) consumed_runs_.push_back(&runs_.emplace_back(env, path));
}

Status NameRunMerger::Next(std::string_view* name, uint64_t* number) {
  *name = {};
  for (; !consumed_runs_.empty(); consumed_runs_.pop_back()) {
    Run* const run = consumed_runs_.back();
    if (run->block.empty()) TILEGRAPH_RETURN_IF_ERROR(run->file.Next(&run->block));
    if (run->block.empty()) continue;
    if (!codec::GetSized(&run->block, &run->name) || !codec::GetVarint(&run->block, &run->number)) {
      return run->file.Damaged();
    }
    heap_.push_back(run);
    std::ranges::push_heap(heap_, std::greater(), &Run::name);
  }
  if (heap_.empty()) return Status::OK();
  std::ranges::pop_heap(heap_, std::greater(), &Run::name);
  *name = heap_.back()->name;
  *number = heap_.back()->number;
  consumed_runs_.push_back(heap_.back());
  heap_.pop_back();
  return Status::OK();
}

Status MergeNameRuns(rocksdb::Env* env, std::span<const std::string> paths,
                     const NameVisitor& visit) {
  std::string_view name;
  uint64_t number = 0;
  for (NameRunMerger merger(env, paths);;) {
    TILEGRAPH_RETURN_IF_ERROR(merger.Next(&name, &number));
    if (name.empty()) return Status::OK();
    TILEGRAPH_RETURN_IF_ERROR(visit(name, number));
  }
}

Status MergeOldestNameRuns(size_t count, ScratchDirectory* scratch,
                           std::vector<std::string>* paths) {
  SpillWriter merged(scratch);
  const auto oldest = std::span(*paths).first(count);
  const auto spill = [&merged](std::string_view name, uint64_t number) {
    return SpillName(name, number, &merged);
  };
  TILEGRAPH_RETURN_IF_ERROR(MergeNameRuns(scratch->env(), oldest, spill));
  TILEGRAPH_RETURN_IF_ERROR(merged.Close());
  for (const std::string& path : oldest) scratch->env()->DeleteFile(path).PermitUncheckedError();
  paths->erase(paths->begin(), paths->begin() + static_cast<ptrdiff_t>(count));
  paths->push_back(merged.path());
  return Status::OK();
}

}  // namespace tilegraph
