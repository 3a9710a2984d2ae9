// What long work needs of the console: to notice Ctrl-C, and to know whether someone is watching.
//
// Only Octave tells. MATLAB does not document how Ctrl-C leaves a function that a MEX file has
// called, and a jump from there would abandon running threads.
#pragma once

#include <chrono>
#include <exception>
#include <optional>

#include "mex.h"

#ifdef HAVE_OCTAVE
#include <unistd.h>
#endif

namespace fairband::matlab {

/// Carries Octave's own exception past the gateway, which would report it as a fault.
struct Interrupt {
  std::exception_ptr cause;
};

#ifdef HAVE_OCTAVE

inline bool prints_to_terminal() { return isatty(STDOUT_FILENO) != 0; }

/// Octave throws a pending interrupt as soon as it runs a statement.
inline void heed_interrupt() {
  try {
    mexCallMATLABWithTrap(0, nullptr, 0, nullptr, "fairband.internal.heed_interrupt");
  } catch (...) {
    throw Interrupt{std::current_exception()};
  }
}

#else

inline bool prints_to_terminal() { return false; }
inline void heed_interrupt() {}

#endif

/// Asks ten times a second at most, so that a short call never does.
class InterruptCheck {
 public:
  void check() {
    const Clock::time_point now = Clock::now();
    if (!last_) last_ = now;
    if (now - *last_ < std::chrono::milliseconds(100)) return;
    last_ = now;
    heed_interrupt();
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::optional<Clock::time_point> last_;
};

}  // namespace fairband::matlab
