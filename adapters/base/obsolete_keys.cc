#include "adapters/base/obsolete_keys.h"

#include "codec/result.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

Status RemoveHarmlessKeys(const KeyRange& keys, ThrottledWriter* writer, bool* intact) {
  Status status = writer->DeleteAll(keys);
  *intact = *intact && !status.IsCorruption();
  return status.IsCorruption() ? Status::OK() : status;
}

}  // namespace

Status RemoveOtherEpochs(std::string_view graph, const Descriptor& descriptor,
                         ThrottledWriter* writer, bool* intact) {
  *intact = true;
  for (const auto& [section, epoch] : {std::pair{Section::kBase, descriptor.epoch},
                                       {Section::kFormat2Live, descriptor.creation_epoch},
                                       {Section::kLive, descriptor.creation_epoch}}) {
    const KeyRange all = PrefixRange(SectionPrefix(graph, section));
    const KeyRange kept = PrefixRange(EpochPrefix(graph, section, epoch));
    TILEGRAPH_RETURN_IF_ERROR(RemoveHarmlessKeys({all.begin, kept.begin}, writer, intact));
    TILEGRAPH_RETURN_IF_ERROR(RemoveHarmlessKeys({kept.end, all.end}, writer, intact));
  }
  return writer->Drain();
}

Status RemoveAllKeys(const Store& store, std::string_view graph, bool* intact) {
  *intact = true;
  ThrottledWriter writer(store);
  const auto keys = [graph](Section section) { return PrefixRange(SectionPrefix(graph, section)); };
  // The next graph would take these for its own.
  for (const Section section :
       {Section::kIdByName, Section::kNameById, Section::kEdgeKeyFormat, Section::kKeptKeys,
        Section::kFoldError, Section::kNameBuckets, Section::kErasedNames}) {
    TILEGRAPH_RETURN_IF_ERROR(writer.DeleteAll(keys(section)));
  }
  for (const Section section : {Section::kBase, Section::kFormat2Live, Section::kLive}) {
    TILEGRAPH_RETURN_IF_ERROR(RemoveHarmlessKeys(keys(section), &writer, intact));
  }
  return writer.Drain();
}

}  // namespace tilegraph
