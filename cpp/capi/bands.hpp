// The calls that fill a result with the band of one design, or with the test of a band.
#pragma once

#include <optional>
#include <vector>

#include "fairband/effect_size.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/inference.hpp"
#include "fairband/model_bands.hpp"
#include "fairband/relation_bands.hpp"
#include "handles.hpp"

namespace fairband::capi {

inline void require_known_roughness(const Plan& plan, const char* function) {
  const Options& options = plan.options();
  const bool needs_roughness = detail::has(options.method, detail::ability::roughness);
  if (!needs_roughness || options.known_roughness.size() > 0) return;
  detail::fail(ErrorCode::invalid_option, detail::mark::function(function),
               " sees no correlations, so it needs ", detail::mark::option("known_roughness"),
               "; set that when creating the workspace, or ",
               detail::mark::method(Method::bonferroni));
}

/// NULL with a length of 0 stands for zero.
inline Vector null_of(const double* null_curve, size_t length, Index points) {
  if (null_curve == nullptr && length == 0) return Vector::Zero(points);
  return input(null_curve, length, points, "null_curve");
}

/// A single value stands for that margin at every point.
inline Vector margins_of(const double* margin, size_t length, Index points) {
  if (length == 1) return Vector::Constant(points, required(margin, "margin"));
  return input(margin, length, points, "margin");
}

inline fairband_status make_mean_band(const fairband_workspace* workspace, const fairband_matrix* x,
                                      fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    out.hold_in_place(fairband::mean_band(curves_of(x, "x"), plan, out.buffers()));
  });
}

inline fairband_status make_paired_band(const fairband_workspace* workspace,
                                        const fairband_matrix* x, const fairband_matrix* y,
                                        fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    out.hold_in_place(
        fairband::paired_band(curves_of(x, "x"), curves_of(y, "y"), plan, out.buffers()));
  });
}

inline fairband_status make_difference_band(const fairband_workspace* workspace,
                                            const fairband_matrix* x, const fairband_matrix* y,
                                            int32_t variances, fairband_result* result,
                                            fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    out.hold_in_place(fairband::difference_band(curves_of(x, "x"), curves_of(y, "y"), plan,
                                                out.buffers(), variances_of(variances)));
  });
}

inline fairband_status make_accumulated_mean_band(const fairband_workspace* workspace,
                                                  const fairband_accumulator* x,
                                                  fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    out.hold_in_place(fairband::mean_band(required(x, "x").sample.moments(), plan, out.buffers()));
  });
}

inline fairband_status make_accumulated_difference_band(const fairband_workspace* workspace,
                                                        const fairband_accumulator* x,
                                                        const fairband_accumulator* y,
                                                        int32_t variances, fairband_result* result,
                                                        fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Moments& first = required(x, "x").sample.moments();
    const Moments& second = required(y, "y").sample.moments();
    out.hold_in_place(
        fairband::difference_band(first, second, plan, out.buffers(), variances_of(variances)));
  });
}

inline fairband_status make_regression_band(const fairband_workspace* workspace,
                                            const fairband_matrix* y, const fairband_matrix* design,
                                            const double* contrast, size_t length,
                                            fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Matrix matrix = copy_of(curves_of(design, "design"));
    const Vector weights = optional_input(contrast, length, matrix.cols(), "contrast");
    out.hold(fairband::regression_band(curves_of(y, "y"), matrix, weights, plan));
  });
}

inline fairband_status make_prediction_band(const fairband_workspace* workspace,
                                            const fairband_matrix* x, const fairband_matrix* design,
                                            const double* at, size_t length,
                                            fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const Curves curves = curves_of(x, "x");
    if (design == nullptr && at == nullptr && length == 0) {
      out.hold(fairband::prediction_band(curves, plan));
      return;
    }
    const Matrix matrix = copy_of(curves_of(design, "design"));
    const Vector row = optional_input(at, length, matrix.cols(), "at");
    out.hold(fairband::prediction_band(curves, matrix, row, plan));
  });
}

inline fairband_status make_band_from_covariance(const fairband_workspace* workspace,
                                                 const double* estimate, size_t length,
                                                 const fairband_matrix* covariance, double df,
                                                 fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const auto values = input(estimate, length, plan.points(), "estimate");
    out.hold(fairband::band_from_covariance(values, curves_of(covariance, "covariance"), plan, df));
  });
}

inline fairband_status make_band_from_standard_error(const fairband_workspace* workspace,
                                                     const double* estimate,
                                                     const double* standard_error, size_t length,
                                                     double df, fairband_result* result,
                                                     fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const auto values = input(estimate, length, plan.points(), "estimate");
    const auto errors = input(standard_error, length, plan.points(), "standard_error");
    require_known_roughness(plan, "band_from_standard_error");
    out.hold(fairband::band_from_standard_error(values, errors, plan, df));
  });
}

inline fairband_status make_band_from_replicates(const fairband_workspace* workspace,
                                                 const double* estimate, size_t length,
                                                 const fairband_matrix* replicates, double df,
                                                 fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const auto values = input(estimate, length, plan.points(), "estimate");
    out.hold(fairband::band_from_replicates(values, curves_of(replicates, "replicates"), plan, df));
  });
}

inline fairband_status make_effect_size_band(const fairband_workspace* workspace,
                                             const fairband_matrix* x, const fairband_matrix* y,
                                             int32_t paired, fairband_result* result,
                                             fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const bool is_paired = flag_of(paired, "paired");
    if (y == nullptr && !is_paired) {
      out.hold(effect_size_band(curves_of(x, "x"), plan));
      return;
    }
    out.hold(effect_size_band(curves_of(x, "x"), curves_of(y, "y"), plan, is_paired));
  });
}

inline fairband_status make_relation_band(Relation relation, const fairband_workspace* workspace,
                                          const fairband_matrix* y, const fairband_matrix* x,
                                          const fairband_matrix* covariates, size_t count,
                                          fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    const auto others = each_curves_of(covariates, count, max_regressors, "covariates");
    out.hold(detail::relation_band(relation, curves_of(y, "y"), curves_of(x, "x"), others, plan));
  });
}

inline fairband_status make_slope_band(const fairband_workspace* workspace,
                                       const fairband_matrix* y, const fairband_matrix* x,
                                       const fairband_matrix* covariates, size_t count,
                                       fairband_result* result, fairband_error* error) {
  return make_relation_band(Relation::slope, workspace, y, x, covariates, count, result, error);
}

inline fairband_status make_correlation_band(const fairband_workspace* workspace,
                                             const fairband_matrix* y, const fairband_matrix* x,
                                             const fairband_matrix* covariates, size_t count,
                                             fairband_result* result, fairband_error* error) {
  return make_relation_band(Relation::correlation, workspace, y, x, covariates, count, result,
                            error);
}

inline fairband_status make_test(const fairband_result* band, const double* null_curve,
                                 size_t length, fairband_result* result, fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Band& tested = *held_by<const Band*>(band, "band");
    out.hold(Tested<TestResult>{tested, test(tested, null_of(null_curve, length, tested.size()))});
  });
}

inline fairband_status make_equivalence(const fairband_result* band, const double* margin,
                                        size_t length, fairband_result* result,
                                        fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Band& tested = *held_by<const Band*>(band, "band");
    const Vector margins = margins_of(margin, length, tested.size());
    out.hold(Tested<EquivalenceResult>{tested, test_equivalence(tested, margins)});
  });
}

}  // namespace fairband::capi
