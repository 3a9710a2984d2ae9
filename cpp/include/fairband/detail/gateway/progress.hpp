// A progress bar in the language's console.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "fairband/detail/gateway/call.hpp"

namespace fairband::detail::gateway {

/// It shows once the work has proved slow, and is erased at the end.
class ProgressBar {
 public:
  /// Reads the argument `progress`. By default a bar shows only if someone is watching.
  explicit ProgressBar(Call& call)
      : language_(call.language()), is_wanted_(call.optional_as<bool>("progress")) {}

  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  ~ProgressBar() {
    // This runs while an error unwinds too, so it allocates nothing.
    for (std::size_t i = 0; i < shown_.size(); ++i) language_.print(erase_letter);
  }

  /// For work that has a single task, such as "permuting".
  Progress of(const char* task) {
    return [this, task](double done) { draw(task, done); };
  }

  void draw(const std::string& task, double done) {
    constexpr std::chrono::milliseconds quiet_time(500);
    constexpr std::size_t width = 20;
    if (Clock::now() - start_ < quiet_time) return;
    if (!is_wanted_) is_wanted_ = language_.is_watched();
    if (!*is_wanted_) return;

    std::string bar(static_cast<std::size_t>(done * width), '#');
    bar.resize(width, ' ');
    std::string line = words({task, " [", bar, "] ", static_cast<Index>(100 * done), "%"});
    if (line == shown_) return;
    std::string erasure;
    for (std::size_t i = 0; i < shown_.size(); ++i) erasure += erase_letter;
    language_.print((erasure + line).c_str());
    shown_ = std::move(line);
  }

 private:
  using Clock = std::chrono::steady_clock;
  // MATLAB's console takes a carriage return for a new line, but every console knows a backspace.
  static constexpr const char* erase_letter = "\b \b";

  const Language& language_;
  std::optional<bool> is_wanted_;
  Clock::time_point start_ = Clock::now();
  std::string shown_;
};

}  // namespace fairband::detail::gateway
