// The one exception that the core throws. Its message names the argument, the cause and the remedy.
#pragma once

#include <initializer_list>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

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

class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ErrorCode code() const noexcept { return code_; }

 private:
  ErrorCode code_;
};

namespace detail {

/// A value of any type in a message, so that the stream and the throw are compiled once.
struct Part {
  const void* value;
  void (*write)(std::ostream&, const void*);
};

template <class Value>
void write_part(std::ostream& message, const void* value) {
  message << *static_cast<const Value*>(value);
}

[[noreturn]] inline void fail_with(ErrorCode code, std::initializer_list<Part> parts) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message.precision(10);
  for (const Part& part : parts) part.write(message, part.value);
  throw Error(code, message.str());
}

/// By value, so that literals of all lengths share one instantiation.
template <class... Values>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[noreturn]] void fail(ErrorCode code, Values... values) {
  fail_with(code, {Part{static_cast<const void*>(&values), &write_part<Values>}...});
}

inline void require_converged(Status status, const char* what) {
  if (status == Status::converged) return;
  fail(ErrorCode::no_convergence, what,
       status == Status::not_finite ? " met a value that is not finite" : " did not converge",
       "; check the roughness and the law for extreme values");
}

}  // namespace detail
}  // namespace fairband
