// The calls that make a band from curves or from an estimate, and those that question a band.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/gateway/labels.hpp"
#include "fairband/detail/gateway/results.hpp"
#include "fairband/effect_size.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/model_bands.hpp"
#include "fairband/text/test_advice.hpp"

namespace fairband::detail::gateway {

/// The argument as a matrix of curves. Notes will name those of x and y by their labels.
inline const Value& sample(Call& call, const char* name, int most_axes = 2) {
  Value& curves = call.required(name);
  make_curves(curves, most_axes);
  if (curves.name == "x") call.language().x_labels = curves.row_labels;
  if (curves.name == "y") call.language().y_labels = curves.row_labels;
  return curves;
}

inline Value deliver(Call& call, const Band& band, const Naming& naming) {
  call.warn(warnings(band));
  Value result = bare_band_value(band, naming, call.language().leftovers().take_band());
  if (!call.language().completes_bands_later()) complete_band_value(band, result);
  return result;
}

inline Value call_mean_band(Call& call) {
  const Value& x = sample(call, "x");
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, x));
  return deliver(call, mean_band(page_of(x), plan, call.workspace()), naming);
}

inline Value call_paired_band(Call& call) {
  const Value& x = sample(call, "x");
  const Value& y = sample(call, "y");
  check_curves_match(x, y);
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, x, y));
  return deliver(call, paired_band(page_of(x), page_of(y), plan, call.workspace()), naming);
}

/// Only an explicit "no" contradicts the paper's estimators, which always pool.
inline bool pools(std::optional<bool> equal_var, const Plan& plan) {
  if (equal_var == false && plan.options().fragments == Fragments::paper) {
    fail(ErrorCode::unsupported, mark::choice("fragments", Fragments::paper),
         " pools the variances; leave ", mark::flag("equal_var", false), " out");
  }
  return equal_var.value_or(false);
}

inline Value call_difference_band(Call& call) {
  const Value& x = sample(call, "x");
  const Value& y = sample(call, "y");
  const auto equal_var = call.optional_as<bool>("equal_var");
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, x, y));
  const Variances variances = pools(equal_var, plan) ? Variances::pooled : Variances::welch;
  return deliver(call, difference_band(page_of(x), page_of(y), plan, call.workspace(), variances),
                 naming);
}

/// The argument y of a function that takes one sample, pairs or two groups. Null for one sample.
inline const Value* second_sample(Call& call, const Value& x, bool paired) {
  const Value* const given = call.optional("y");
  if (given == nullptr && paired) {
    fail(ErrorCode::invalid_option, mark::flag("paired", true),
         " needs y; if x holds the differences, leave it out");
  }
  if (given == nullptr) return nullptr;
  if (given->is_numeric() && given->is_vector()) {
    fail(ErrorCode::invalid_data, "y must be a second sample of curves; for the points, write ",
         mark::keyword("grid"));
  }
  const Value& y = sample(call, "y");
  if (paired) check_curves_match(x, y);
  return &y;
}

inline Value call_effect_size_band(Call& call) {
  const Value& x = sample(call, "x");
  const bool paired = call.optional_as<bool>("paired").value_or(false);
  const Value* const y = second_sample(call, x, paired);
  const Naming naming = naming_of(call);
  if (y == nullptr) {
    return deliver(call, effect_size_band(page_of(x), call.plan(grid_of(call, x))), naming);
  }
  const Plan plan = call.plan(grid_of(call, x, *y));
  return deliver(call, effect_size_band(page_of(x), page_of(*y), plan, paired), naming);
}

/// The design as a matrix with a row for each of the `curves`. A vector is its only column.
inline const Value& design_of(Value& design, const Value& curves) {
  if (design.has_named_items()) design = side_by_side(design);
  if (design.type == Type::flags) design.type = Type::numbers;
  if (design.rows == 1 && design.columns == curves.rows) {
    std::swap(design.rows, design.columns);
    std::swap(design.row_labels, design.column_labels);
  }
  check_curves_match(curves, design);
  return design;
}

/// A value for each column of the design: by name if `given` has names, and else by position. A
/// contrast is 0 for the columns that it leaves out, and may be the name of one column.
inline Vector weights_of(Value given, const Value& design) {
  const bool is_contrast = given.name == "contrast";
  if (given.has_named_items()) given = side_by_side(given);
  Texts names = given.vector_labels();
  const bool names_one_column = is_contrast && given.is_text();
  if (names_one_column) names = {text_of(given)};
  const Vector values = names_one_column ? Vector::Ones(1) : vector_of(given);
  const Texts& columns = design.column_labels;
  if (!names_one_column && (size_of(names) != values.size() || columns.empty())) return values;

  Vector weights = Vector::Zero(design.columns);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto column = std::find(columns.begin(), columns.end(), names[i]);
    if (std::count(columns.begin(), columns.end(), names[i]) != 1 || has_repeats(names)) {
      fail(ErrorCode::invalid_option, mark::option(given.name), " names '", shortened(names[i]),
           "', which must occur once there and once among the design's columns, ",
           quoted_list(columns), "; or give a value for each column, without names");
    }
    weights[column - columns.begin()] = values[static_cast<Index>(i)];
  }
  if (!is_contrast && names.size() < columns.size()) {
    fail(ErrorCode::invalid_option, mark::option(given.name),
         " needs a value for each of the design's columns, ", quoted_list(columns));
  }
  return weights;
}

