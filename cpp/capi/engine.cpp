// The C interface's calls into the core, compiled once for each CPU path.
#include "engine.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "arguments.hpp"
#include "fairband/accumulator.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/inference.hpp"
#include "fairband/model_bands.hpp"
#include "models.hpp"

struct fairband_workspace {
  explicit fairband_workspace(fairband::Plan checked) : plan(std::move(checked)) {}

  fairband::Plan plan;
  fairband::Workspace buffers;
  fairband::Band generic;  // the core returns the bands of models and generic estimates by value
  const fairband::Band* latest = nullptr;
};

struct fairband_accumulator {
  fairband::Accumulator sample;
};

struct fairband_experiment {
  fairband::Experiment fits;
};

namespace fairband::capi {
namespace {

fairband_band checked_destination(const fairband_band* band, Index points) {
  const fairband_band out = current_form(band, "band");
  check_length(out.length, points, "band");
  for (const double* array :
       {out.estimate, out.standard_error, out.lower, out.upper, out.critical, out.roughness,
        out.local_df, out.critical_lower, out.critical_upper, out.skewness}) {
    if (array != nullptr) check_address(array, alignof(double), "an array of band");
  }
  return out;
}

void write(const Band& band, fairband_band& out) {
  copy_out(band.estimate, out.estimate);
  copy_out(band.standard_error, out.standard_error);
  copy_out(band.lower, out.lower);
  copy_out(band.upper, out.upper);
  copy_out(band.critical, out.critical);
  copy_out(band.roughness, out.roughness);
  copy_out(band.local_df, out.local_df);
  static_assert(int{usable} == FAIRBAND_POINT_USABLE &&
                int{no_spread} == FAIRBAND_POINT_NO_SPREAD &&
                int{too_few_curves} == FAIRBAND_POINT_TOO_FEW_CURVES);
  copy_out(band.status, out.point_status);
  const auto fill = [&](double* array, auto value) {
    for (Index k = 0; array != nullptr && k < band.size(); ++k) array[k] = value(k);
  };
  fill(out.critical_lower, [&](Index k) { return band.critical_lower(k); });
  fill(out.critical_upper, [&](Index k) { return band.critical_upper(k); });
  fill(out.skewness,
       [&](Index k) { return k < band.skewness.size() ? band.skewness[k] : detail::not_a_number; });
  out.doubts = flags_of(band.doubts);
  out.df = band.df;
  out.price_of_fairness = band.price_of_fairness;
  out.curves = band.curves;
  out.dropped = band.dropped;
}

/// `make(workspace)` gives the address of a band that lives in the workspace.
template <class Make>
fairband_status deliver(fairband_workspace* workspace, fairband_band* band, fairband_error* error,
                        Make&& make) {
  return guarded(error, [&] {
    fairband_workspace& w = required(workspace, "workspace");
    w.latest = nullptr;
    fairband_band out = checked_destination(band, w.plan.points());
    w.latest = make(w);
    write(*w.latest, out);
    std::memcpy(band, &out, std::min(out.size, sizeof out));
  });
}

void require_known_roughness(const Plan& plan, const char* function) {
  const Options& options = plan.options();
  if (options.known_roughness.size() > 0 ||
      !detail::has(options.method, detail::ability::roughness))
    return;
  detail::fail(ErrorCode::invalid_option, function, " sees no correlations, so it needs the ",
               "option known_roughness; set that when creating the workspace, or "
               "FAIRBAND_METHOD_BONFERRONI");
}

fairband_status workspace_create(const double* grid, size_t points, const fairband_options* options,
                                 fairband_workspace** workspace, fairband_error* error) {
  return guarded(error, [&] {
    required(workspace, "workspace") = nullptr;
    const Index count = checked_points(points);
    Plan plan(grid == nullptr ? even_grid(count) : Vector(input(grid, points, count, "grid")),
              options_of(options, count));
    *workspace = new fairband_workspace(std::move(plan));
  });
}

void workspace_destroy(fairband_workspace* workspace) { delete workspace; }

fairband_status mean_band(fairband_workspace* workspace, const fairband_matrix* x,
                          fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    return &fairband::mean_band(curves_of(x, "x"), w.plan, w.buffers);
  });
}

