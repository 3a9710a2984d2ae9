// The one loop over draws: it takes them from a scheme in blocks, and feeds them to a statistic.
//
// The blocks leave the scheme one after another, whichever thread asks for the next. So a draw
// depends on the seed and on its number alone, and never on the workers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

#include "fairband/detail/numerics/threads.hpp"
#include "fairband/types.hpp"

namespace fairband::detail {

/// Who hears of long work. Either may be empty, and either may throw to stop the work.
struct Monitor {
  Heartbeat heartbeat{};
  Progress progress{};

  void report(double done) const {
    if (heartbeat) heartbeat();
    if (progress) progress(done);
  }

  /// For task number `task` of `tasks` that take equally long.
  Monitor part(Index task, Index tasks) const {
    if (!progress) return *this;
    return {heartbeat, [whole = progress, task, tasks](double done) {
              whole((real(task) + done) / real(tasks));
            }};
  }
};

/// The draws with the numbers from `first` up to first + count.
template <class Entry>
struct DrawBlock {
  Index first = 0, count = 0;
  Index length = 0;  ///< of one draw
  std::vector<Entry> entries{};

  const Entry* operator[](Index i) const { return entries.data() + i * length; }
};

struct DrawRun {
  Index draws;
  Index block;  ///< The draws that a worker takes at a time.
  Index workers;
  const Monitor& monitor;
};

/// Hands out the blocks, and keeps the first error, after which it hands out no more.
template <class Scheme>
class DrawQueue {
 public:
  DrawQueue(Scheme& scheme, const DrawRun& run) : scheme_(scheme), run_(run) {}

  /// False if there is none left.
  bool take(DrawBlock<typename Scheme::Entry>& block) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (failure_ || next_ == run_.draws) return false;
    block.first = next_;
    block.count = std::min(run_.block, run_.draws - next_);
    block.length = scheme_.length();
    block.entries.resize(static_cast<std::size_t>(block.count * block.length));
    for (Index i = 0; i < block.count; ++i) scheme_.next(block.entries.data() + i * block.length);
    next_ += block.count;
    return true;
  }

  void fail_with(const std::exception_ptr& error) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!failure_) failure_ = error;
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Scheme& scheme_;
  const DrawRun& run_;
  Index next_ = 0;
  std::exception_ptr failure_;
  std::mutex mutex_;
};

/// Calls `statistic(block)` for every block. Each worker has a copy of the statistic, and so its
/// own working memory. The calling thread is one of the workers, and the only one that reports.
template <class Scheme, class Statistic>
void run_draws(Scheme scheme, const DrawRun& run, const Statistic& statistic) {
  DrawQueue<Scheme> queue(scheme, run);
  const auto work = [&](const Monitor& monitor) {
    try {
      Statistic own = statistic;
      DrawBlock<typename Scheme::Entry> block;
      while (queue.take(block)) {
        monitor.report(real(block.first) / real(run.draws));
        own(block);
      }
    } catch (...) {
      queue.fail_with(std::current_exception());
    }
  };
  {  // The helpers are joined at the end of this block.
    std::function<void()> help = [&] { work(Monitor{}); };
    const Index blocks = (run.draws + run.block - 1) / run.block;
    const Threads helpers(static_cast<std::size_t>(std::min(run.workers, blocks) - 1), help);
    work(run.monitor);
  }
  queue.rethrow_failure();
}

}  // namespace fairband::detail
