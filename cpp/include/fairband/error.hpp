// The one exception that the core throws. Its message names the argument, the cause and the remedy.
#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "fairband/note.hpp"

namespace fairband {

enum class ErrorCode {
  invalid_option,   ///< An option is out of its range.
  invalid_grid,     ///< The grid is not finite and increasing.
  invalid_data,     ///< The data hold a value that no band can be made from.
  shape_mismatch,   ///< Two arguments disagree about a length.
  too_little_data,  ///< Too few curves or resamples, or no usable point.
  not_estimable,    ///< A contrast lies outside the row space of the design.
  unsupported,      ///< The method or design cannot honour the request.
  no_solution,      ///< No finite critical value of the asked shape exists.
  no_convergence,   ///< A quadrature or an iteration missed its tolerance.
};

/// How a quadrature or a root search ended. The solvers turn a failure into an Error.
enum class Status { converged, limit_reached, not_finite, no_bracket };
using Convergence = Status;  ///< The same, by a name that tells it from the status of a point.

class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : Error(detail::phrase({message}), code) {}
  Error(Note note, ErrorCode code)
      : std::runtime_error(note.text()),
        code_(code),
        note_(std::make_shared<const Note>(std::move(note))) {}

  ErrorCode code() const noexcept { return code_; }

  /// The message, for a front end to spell. `what()` has it in the spelling of C++.
  const Note& note() const noexcept { return *note_; }

 private:
  ErrorCode code_;
  std::shared_ptr<const Note> note_;  // Shared, since copying an exception must not throw.
};

namespace detail {

[[noreturn]] inline void fail_with(ErrorCode code, std::initializer_list<NotePart> parts) {
  throw Error(note("error", parts), code);
}

/// The parts are words, numbers, marks and phrases. They come by value, so that literals of all
/// lengths share one instantiation.
template <class... Parts>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[noreturn]] void fail(ErrorCode code, Parts... parts) {
  fail_with(code, {NotePart(parts)...});
}

/// Calls `run`. If that fails for too little data, it returns the message, and otherwise nothing.
template <class Run>
std::optional<Note> lack_of_data(Run&& run) {
  try {
    run();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::too_little_data) throw;
    return error.note();
  }
  return std::nullopt;
}

inline void require_converged(Status status, const char* what) {
  if (status == Status::converged) return;
  fail(ErrorCode::no_convergence, what,
       status == Status::not_finite ? " met a value that is not finite" : " did not converge",
       "; check the roughness and the law for extreme values");
}

}  // namespace detail
}  // namespace fairband
