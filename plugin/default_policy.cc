#include "plugin/default_policy.h"

#include <charconv>
#include <cstddef>
#include <unordered_map>

#include <fmt/core.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_type.h>

#include "codec/tile/body_codec.h"

namespace tilegraph {
namespace {

using rocksdb::ConfigOptions;
using rocksdb::OptionType;
using rocksdb::OptionTypeInfo;
using rocksdb::Status;

OptionTypeInfo CodecOption(int offset) {
  OptionTypeInfo info(offset, OptionType::kUInt8T);
  info.SetParseFunc(
      [](const ConfigOptions&, const std::string& option, const std::string& value, void* field) {
        const std::optional<Codec> codec = CodecFromName(value);
        if (!codec) {
          return Status::InvalidArgument("unknown codec '" + value + "' for " + option,
                                         "choose raw, snappy, lz4, kt or kt-seq");
        }
        *static_cast<Codec*>(field) = *codec;
        return Status::OK();
      });
  info.SetSerializeFunc(
      [](const ConfigOptions&, const std::string&, const void* field, std::string* value) {
        *value = CodecName(*static_cast<const Codec*>(field));
        return Status::OK();
      });
  return info;
}

// RocksDB's own reads "-1" as 2^64 - 1, and ignores what follows a number.
template <typename Number>
OptionTypeInfo NumberOption(int offset, OptionType type) {
  OptionTypeInfo info(offset, type);
  info.SetParseFunc([](const ConfigOptions&, const std::string& option, const std::string& value,
                       void* field) {
    const char* const end = value.data() + value.size();
    const auto [stop, error] = std::from_chars(value.data(), end, *static_cast<Number*>(field));
    if (error == std::errc() && stop == end) return Status::OK();
    return Status::InvalidArgument(fmt::format("'{}' is no valid number for {}", value, option));
  });
  return info;
}

// Accepted in an option string, but neither stored nor serialized.
OptionTypeInfo IgnoredOption() {
  return {/*offset=*/0, OptionType::kUnknown, rocksdb::OptionVerificationType::kDeprecated,
          rocksdb::OptionTypeFlags::kNone};
}

const std::unordered_map<std::string, OptionTypeInfo>* PolicyOptionTypes() {
  static const auto* const types = new std::unordered_map<std::string, OptionTypeInfo>{
      {"young_codec", CodecOption(offsetof(PolicyOptions, young_codec))},
      {"settled_codec", CodecOption(offsetof(PolicyOptions, settled_codec))},
      {"settled_level",
       NumberOption<int>(offsetof(PolicyOptions, settled_level), OptionType::kInt)},
      {"min_settled_arcs",
       NumberOption<uint64_t>(offsetof(PolicyOptions, min_settled_arcs), OptionType::kUInt64T)},
      {"min_settled_changes",
       NumberOption<uint64_t>(offsetof(PolicyOptions, min_settled_changes), OptionType::kUInt64T)},
      // The OPTIONS files of releases 1.0 and 2.0 contain these.
      {"seal_fraction", IgnoredOption()},
      {"max_tail_changes", IgnoredOption()},
  };
  return types;
}

}  // namespace

DefaultPolicy::DefaultPolicy(const PolicyOptions& options) : options_(options) {
  RegisterOptions("PolicyOptions", &options_, PolicyOptionTypes());
}

Status DefaultPolicy::PrepareOptions(const ConfigOptions& config) {
  for (const Codec codec : {options_.young_codec, options_.settled_codec}) {
    if (codec::FindBodyCodec(codec) == nullptr) {
      return Status::InvalidArgument("unknown codec", std::to_string(static_cast<int>(codec)));
    }
  }
  if (options_.settled_level < 0) return Status::InvalidArgument("settled_level is negative");
  return CompressionPolicy::PrepareOptions(config);
}

Codec DefaultPolicy::DeltaCodec(uint64_t changes) const {
  if (options_.settled_level > 0 || changes < options_.min_settled_changes) {
    return options_.young_codec;
  }
  // Every query reads every delta of its tile, so none should have to be decoded whole.
  return options_.settled_codec == Codec::kKtSeq ? Codec::kKt : options_.settled_codec;
}

Codec DefaultPolicy::BodyCodec(const TileState& tile) const {
  return IsSettled(tile) ? options_.settled_codec : options_.young_codec;
}

bool DefaultPolicy::IsSettled(const TileState& tile) const {
  if (tile.arcs < options_.min_settled_arcs) return false;
  if (tile.level.value_or(0) >= options_.settled_level) return true;
  // Higher up, a tile that had settled stays so.
  return tile.codec == options_.settled_codec;
}

}  // namespace tilegraph
