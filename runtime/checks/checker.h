#pragma once

#include <deque>
#include <forward_list>
#include <mutex>
#include <vector>

#include "base/cpu.h"
#include "runtime/checks/verdicts.h"

namespace tuff {

// Runs the checks of TUFF_CHECK for one queue, other than that of bounds. Only the queue's thread calls it.
class Checker final : public TransferObserver {
 public:
  // `contents` is null where its check is off.
  Checker(Cpu cpu, bool checksRaces, MemoryContents* contents, const DescriptorNotes* descriptors,
          CheckMonitor& monitor);

  // For ShaderBindings::probes. Each lasts until the next barrier.
  CommandProbes* beginCommand(const char* name, const void* owner, bool writes, bool precedesBarrier);
  CommandProbes* beginDraw(const void* owner, bool writes, const OutputReaders& outputReaders);

  // The transfers that follow belong to this command.
  void beginTransfer(const char* name);
  void noteTransfer(const ByteBox& from, const ByteBox& to) override;

  // Of a read by fixed function, such as of indices. It is compared with earlier writes, and is not remembered.
  void checkForWrites(const char* name, const std::byte* data, uint64_t bytes);
  void reportUndefinedRead(const char* name, const std::byte* data) const;

  // Orders all that came before ahead of all that follows. No shader may be running or queued.
  void passBarrier();

 private:
  // The verdicts of one shader of a command.
  struct Judged {
    const ShaderInfo* shader;
    std::vector<uint32_t> verdicts;
    bool hasSharedProbes;
    Judged* next;
  };

  class Command final : public CommandProbes, public CheckedCommand {
   public:
    Command(Checker& checker, const CommandName& named, CommandPlace place)
        : CheckedCommand{named}, checker_(checker), place_(place) {}

    void run(const ShaderInfo& info, ShaderCall& call, FunctionRef<void()> shader) override;

   private:
    Judged* find(const ShaderInfo& info) const;
    Judged& judged(const ShaderInfo& info, const ShaderCall& call);

    Checker& checker_;
    const CommandPlace place_;
    std::atomic<Judged*> judged_ = nullptr;
  };

  struct Transfer {
    ByteBox from;
    ByteBox to;
  };

  Command& addCommand(const char* name, const void* owner, bool precedesBarrier);
  void recordTransfers();
  std::unique_ptr<WorkgroupHistory> borrowWorkgroupHistory();

  const AccessRoutines& accesses_;
  const std::unique_ptr<History> history_;
  const CheckTools tools_;

  std::deque<Command> commands_;  // Since the last barrier.
  uint32_t lastSerial_ = 0;
  bool hasWrites_ = false;
  // Of the last command. One that is alone between two barriers never needs its cells.
  std::vector<Transfer> transfers_;

  std::mutex mutex_;  // For what the workers add to.
  std::forward_list<Judged> judged_;
  std::vector<std::unique_ptr<WorkgroupHistory>> idleWorkgroupHistories_;
};

}  // namespace tuff
