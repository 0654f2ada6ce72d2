#include "runtime/workers.h"

#include <algorithm>
#include <vector>

namespace tuff {

std::optional<uint32_t> Claims::next() {
  for (; sharesDone_ < shares_.size(); ++sharesDone_) {
    Share& share = shares_[(worker_ + sharesDone_) % static_cast<uint32_t>(shares_.size())];
    if (share.next.load(std::memory_order_relaxed) >= share.end) continue;
    if (const uint64_t item = share.next.fetch_add(1, std::memory_order_relaxed); item < share.end) return item;
  }
  return std::nullopt;
}

struct Workers::Job {
  const void* body;
  Call* call;
  std::vector<Claims::Share> shares;
  std::atomic<bool> failed = false;
  std::exception_ptr error;

  void work(uint32_t worker) noexcept {
    try {
      Claims claims(shares, worker);
      call(body, claims);
    } catch (...) {
      for (Claims::Share& share : shares) share.next = share.end;
      if (!failed.exchange(true)) error = std::current_exception();
    }
  }
};

bool Workers::Mailbox::join() {
  for (uint32_t seen = state; (seen & kOpen) != 0;) {
    if (state.compare_exchange_weak(seen, seen + 1)) return true;
  }
  return false;
}

Workers::~Workers() {
  stopping_ = true;
  forOffers_.wake();
}

void Workers::start() {
  if (started_) return;
  const std::lock_guard lock(startMutex_);
  for (auto worker = static_cast<uint32_t>(threads_.size()) + 1; worker < count_; ++worker) {
    threads_.emplace_back("tuff-worker", [this, worker] { serve(worker); });
  }
  started_ = true;
}

void Workers::run(uint32_t items, const void* body, Call* call) {
  const uint32_t shares = std::min(items, count_);
  Job job{body, call, std::vector<Claims::Share>(shares)};
  for (uint64_t i = 0; i < shares; ++i) {
    job.shares[i].next.store(items * i / shares, std::memory_order_relaxed);
    job.shares[i].end = items * (i + 1) / shares;
  }
  Mailbox* mailbox = shares > 1 ? offer(job) : nullptr;
  job.work(0);
  if (mailbox != nullptr) {
    mailbox->state &= ~Mailbox::kOpen;
    forHelpers_.wait(kForever, [mailbox] { return mailbox->state == 0; });
    mailbox->job = nullptr;
  }
  if (job.error) std::rethrow_exception(job.error);
}

Workers::Mailbox* Workers::offer(Job& job) {
  start();
  for (Mailbox& mailbox : mailboxes_) {
    if (Job* none = nullptr; !mailbox.job.compare_exchange_strong(none, &job)) continue;
    mailbox.state = Mailbox::kOpen;
    forOffers_.wake(static_cast<uint32_t>(job.shares.size()) - 1);
    return &mailbox;
  }
  return nullptr;
}

void Workers::serve(uint32_t worker) {
  while (!stopping_) {
    forOffers_.wait(kForever, [this] { return stopping_ || std::ranges::any_of(mailboxes_, &Mailbox::isOpen); });
    for (Mailbox& mailbox : mailboxes_) {
      if (!mailbox.join()) continue;
      mailbox.job.load()->work(worker);
      mailbox.state &= ~Mailbox::kOpen;
      if (--mailbox.state == 0) forHelpers_.wake();
    }
  }
}

}  // namespace tuff