fairband_status paired_band(fairband_workspace* workspace, const fairband_matrix* x,
                            const fairband_matrix* y, fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    return &fairband::paired_band(curves_of(x, "x"), curves_of(y, "y"), w.plan, w.buffers);
  });
}

fairband_status difference_band(fairband_workspace* workspace, const fairband_matrix* x,
                                const fairband_matrix* y, int32_t variances, fairband_band* band,
                                fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    return &fairband::difference_band(curves_of(x, "x"), curves_of(y, "y"), w.plan, w.buffers,
                                      variances_of(variances));
  });
}

fairband_status regression_band(fairband_workspace* workspace, const fairband_matrix* y,
                                const fairband_matrix* design, const double* contrast,
                                size_t length, fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    const Matrix matrix = design_of(design);
    w.generic = fairband::regression_band(
        curves_of(y, "y"), matrix, optional_input(contrast, length, matrix.cols(), "contrast"),
        w.plan);
    return &w.generic;
  });
}

fairband_status prediction_band(fairband_workspace* workspace, const fairband_matrix* x,
                                const fairband_matrix* design, const double* at, size_t length,
                                fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    const Curves curves = curves_of(x, "x");
    if (design == nullptr && at == nullptr && length == 0) {
      w.generic = fairband::prediction_band(curves, w.plan);
    } else {
      const Matrix matrix = design_of(design);
      w.generic = fairband::prediction_band(
          curves, matrix, optional_input(at, length, matrix.cols(), "at"), w.plan);
    }
    return &w.generic;
  });
}

fairband_status band_from_covariance(fairband_workspace* workspace, const double* estimate,
                                     size_t length, const fairband_matrix* covariance, double df,
                                     fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    w.generic = fairband::band_from_covariance(input(estimate, length, w.plan.points(), "estimate"),
                                               curves_of(covariance, "covariance"), w.plan, df);
    return &w.generic;
  });
}

fairband_status band_from_standard_error(fairband_workspace* workspace, const double* estimate,
                                         const double* standard_error, size_t length, double df,
                                         fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    const auto values = input(estimate, length, w.plan.points(), "estimate");
    const auto errors = input(standard_error, length, w.plan.points(), "standard_error");
    require_known_roughness(w.plan, "fairband_band_from_standard_error");
    w.generic = fairband::band_from_standard_error(values, errors, w.plan, df);
    return &w.generic;
  });
}

fairband_status band_from_replicates(fairband_workspace* workspace, const double* estimate,
                                     size_t length, const fairband_matrix* replicates, double df,
                                     fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    w.generic = fairband::band_from_replicates(input(estimate, length, w.plan.points(), "estimate"),
                                               curves_of(replicates, "replicates"), w.plan, df);
    return &w.generic;
  });
}

fairband_status critical_values(const fairband_workspace* workspace, double df, double* critical,
                                size_t length, fairband_error* error) {
  return guarded(error, [&] {
    const Plan& plan = required(workspace, "workspace").plan;
    auto out = output(critical, length, plan.points(), "critical");
    require_known_roughness(plan, "fairband_critical_values");
    out = fairband::critical_values(plan, df);
  });
}

/// The null curve for the workspace's latest band.
Vector checked_null(const fairband_workspace& w, const double* null_curve, size_t null_length) {
  const Index points = w.plan.points();
  Vector null = Vector::Zero(points);
  if (null_curve != nullptr || null_length != 0) {
    null = input(null_curve, null_length, points, "null_curve");
  }
  if (w.latest == nullptr) {
    misuse(FAIRBAND_NO_BAND, "workspace", " holds no band; make one with it first");
  }
  return null;
}

fairband_status pvalues(const fairband_workspace* workspace, const double* null_curve,
                        size_t null_length, double* adjusted, size_t length, double* global_pvalue,
                        fairband_error* error) {
  return guarded(error, [&] {
    const fairband_workspace& w = required(workspace, "workspace");
    const Index points = w.plan.points();
    auto out = output(adjusted, length, points, "pvalues");
    if (global_pvalue != nullptr) check_address(global_pvalue, alignof(double), "global_pvalue");
    const Vector null = checked_null(w, null_curve, null_length);
    out = fairband::pvalues(*w.latest, null);
    if (global_pvalue == nullptr) return;
    double smallest = 1;
    for (Index k = 0; k < points; ++k) smallest = std::fmin(smallest, out[k]);
    *global_pvalue = smallest;
  });
}

