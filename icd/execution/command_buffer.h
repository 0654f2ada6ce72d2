#pragma once

#include <span>

#include "base/shader_stages.h"
#include "icd/core/children.h"
#include "icd/core/object.h"
#include "icd/execution/arena.h"

namespace tuff::icd {

class Device;
class CommandExecutor;
struct Subpass;

// What later commands need to know of earlier ones while they are recorded. All other state is the CommandExecutor's.
struct RecordingState {
  struct PushedSet {
    uint32_t number = 0;
    std::span<const std::byte> memory;
  };

  struct RenderPassInstance {
    const Subpass* subpass = nullptr;
    std::span<const VkImageView> views;
    std::span<const VkClearValue> clearValues;
    VkRect2D area{};
    uint32_t layers = 0;
  };

  PerBindPoint<PushedSet> pushedSets;
  std::span<const std::span<const std::byte>> descriptorBuffers;
  RenderPassInstance renderPass;

  // While races are checked: the last dispatch's flag, and CommandBuffer::position() just after it.
  bool* precedesBarrier = nullptr;
  const void* afterDispatch = nullptr;
};

// A list of closures in an arena, which a queue's CommandExecutor runs in order.
class CommandBuffer : public Handled<CommandBuffer, VkCommandBuffer, VK_OBJECT_TYPE_COMMAND_BUFFER>, public Child {
 public:
  CommandBuffer(Device& device, const Allocator& allocator) : device_(device), arena_(allocator) {}

  Device& device() const { return device_; }
  Arena& arena() { return arena_; }
  RecordingState& recording() { return recording_; }

  // Appends closure(CommandExecutor&). Its captures are never destroyed, so arrays go in the arena.
  template <class Closure>
  void append(const Closure& closure) {
    struct ClosureCommand : Command {
      Closure closure;
    };
    const auto call = [](const Command& command, CommandExecutor& executor) {
      static_cast<const ClosureCommand&>(command).closure(executor);
    };
    *end_ = new (arena_.allocate<ClosureCommand>(1).data()) ClosureCommand{{call}, closure};
    end_ = &(*end_)->next;
  }

  // It changes with each command.
  const void* position() const { return end_; }

  void run(CommandExecutor& executor) const;

  void reset(bool releaseMemory);
  void trim();

  // A command could not be recorded. vkEndCommandBuffer says so.
  void spoil(VkResult result) { result_ = result; }
  VkResult result() const { return result_; }

 private:
  struct Command {
    void (*call)(const Command&, CommandExecutor&);
    Command* next = nullptr;
  };

  Device& device_;
  Arena arena_;
  Command* first_ = nullptr;
  Command** end_ = &first_;
  RecordingState recording_;
  VkResult result_ = VK_SUCCESS;
};

template <class Closure>
void append(VkCommandBuffer commands, const Closure& closure) {
  CommandBuffer::from(commands)->append(closure);
}

// A copy that lasts as long as the commands do.
template <class T>
std::span<const T> keep(VkCommandBuffer commands, const T* values, size_t count) {
  return CommandBuffer::from(commands)->arena().copy(values, count);
}

}  // namespace tuff::icd
