// The calls that answer in the caller's own arrays and structs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "bands.hpp"
#include "structs.hpp"
#include "variables.hpp"

namespace fairband::capi {

/// Lets a make_ function fill the workspace's own result, and copies the band from there.
template <class Make, class... Arguments>
fairband_status into_arrays(fairband_band* band, fairband_error* error, Make make,
                            fairband_workspace* workspace, Arguments... arguments) {
  fairband_band out{};
  fairband_status status = guarded(error, [&] {
    required(workspace, "workspace").latest.clear();
    out = checked_band(band, workspace->plan.points());
  });
  if (status == FAIRBAND_OK) status = make(workspace, arguments..., &workspace->latest, error);
  if (status != FAIRBAND_OK) return status;
  write_band(*workspace->latest.band(), out);
  std::memcpy(band, &out, std::min(out.size, sizeof out));
  return FAIRBAND_OK;
}

inline fairband_status mean_band(fairband_workspace* workspace, const fairband_matrix* x,
                                 fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_mean_band, workspace, x);
}

inline fairband_status paired_band(fairband_workspace* workspace, const fairband_matrix* x,
                                   const fairband_matrix* y, fairband_band* band,
                                   fairband_error* error) {
  return into_arrays(band, error, make_paired_band, workspace, x, y);
}

inline fairband_status difference_band(fairband_workspace* workspace, const fairband_matrix* x,
                                       const fairband_matrix* y, int32_t variances,
                                       fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_difference_band, workspace, x, y, variances);
}

inline fairband_status accumulated_mean_band(fairband_workspace* workspace,
                                             const fairband_accumulator* x, fairband_band* band,
                                             fairband_error* error) {
  return into_arrays(band, error, make_accumulated_mean_band, workspace, x);
}

inline fairband_status accumulated_difference_band(fairband_workspace* workspace,
                                                   const fairband_accumulator* x,
                                                   const fairband_accumulator* y, int32_t variances,
                                                   fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_accumulated_difference_band, workspace, x, y, variances);
}

inline fairband_status regression_band(fairband_workspace* workspace, const fairband_matrix* y,
                                       const fairband_matrix* design, const double* contrast,
                                       size_t length, fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_regression_band, workspace, y, design, contrast, length);
}

inline fairband_status prediction_band(fairband_workspace* workspace, const fairband_matrix* x,
                                       const fairband_matrix* design, const double* at,
                                       size_t length, fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_prediction_band, workspace, x, design, at, length);
}

inline fairband_status band_from_covariance(fairband_workspace* workspace, const double* estimate,
                                            size_t length, const fairband_matrix* covariance,
                                            double df, fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_band_from_covariance, workspace, estimate, length,
                     covariance, df);
}

inline fairband_status band_from_standard_error(fairband_workspace* workspace,
                                                const double* estimate,
                                                const double* standard_error, size_t length,
                                                double df, fairband_band* band,
                                                fairband_error* error) {
  return into_arrays(band, error, make_band_from_standard_error, workspace, estimate,
                     standard_error, length, df);
}

inline fairband_status band_from_replicates(fairband_workspace* workspace, const double* estimate,
                                            size_t length, const fairband_matrix* replicates,
                                            double df, fairband_band* band, fairband_error* error) {
  return into_arrays(band, error, make_band_from_replicates, workspace, estimate, length,
                     replicates, df);
}

inline fairband_status critical_values(const fairband_workspace* workspace, double df,
                                       double* critical, size_t length, fairband_error* error) {
  return guarded(error, [&] {
    const Plan& plan = plan_of(workspace);
    auto out = output(critical, length, plan.points(), "critical");
    require_known_roughness(plan, "critical_values");
    out = fairband::critical_values(plan, df);
  });
}

/// The null curve for the workspace's latest band.
inline Vector checked_null(const fairband_workspace& w, const double* null_curve,
                           size_t null_length) {
  Vector null = null_of(null_curve, null_length, w.plan.points());
  if (w.latest.band() == nullptr) {
    misuse(FAIRBAND_NO_BAND, "workspace", " holds no band; make one with it first");
  }
  return null;
}

inline fairband_status pvalues(const fairband_workspace* workspace, const double* null_curve,
                               size_t null_length, double* adjusted, size_t length,
                               double* global_pvalue, fairband_error* error) {
  return guarded(error, [&] {
    const fairband_workspace& w = required(workspace, "workspace");
    const Index points = w.plan.points();
    auto out = output(adjusted, length, points, "pvalues");
    if (global_pvalue != nullptr) check_address(global_pvalue, alignof(double), "global_pvalue");
    const Vector null = checked_null(w, null_curve, null_length);
    out = fairband::pvalues(*w.latest.band(), null);
    if (global_pvalue == nullptr) return;
    double smallest = 1;
    for (Index k = 0; k < points; ++k) smallest = std::fmin(smallest, out[k]);
    *global_pvalue = smallest;
  });
}

inline fairband_status regions(const fairband_workspace* workspace, const double* null_curve,
                               size_t null_length, fairband_region* found, size_t capacity,
                               size_t* count, fairband_error* error) {
  return guarded(error, [&] {
    const fairband_workspace& w = required(workspace, "workspace");
    items(found, capacity, max_points, "regions");
    required(count, "count");
    const Vector null = checked_null(w, null_curve, null_length);
    const TestResult result = test(*w.latest.band(), null);
    *count = result.regions.size();
    for (size_t i = 0; i < std::min(*count, capacity); ++i) {
      const Region& r = result.regions[i];
      double peak = 0;
      for (Index k = r.first; k <= r.last; ++k)
        peak = std::max(peak, std::abs(result.statistics[k]));
      found[i] = {r.start, r.stop, r.level, r.pvalue, r.peak, r.sign * peak, r.sign};
    }
  });
}

inline fairband_status test_effect(const fairband_workspace* workspace,
                                   const fairband_experiment* experiment, uint64_t term,
                                   int32_t assumptions, fairband_effect* effect,
                                   fairband_error* error) {
  return guarded(error, [&] {
    const Plan& plan = plan_of(workspace);
    const Experiment& fits = required(experiment, "experiment").fits;
    fairband_effect out = checked_effect(effect, plan.points());
    const Effect tested =
        fits.test(term, plan, assumptions_of(assumptions), Heartbeat(), workspace->progress);
    write_effect(tested, fits.doubts(), out);
    std::memcpy(effect, &out, std::min(out.size, sizeof out));
  });
}

}  // namespace fairband::capi
