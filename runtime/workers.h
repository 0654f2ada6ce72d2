#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <span>

#include "base/thread.h"
#include "base/waiting_room.h"

namespace tuff {

// Hands one worker the items of a job: its own share first, and then what is left of the others'. A worker has
// the same share of each job of one size, so that data is likely to be in its cache still.
class Claims {
 public:
  struct alignas(64) Share {
    std::atomic<uint64_t> next;
    uint64_t end;
  };

  Claims(std::span<Share> shares, uint32_t worker) : shares_(shares), worker_(worker) {}

  // Below Workers::count(). No two threads of one job have the same, so it can index working memory.
  uint32_t worker() const { return worker_; }

  std::optional<uint32_t> next();

 private:
  std::span<Share> shares_;
  uint32_t worker_;
  uint32_t sharesDone_ = 0;
};

// A device's threads, which sleep while there is no work to share.
class Workers {
 public:
  // `count` includes the thread that brings the work.
  explicit Workers(uint32_t count) : count_(count) {}
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  uint32_t count() const { return count_; }

  // Starts the threads now, where the first job would. Throws an Error when the system has none to give.
  void start();

  // Calls body(claims) on each worker that finds the time, which must take claims until there is none left. Returns
  // when all the items below `items` are done.
  //
  // The caller is worker 0, and must already be in an IeeeFloatScope. Several threads may call at once. The first
  // exception of a body is thrown here.
  template <class Body>
  void share(uint32_t items, const Body& body) {
    run(items, &body, [](const void* erased, Claims& claims) { (*static_cast<const Body*>(erased))(claims); });
  }

  // The same, as task(item, worker) for each item.
  template <class Task>
  void forEach(uint32_t items, const Task& task) {
    share(items, [&task](Claims& claims) {
      while (const std::optional<uint32_t> item = claims.next()) task(*item, claims.worker());
    });
  }

 private:
  using Call = void(const void* body, Claims&);
  struct Job;

  // Holds a job that other workers may join. It has no lock, so that they can all join at once.
  struct alignas(64) Mailbox {
    static constexpr uint32_t kOpen = 1U << 31;

    std::atomic<Job*> job = nullptr;
    std::atomic<uint32_t> state = 0;  // kOpen while it takes more helpers, plus the number that it has.

    bool isOpen() const { return (state & kOpen) != 0; }
    bool join();
  };

  void run(uint32_t items, const void* body, Call* call);
  Mailbox* offer(Job& job);
  void serve(uint32_t worker);

  const uint32_t count_;
  std::array<Mailbox, 8> mailboxes_;  // A caller that finds none free works alone.
  WaitingRoom forOffers_;
  WaitingRoom forHelpers_;
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> started_ = false;
  std::mutex startMutex_;
  std::list<Thread> threads_;
};

}  // namespace tuff
