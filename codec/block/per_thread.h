#pragma once

#include <utility>

namespace tilegraph::codec::block {

// This thread's T. A host may still read its database from the destructor of a static object, when
// a plain thread_local would be gone. It then gets a new T, which lasts until the process ends.
template <typename T>
T* PerThread() {
  thread_local T* object = nullptr;
  struct Owner {
    ~Owner() { delete std::exchange(object, nullptr); }
  };
  if (object == nullptr) {
    thread_local Owner owner;
    object = new T;
  }
  return object;
}

}  // namespace tilegraph::codec::block
