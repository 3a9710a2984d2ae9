// The one entry for the packages of R and MATLAB: a function's name and its arguments go in, and a
// result with its warnings, or an error, comes out. A new analysis needs a row in `functions`.
#pragma once

#include <array>
#include <cstddef>
#include <exception>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/exact_tests.hpp"
#include "fairband/detail/gateway/planning.hpp"
#include "fairband/detail/gateway/relations.hpp"
#include "fairband/detail/gateway/reports.hpp"
#include "fairband/detail/gateway/reshaping.hpp"
#include "fairband/detail/gateway/visits.hpp"

namespace fairband::detail::gateway {

struct Function {
  std::string_view name;
  Value (*run)(Call&);
  /// For a language without named parameters: those that may come by position, and how many must.
  std::array<std::string_view, 4> positional;
  std::size_t required;
};

inline constexpr std::array<Function, 28> functions = {{
    {"mean_band", &call_mean_band, {"x", "grid"}, 1},
    {"paired_band", &call_paired_band, {"x", "y", "grid"}, 2},
    {"difference_band", &call_difference_band, {"x", "y", "grid"}, 2},
    {"effect_size_band", &call_effect_size_band, {"x", "y", "grid"}, 1},
    {"regression_band", &call_regression_band, {"y", "design", "contrast", "grid"}, 3},
    {"slope_band", &call_slope_band, {"y", "x", "grid"}, 2},
    {"correlation_band", &call_correlation_band, {"y", "x", "grid"}, 2},
    {"prediction_band", &call_prediction_band, {"x", "grid"}, 1},
    {"estimate_band", &call_estimate_band, {"estimate", "grid"}, 1},
    {"visits_band", &call_visits_band, {"ids", "times", "values", "grid"}, 3},
    {"from_long", &call_from_long, {"ids", "times", "values", "grid"}, 3},
    {"unwrap", &call_unwrap, {"x", "period"}, 1},
    {"band_test", &call_band_test, {"result", "null"}, 1},
    {"band_equivalence", &call_band_equivalence, {"result", "margin"}, 2},
    {"band_contains", &call_band_contains, {"result", "curve"}, 2},
    {"band_local_level", &call_band_local_level, {"result", "start", "stop"}, 3},
    {"permutation_test", &call_permutation_test, {"x", "y", "grid"}, 1},
    {"normality_test", &call_normality_test, {"x", "grid"}, 1},
    {"anova", &call_anova, {"y", "table", "grid"}, 2},
    {"study_effect", &call_study_effect, {"result", "name"}, 2},
    {"pairwise", &call_pairwise, {"result", "factor"}, 2},
    {"means", &call_means, {"result", "factors"}, 2},
    {"slopes", &call_slopes, {"result", "factors"}, 2},
    {"power", &call_power, {"effect", "n"}, 2},
    {"sample_size", &call_sample_size, {"effect", "power"}, 1},
    {"summary", &call_summary, {"result"}, 1},
    {"describe", &call_describe, {"result", "subject"}, 2},
    {"plot", &call_plot, {"result"}, 1},
}};

inline const Function& function_named(std::string_view name) {
  for (const Function& function : functions) {
    if (function.name == name) return function;
  }
  fail(ErrorCode::invalid_option, "fairband has no function '", shortened(name), "'");
}

/// A warning or an error, in the language's spelling. Programs may rely on the code.
struct Message {
  std::string code, text;
};

struct Reply {
  Value result;  ///< It may borrow from the arguments.
  std::vector<Message> warnings{};
  std::optional<Message> error{};
};

inline const char* code_name(ErrorCode code) {
  switch (code) {
    case ErrorCode::invalid_option:
      return "invalid_option";
    case ErrorCode::invalid_grid:
      return "invalid_grid";
    case ErrorCode::invalid_data:
      return "invalid_data";
    case ErrorCode::shape_mismatch:
      return "shape_mismatch";
    case ErrorCode::too_little_data:
      return "too_little_data";
    case ErrorCode::not_estimable:
      return "not_estimable";
    case ErrorCode::unsupported:
      return "unsupported";
    case ErrorCode::no_solution:
      return "no_solution";
    case ErrorCode::no_convergence:
      break;
  }
  return "no_convergence";
}

/// Turns each std::exception of `work`, which gives a Reply, into a Reply with an error.
template <class Work>
Reply guarded(const Language& language, Work work) {
  try {
    return work();
  } catch (const Error& error) {
    return {{}, {}, Message{code_name(error.code()), error.note().text(language)}};
  } catch (const std::bad_alloc&) {
    return {{},
            {},
            Message{"out_of_memory",
                    "there is not enough memory; use fewer curves, points or resamples"}};
  } catch (const std::exception& error) {
    return {{}, {}, Message{"internal_error", words({"a fault in fairband: ", error.what()})}};
  }
}

/// `arguments` is a record. Call this inside `guarded`.
inline Reply answer(const Function& function, Value arguments, Language& language) {
  Call call(function.name, std::move(arguments), language);
  Reply reply{function.run(call)};
  for (const Note& note : call.warnings())
    reply.warnings.push_back({note.code, note.text(language)});
  return reply;
}

}  // namespace fairband::detail::gateway