inline Value call_regression_band(Call& call) {
  const Value& y = sample(call, "y");
  const Value& design = design_of(call.required("design"), y);
  const Matrix matrix = matrix_of(design);
  const Vector contrast = weights_of(call.required("contrast"), design);
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, y));
  return deliver(call, regression_band(page_of(y), matrix, contrast, plan, call.heartbeat()),
                 naming);
}

inline Value call_prediction_band(Call& call) {
  const Value& x = sample(call, "x");
  Value* const design = call.optional("design");
  const Value* const at = call.optional("at");
  if ((design == nullptr) != (at == nullptr)) {
    fail(ErrorCode::invalid_option, mark::option("design"), " and ", mark::option("at"),
         " go together: the second holds the new curve's covariates");
  }
  Matrix matrix = Matrix::Ones(x.rows, 1);
  Vector row = Vector::Ones(1);
  if (design != nullptr) {
    matrix = matrix_of(design_of(*design, x));
    row = weights_of(*at, *design);
  }
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, x));
  return deliver(call, prediction_band(page_of(x), matrix, row, plan, call.heartbeat()), naming);
}

/// The one of `covariance`, `stderr` and `replicates` that was given.
inline Value& source_of_spread(Call& call) {
  std::vector<Value*> given;
  for (const char* const name : {"covariance", "stderr", "replicates"}) {
    if (Value* const source = call.optional(name)) given.push_back(source);
  }
  if (given.size() == 1) return *given[0];
  fail(ErrorCode::invalid_option, "give exactly one of ", mark::option("covariance"), ", ",
       mark::option("stderr"), " and ", mark::option("replicates"));
}

inline Band band_from_spread(const Vector& estimate, Value& spread, const Plan& plan, double df,
                             const Heartbeat& heartbeat) {
  if (spread.name == "stderr") {
    return band_from_standard_error(estimate, curve_of(spread, estimate.size()), plan, df);
  }
  make_curves(spread);
  if (spread.name == "covariance") {
    return band_from_covariance(estimate, page_of(spread), plan, df, heartbeat);
  }
  return band_from_replicates(estimate, page_of(spread), plan, df, heartbeat);
}

inline Value call_estimate_band(Call& call) {
  Value& given = call.required("estimate");
  join_points(given);
  Vector estimate = vector_of(given);
  Value& spread = source_of_spread(call);
  join_points(spread);
  const Texts& labels = given.vector_labels();
  check_same_order("points", {given.name, labels}, {spread.name, spread.vector_labels()});
  if (const Value* const bias = call.optional("bias")) {
    const Vector offset = curve_of(*bias, estimate.size());
    check_finite(offset, mark::option("bias"));
    estimate -= offset;
  }
  const auto df = call.optional_as<double>("df");
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, given, labels, estimate.size()));
  Band band = band_from_spread(estimate, spread, plan, df.value_or(infinity), call.heartbeat());
  if (df) band.doubts.few_replicates = 0;  // That warning asks for a df, even an infinite one.
  return deliver(call, band, naming);
}

/// The argument as a curve of so many points. By default it is 0.
inline Vector curve_or_zero(Call& call, const char* name, Index points) {
  const Value* const given = call.optional(name);
  return given != nullptr ? curve_of(*given, points) : Vector::Zero(points);
}

inline TestResult test_with_warnings(Call& call, const Band& band, const Vector& null) {
  TestResult findings = test(band, null, call.heartbeat());
  call.warn(test_warnings(band));
  return findings;
}

inline Value call_band_test(Call& call) {
  const Value& given = call.required("result");
  const Band band = band_from(given);
  const Vector null = curve_or_zero(call, "null", band.size());
  call.refuse_rest();
  return findings_value("test", test_with_warnings(call, band, null), given);
}

inline Value call_band_equivalence(Call& call) {
  const Value& given = call.required("result");
  const Band band = band_from(given);
  const Vector margin = curve_of(call.required("margin"), band.size());
  call.refuse_rest();
  return findings_value("equivalence", test_equivalence(band, margin), given);
}

inline Value call_band_contains(Call& call) {
  const Band band = band_from(call.required("result"));
  const Vector curve = curve_of(call.required("curve"), band.size());
  call.refuse_rest();
  return exported(band.contains(curve));
}

inline Value call_band_local_level(Call& call) {
  const Band band = band_from(call.required("result"));
  const double start = number_of(call.required("start"));
  const double stop = number_of(call.required("stop"));
  call.refuse_rest();
  return exported(band.local_level(start, stop));
}

}  // namespace fairband::detail::gateway
