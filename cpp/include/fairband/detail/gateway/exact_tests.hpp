// The calls that test by rearranging the data: permutation tests, and tests of normality.
#pragma once

#include <optional>
#include <utility>

#include "fairband/detail/gateway/studies.hpp"
#include "fairband/normality.hpp"
#include "fairband/permutation.hpp"
#include "fairband/text/exact_advice.hpp"

namespace fairband::detail::gateway {

/// Takes the rest for options. The core refuses any other method that they may name.
inline Plan exact_plan(const Call& call, Vector grid) {
  return call.plan_from(call.rest(), std::move(grid), Method::permutation);
}

inline Value deliver(Call& call, const ExactTest& test, const Naming& naming) {
  call.warn(warnings(test));
  return exact_test_value(test, naming);
}

inline Value call_permutation_test(Call& call) {
  const Value& x = sample(call, "x");
  const bool paired = call.optional_as<bool>("paired").value_or(false);
  const Value* const y = second_sample(call, x, paired);
  const bool equal_var = call.optional_as<bool>("equal_var").value_or(false);
  if (equal_var && (y == nullptr || paired)) {
    fail(ErrorCode::invalid_option, mark::option("equal_var"),
         " is for two independent groups; leave it out");
  }
  const Vector null = curve_or_zero(call, "null", x.columns);
  const Naming naming = naming_of(call);
  ProgressBar bar(call);
  const Plan plan = exact_plan(call, y == nullptr ? grid_of(call, x) : grid_of(call, x, *y));

  const Heartbeat& heartbeat = call.heartbeat();
  const Progress progress = bar.of("permuting");
  ExactTest test;
  if (y == nullptr) {
    test = permutation_test(page_of(x), null, plan, heartbeat, progress);
  } else if (paired) {
    test = paired_permutation_test(page_of(x), page_of(*y), null, plan, heartbeat, progress);
  } else {
    const Variances variances = equal_var ? Variances::pooled : Variances::welch;
    test = permutation_test(page_of(x), page_of(*y), null, plan, variances, heartbeat, progress);
  }
  return deliver(call, test, naming);
}

/// The options of the study do not carry over.
inline Value test_normality_of_study(Call& call, const Value& given) {
  const Study study = study_from(given, call);
  ProgressBar bar(call);
  const Plan plan = exact_plan(call, study.plan().grid());
  return deliver(call, study.normality_test(plan, call.heartbeat(), bar.of("rotating")),
                 naming_of(given));
}

inline std::optional<Factor> groups_of(Call& call, const Value& x) {
  const Value* const groups = call.optional("groups");
  if (groups == nullptr) return std::nullopt;
  check_same_order("curves", {x.name, x.row_labels}, {groups->name, groups->vector_labels()});
  return factor_of(*groups);
}

/// `x` holds curves, or is a study.
inline Value call_normality_test(Call& call) {
  const Value& given = call.required("x");
  if (given.kind == "study") return test_normality_of_study(call, given);
  const Value& x = sample(call, "x");
  const std::optional<Factor> groups = groups_of(call, x);
  const Naming naming = naming_of(call);
  ProgressBar bar(call);
  const Plan plan = exact_plan(call, grid_of(call, x));
  const ExactTest test =
      normality_test(page_of(x), groups, plan, call.heartbeat(), bar.of("rotating"));
  return deliver(call, test, naming);
}

}  // namespace fairband::detail::gateway
