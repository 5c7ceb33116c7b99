#include "tilegraph/policy.h"

#include <rocksdb/convenience.h>
#include <rocksdb/utilities/object_registry.h>

#include "codec/result.h"
#include "plugin/default_policy.h"
#include "tilegraph/plugin.h"

namespace tilegraph {

rocksdb::Status CompressionPolicy::CreateFromString(const rocksdb::ConfigOptions& config,
                                                    const std::string& value,
                                                    std::shared_ptr<CompressionPolicy>* policy) {
  RegisterPlugin();
  std::unordered_map<std::string, std::string> fields;
  std::string id = DefaultPolicy::kClassName();
  if (value.find('=') != std::string::npos) {
    TILEGRAPH_RETURN_IF_ERROR(rocksdb::StringToMap(value, &fields));
    if (auto field = fields.extract("id")) id = field.mapped();
  } else if (!value.empty()) {
    id = value;
  }
  std::shared_ptr<CompressionPolicy> created;
  const rocksdb::Status found = config.registry->NewSharedObject(id, &created);
  if (found.IsNotSupported() && config.ignore_unsupported_options) return rocksdb::Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(found);
  TILEGRAPH_RETURN_IF_ERROR(created->ConfigureFromMap(config, fields));
  *policy = std::move(created);
  return rocksdb::Status::OK();
}

rocksdb::Status NewCompressionPolicy(const PolicyOptions& options,
                                     std::shared_ptr<CompressionPolicy>* policy) {
  auto created = std::make_shared<DefaultPolicy>(options);
  TILEGRAPH_RETURN_IF_ERROR(created->PrepareOptions(rocksdb::ConfigOptions()));
  *policy = std::move(created);
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