fairband_status regions(const fairband_workspace* workspace, const double* null_curve,
                        size_t null_length, fairband_region* found, size_t capacity, size_t* count,
                        fairband_error* error) {
  return guarded(error, [&] {
    const fairband_workspace& w = required(workspace, "workspace");
    items(found, capacity, max_points, "regions");
    required(count, "count");
    const Vector null = checked_null(w, null_curve, null_length);
    const TestResult result = test(*w.latest, null);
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

fairband_status experiment_create(const fairband_matrix* components, size_t count,
                                  const fairband_variables* variables,
                                  fairband_experiment** experiment, fairband_error* error) {
  return guarded(error, [&] {
    required(experiment, "experiment") = nullptr;
    items(components, count, max_contrasts, "components");
    std::vector<Curves> views;
    views.reserve(count);
    for (size_t c = 0; c < count; ++c) views.push_back(curves_of(components + c, "components"));
    *experiment = new fairband_experiment{
        Experiment(views, variables_of(variables, count > 0 ? components[0].rows : 0))};
  });
}

void experiment_destroy(fairband_experiment* experiment) { delete experiment; }

fairband_status test_effect(const fairband_workspace* workspace,
                            const fairband_experiment* experiment, uint64_t term,
                            int32_t assumptions, fairband_effect* effect, fairband_error* error) {
  return guarded(error, [&] {
    const Plan& plan = required(workspace, "workspace").plan;
    const Experiment& fits = required(experiment, "experiment").fits;
    fairband_effect out = checked_effect(effect, plan.points());
    write_effect(fits.test(term, plan, assumptions_of(assumptions)), fits.doubts(), out);
    std::memcpy(effect, &out, std::min(out.size, sizeof out));
  });
}

fairband_status accumulator_create(size_t points, fairband_accumulator** accumulator,
                                   fairband_error* error) {
  return guarded(error, [&] {
    required(accumulator, "accumulator") = nullptr;
    *accumulator = new fairband_accumulator{Accumulator(checked_points(points))};
  });
}

void accumulator_destroy(fairband_accumulator* accumulator) { delete accumulator; }

fairband_status accumulator_update(fairband_accumulator* accumulator, const fairband_matrix* x,
                                   fairband_error* error) {
  return guarded(error,
                 [&] { required(accumulator, "accumulator").sample.update(curves_of(x, "x")); });
}

fairband_status accumulator_merge(fairband_accumulator* accumulator,
                                  const fairband_accumulator* other, fairband_error* error) {
  return guarded(error, [&] {
    required(accumulator, "accumulator").sample.merge(required(other, "other").sample);
  });
}

fairband_status accumulated_mean_band(fairband_workspace* workspace, const fairband_accumulator* x,
                                      fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    return &fairband::mean_band(required(x, "x").sample.moments(), w.plan, w.buffers);
  });
}

fairband_status accumulated_difference_band(fairband_workspace* workspace,
                                            const fairband_accumulator* x,
                                            const fairband_accumulator* y, int32_t variances,
                                            fairband_band* band, fairband_error* error) {
  return deliver(workspace, band, error, [&](fairband_workspace& w) {
    return &fairband::difference_band(required(x, "x").sample.moments(),
                                      required(y, "y").sample.moments(), w.plan, w.buffers,
                                      variances_of(variances));
  });
}

#ifdef FAIRBAND_AVX2
constexpr const char* cpu_path = "avx2";
#else
constexpr const char* cpu_path = "baseline";
#endif

#define FAIRBAND_ENTRY(name) name,
constexpr Engine engine = {cpu_path, FAIRBAND_ENGINE_FUNCTIONS(FAIRBAND_ENTRY)};

}  // namespace
}  // namespace fairband::capi

#ifdef FAIRBAND_AVX2_ENGINE
const fairband::capi::Engine* fairband_private_avx2_engine() { return &fairband::capi::engine; }
#else
const fairband::capi::Engine* fairband::capi::baseline_engine() { return &engine; }
#endif
