#include "icd/core/object.h"

#include <vulkan/vk_icd.h>

#include <atomic>
#include <map>
#include <mutex>

namespace tuff::icd {
namespace {

// Few objects have notes, and they are seldom read, so one lock serves them all.
std::mutex notesMutex;

}  // namespace

struct Object::Notes {
  std::string name;
  std::map<uint64_t, uint64_t> privateData;
};

Object::Object(VkObjectType type) : loaderData_(ICD_LOADER_MAGIC), type_(type) {}
Object::~Object() = default;

std::string Object::name() const {
  const std::lock_guard lock(notesMutex);
  return notes_ ? notes_->name : std::string();
}

void Object::setName(std::string name) {
  const std::lock_guard lock(notesMutex);
  if (!notes_) notes_ = std::make_unique<Notes>();
  notes_->name = std::move(name);
}

uint64_t Object::privateData(uint64_t slot) const {
  const std::lock_guard lock(notesMutex);
  return notes_ && notes_->privateData.contains(slot) ? notes_->privateData.at(slot) : 0;
}

void Object::setPrivateData(uint64_t slot, uint64_t data) {
  const std::lock_guard lock(notesMutex);
  if (!notes_) notes_ = std::make_unique<Notes>();
  notes_->privateData[slot] = data;
}

uint64_t nextSerial() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

}  // namespace tuff::icd
