// Keeps Python from reaching a database that is closed, or that a parent process has opened.
// Everything here is guarded by the GIL, unless a comment says otherwise.

#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "tilegraph/store.h"

namespace tilegraph::python {

// An open database, and the objects that must be destroyed before it.
class Session {
 public:
  Session(const DatabaseOptions& options, const std::string& path);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // Cancels the calls of other threads and waits for them. Does nothing the second time, or in a
  // forked child.
  void Close();

  bool is_closed() const { return is_closed_; }  // Needs no GIL.
  bool is_inherited() const;

  // Needs a Call.
  Store store() const { return database_->store(); }

 private:
  friend class Call;
  template <typename Object>
  friend class Resource;

  rocksdb::Status DestroyDatabase();

  const uint64_t fork_depth_;
  std::atomic<bool> is_closed_ = false;
  size_t call_count_ = 0;
  std::unique_ptr<Database> database_;
  uint64_t next_resource_id_ = 0;
  std::map<uint64_t, std::shared_ptr<void>> resources_;  // In the order of their creation.
};

// Owns an object until the session closes. Make it and use it only during a Call.
template <typename Object>
class Resource {
 public:
  Resource(std::shared_ptr<Session> session, std::unique_ptr<Object> object)
      : session_(std::move(session)), id_(session_->next_resource_id_++), object_(object.get()) {
    session_->resources_.emplace(id_, std::shared_ptr<Object>(std::move(object)));
  }
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  ~Resource() {
    if (!session_->is_closed() && !session_->is_inherited()) session_->resources_.erase(id_);
  }

  const std::shared_ptr<Session>& session() const { return session_; }
  Object& get() const { return *object_; }

 private:
  const std::shared_ptr<Session> session_;
  const uint64_t id_;
  Object* const object_;
};

}  // namespace tilegraph::python
