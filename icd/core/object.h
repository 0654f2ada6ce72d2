#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/vulkan.h"

namespace tuff::icd {

// What every handle points to.
class Object {
 public:
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;

  static Object& from(uint64_t handle) { return *reinterpret_cast<Object*>(handle); }
  VkObjectType objectType() const { return type_; }

  // Any thread may call these. The name is empty until the application gives one.
  std::string name() const;
  void setName(std::string name);
  uint64_t privateData(uint64_t slot) const;
  void setPrivateData(uint64_t slot, uint64_t data);

 protected:
  explicit Object(VkObjectType type);
  ~Object();

 private:
  struct Notes;

  [[maybe_unused]] uintptr_t loaderData_;  // First, because the loader keeps its dispatch table there.
  VkObjectType type_;
  std::unique_ptr<Notes> notes_;
};

// The base of the class `Self`, whose objects the application knows as `Handle`.
template <class Self, class Handle, VkObjectType kType>
class Handled : public Object {
 public:
  // Null for VK_NULL_HANDLE.
  static Self* from(Handle handle) { return static_cast<Self*>(reinterpret_cast<Object*>(handle)); }
  Handle handle() { return reinterpret_cast<Handle>(static_cast<Object*>(this)); }

 private:
  friend Self;
  Handled() : Object(kType) {}
};

// A number that this process has not had before, to tell an object from a later one at the same address.
uint64_t nextSerial();

}  // namespace tuff::icd
