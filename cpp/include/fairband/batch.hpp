// Many bands with one plan, on several threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "fairband/detail/numerics/threads.hpp"
#include "fairband/sample_bands.hpp"

namespace fairband {

namespace detail {

/// The error of one sample of a batch. Its message names the sample.
class SampleError : public Error {
 public:
  SampleError(Index sample, const Error& cause)
      : Error(detail::note("error", {"sample ", mark::index(sample), ": ", cause.note()}),
              cause.code()),
        cause_(cause) {}

  const Error& cause() const { return cause_; }

 private:
  Error cause_;
};

/// Hands out the samples of a batch to its workers, and keeps the error of the earliest bad one.
class SampleQueue {
 public:
  /// A worker takes up to 16 samples at a time, which keeps two threads from writing to the same
  /// cache line of the output. Each gets at least 16 such runs, so that all finish together.
  SampleQueue(Index count, Index workers)
      : run_(std::clamp<Index>(count / (16 * workers), 1, 16)), end_(count) {}

  Index run_length() const { return run_; }
  Index take_run() { return next_.fetch_add(run_); }

  /// Samples after a bad one are not needed. Those before it are, as they may be bad too.
  bool is_needed(Index sample) const { return sample < end_; }

  void fail_at(Index sample, const std::exception_ptr& error) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!is_needed(sample)) return;
    end_ = sample;
    failure_ = error;
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Index run_;
  std::atomic<Index> next_{0};
  std::atomic<Index> end_;
  std::exception_ptr failure_;
  std::mutex mutex_;
};

/// One worker's part of a batch. `process(i, workspace)` does one sample.
template <class Process>
void work_through(SampleQueue& queue, const Heartbeat& heartbeat, Process&& process) {
  struct NoLongerNeeded {};
  Index sample = 0;
  try {
    Workspace workspace;
    workspace.heartbeat = [&] {
      if (!queue.is_needed(sample)) throw NoLongerNeeded{};
      if (heartbeat) heartbeat();
    };
    for (Index first = queue.take_run(); queue.is_needed(first); first = queue.take_run()) {
      const Index end = first + queue.run_length();
      for (sample = first; sample < end && queue.is_needed(sample); ++sample) {
        workspace.heartbeat();
        process(sample, workspace);
      }
    }
  } catch (const Error& error) {
    queue.fail_at(sample, std::make_exception_ptr(SampleError(sample, error)));
  } catch (const NoLongerNeeded&) {
    return;
  } catch (...) {  // An interrupt, or a lack of memory, comes before every sample's own error.
    queue.fail_at(-1, std::current_exception());
  }
}

template <class Process>
void each_sample(Index count, Process&& process, Index workers, const Heartbeat& heartbeat) {
  check_worker_count(workers);
  SampleQueue queue(count, workers);
  {  // The helpers are joined at the end of this block.
    auto help = [&] { work_through(queue, {}, process); };
    const Index helpers = std::clamp<Index>(count, 1, workers) - 1;
    const Threads threads(static_cast<std::size_t>(helpers), help);
    work_through(queue, heartbeat, process);
  }
  queue.rethrow_failure();
}

}  // namespace detail

/// Calls `take(i, make(i, workspace))` for every i below `count`, from `workers` threads at once.
/// The bits of a band do not depend on the number of workers. If samples are bad, the error names
/// the first of them. The calling thread is one of the workers and the only one to call
/// `heartbeat`.
template <class Make, class Take>
void each_band(Index count, Make&& make, Take&& take, Index workers = 1,
               const Heartbeat& heartbeat = {}) {
  const auto process = [&](Index i, Workspace& workspace) { take(i, make(i, workspace)); };
  detail::each_sample(count, process, workers, heartbeat);
}

/// The same for the mean_band of `sample(i)`.
template <class Sample, class Take>
void mean_bands(Index count, Sample&& sample, const Plan& plan, Take&& take, Index workers = 1,
                const Heartbeat& heartbeat = {}) {
  const auto make = [&](Index i, Workspace& workspace) -> const Band& {
    return mean_band(sample(i), plan, workspace);
  };
  each_band(count, make, take, workers, heartbeat);
}

}  // namespace fairband
