// The calls that fill a result with a permutation test, or with a test of normality.
#pragma once

#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "bands.hpp"
#include "fairband/normality.hpp"
#include "fairband/permutation.hpp"
#include "fairband/text/exact_advice.hpp"
#include "paths.hpp"

namespace fairband::capi {

inline void hold_exact_test(ExactTest test, Result& out) {
  Notes notes = warnings(test);
  out.hold(std::move(test), std::move(notes));
}

/// `groups` and `labels` may be NULL.
inline std::optional<Factor> groups_of(const fairband_factor* groups, const fairband_labels* labels,
                                       size_t curves) {
  StudyDesign design;
  std::vector<Factor>& factors = design.variables.between;
  if (groups != nullptr) {
    fairband_factor named = required(groups, "groups");
    if (named.name == nullptr) named.name = "groups";
    factors.push_back(factor_of(named, "groups", 0, curves));
  }
  apply_labels(labels, 1, design);
  if (factors.empty()) return std::nullopt;
  return factors[0];
}

inline fairband_status make_permutation_test_of_sample(const fairband_workspace* workspace,
                                                       const fairband_matrix* x,
                                                       const double* null_curve, size_t length,
                                                       fairband_result* result,
                                                       fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Vector null = null_of(null_curve, length, plan.points());
    hold_exact_test(
        permutation_test(curves_of(x, "x"), null, plan, Heartbeat(), workspace->progress), out);
  });
}

inline fairband_status make_permutation_test_of_pairs(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_matrix* y,
    const double* null_curve, size_t length, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Vector null = null_of(null_curve, length, plan.points());
    ExactTest test = paired_permutation_test(curves_of(x, "x"), curves_of(y, "y"), null, plan,
                                             Heartbeat(), workspace->progress);
    hold_exact_test(std::move(test), out);
  });
}

inline fairband_status make_permutation_test_of_groups(const fairband_workspace* workspace,
                                                       const fairband_matrix* x,
                                                       const fairband_matrix* y, int32_t variances,
                                                       const double* null_curve, size_t length,
                                                       fairband_result* result,
                                                       fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Vector null = null_of(null_curve, length, plan.points());
    ExactTest test = permutation_test(curves_of(x, "x"), curves_of(y, "y"), null, plan,
                                      variances_of(variances), Heartbeat(), workspace->progress);
    hold_exact_test(std::move(test), out);
  });
}

inline fairband_status make_normality_test_of_sample(
    const fairband_workspace* workspace, const fairband_matrix* x, const fairband_factor* groups,
    const fairband_labels* labels, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Curves curves = curves_of(x, "x");
    const std::optional<Factor> factor = groups_of(groups, labels, x->rows);
    hold_exact_test(normality_test(curves, factor, plan, Heartbeat(), workspace->progress), out);
  });
}

inline fairband_status make_normality_test_of_study(const fairband_result* study,
                                                    const fairband_options* options,
                                                    fairband_result* result,
                                                    fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Study& source = held_by<Study>(study, "study");
    const Plan plan(source.plan().grid(),
                    options_of(options, source.plan().points(), Method::permutation));
    hold_exact_test(source.normality_test(plan, Heartbeat(), progress_of(options)), out);
  });
}

inline fairband_status make_family_test(const fairband_result* family, size_t position,
                                        fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const auto* const tests = std::get_if<PairwiseTests>(&required(family, "family").content());
    if (tests == nullptr) {
      refuse_kind(*family, "family", "pairwise_tests",
                  "fairband_make_pairwise makes one from a study by FAIRBAND_METHOD_PERMUTATION");
    }
    check_position(position, tests->members.size(), "tests", "item");
    hold_exact_test(tests->members[position].test, out);
  });
}

}  // namespace fairband::capi
