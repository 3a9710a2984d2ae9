// The exported functions. Those that compute go to the engine of this machine's CPU path.
#include <cstring>

#include "engine.hpp"
#include "fairband/detail/numerics/cpu.hpp"
#include "fairband/version.hpp"
#include "sizes.hpp"

namespace {

using fairband::capi::Engine;

const Engine* choose_engine() {
#ifdef FAIRBAND_HAS_AVX2_ENGINE
  if (fairband::detail::use_avx2()) return fairband_private_avx2_engine();
#endif
  return fairband::capi::baseline_engine();
}

/// Fixed for the life of the process, since a handle belongs to the engine that made it.
const Engine& engine() {
  static const Engine* const chosen = choose_engine();
  return *chosen;
}

}  // namespace

int32_t fairband_abi_version() { return FAIRBAND_ABI_VERSION; }

const char* fairband_version() { return FAIRBAND_VERSION; }

const char* fairband_cpu_path() { return engine().cpu_path; }

const char* fairband_status_message(fairband_status status) {
  switch (status) {
    case FAIRBAND_OK:
      return "success";
    case FAIRBAND_NULL_POINTER:
      return "a required pointer is NULL";
    case FAIRBAND_INVALID_LAYOUT:
      return "a struct size, length, stride, type or alignment is wrong";
    case FAIRBAND_INVALID_OPTION:
      return "an option is out of its range";
    case FAIRBAND_INVALID_GRID:
      return "the grid is not finite and increasing";
    case FAIRBAND_INVALID_DATA:
      return "the data hold a value that no band can be made from";
    case FAIRBAND_SHAPE_MISMATCH:
      return "two arguments disagree about a length";
    case FAIRBAND_TOO_LITTLE_DATA:
      return "too few curves or resamples, or no usable point";
    case FAIRBAND_NOT_ESTIMABLE:
      return "the design cannot estimate what is asked";
    case FAIRBAND_UNSUPPORTED:
      return "the method, design or release cannot honour the request";
    case FAIRBAND_NO_SOLUTION:
      return "no finite critical value of the asked shape exists";
    case FAIRBAND_NO_CONVERGENCE:
      return "a quadrature or an iteration missed its tolerance";
    case FAIRBAND_NO_BAND:
      return "the workspace holds no band to test";
    case FAIRBAND_OUT_OF_MEMORY:
      return "out of memory";
    case FAIRBAND_INTERNAL_ERROR:
      return "a fault in the library";
    default:
      return "unknown status";
  }
}

fairband_status fairband_options_init(fairband_options* options, size_t size) {
  if (options == nullptr) return FAIRBAND_NULL_POINTER;
  if (!fairband::capi::is_plausible_size<fairband_options>(size)) return FAIRBAND_INVALID_LAYOUT;
  std::memset(options, 0, size);
  options->size = size;
  options->confidence_level = 0.95;
  return FAIRBAND_OK;
}

fairband_status fairband_workspace_create(const double* grid, size_t points,
                                          const fairband_options* options,
                                          fairband_workspace** workspace, fairband_error* error) {
  return engine().workspace_create(grid, points, options, workspace, error);
}

void fairband_workspace_destroy(fairband_workspace* workspace) {
  engine().workspace_destroy(workspace);
}

fairband_status fairband_mean_band(fairband_workspace* workspace, const fairband_matrix* x,
                                   fairband_band* band, fairband_error* error) {
  return engine().mean_band(workspace, x, band, error);
}

fairband_status fairband_paired_band(fairband_workspace* workspace, const fairband_matrix* x,
                                     const fairband_matrix* y, fairband_band* band,
                                     fairband_error* error) {
  return engine().paired_band(workspace, x, y, band, error);
}

fairband_status fairband_difference_band(fairband_workspace* workspace, const fairband_matrix* x,
                                         const fairband_matrix* y, int32_t variances,
                                         fairband_band* band, fairband_error* error) {
  return engine().difference_band(workspace, x, y, variances, band, error);
}

fairband_status fairband_band_from_covariance(fairband_workspace* workspace, const double* estimate,
                                              size_t length, const fairband_matrix* covariance,
                                              double df, fairband_band* band,
                                              fairband_error* error) {
  return engine().band_from_covariance(workspace, estimate, length, covariance, df, band, error);
}

fairband_status fairband_band_from_standard_error(fairband_workspace* workspace,
                                                  const double* estimate,
                                                  const double* standard_error, size_t length,
                                                  double df, fairband_band* band,
                                                  fairband_error* error) {
  return engine().band_from_standard_error(workspace, estimate, standard_error, length, df, band,
                                           error);
}

fairband_status fairband_band_from_replicates(fairband_workspace* workspace, const double* estimate,
                                              size_t length, const fairband_matrix* replicates,
                                              double df, fairband_band* band,
                                              fairband_error* error) {
  return engine().band_from_replicates(workspace, estimate, length, replicates, df, band, error);
}

fairband_status fairband_critical_values(const fairband_workspace* workspace, double df,
                                         double* critical, size_t length, fairband_error* error) {
  return engine().critical_values(workspace, df, critical, length, error);
}

fairband_status fairband_pvalues(const fairband_workspace* workspace, const double* null_curve,
                                 size_t null_length, double* pvalues, size_t length,
                                 double* global_pvalue, fairband_error* error) {
  return engine().pvalues(workspace, null_curve, null_length, pvalues, length, global_pvalue,
                          error);
}

fairband_status fairband_accumulator_create(size_t points, fairband_accumulator** accumulator,
                                            fairband_error* error) {
  return engine().accumulator_create(points, accumulator, error);
}

void fairband_accumulator_destroy(fairband_accumulator* accumulator) {
  engine().accumulator_destroy(accumulator);
}

fairband_status fairband_accumulator_update(fairband_accumulator* accumulator,
                                            const fairband_matrix* x, fairband_error* error) {
  return engine().accumulator_update(accumulator, x, error);
}

fairband_status fairband_accumulator_merge(fairband_accumulator* accumulator,
                                           const fairband_accumulator* other,
                                           fairband_error* error) {
  return engine().accumulator_merge(accumulator, other, error);
}

fairband_status fairband_accumulated_mean_band(fairband_workspace* workspace,
                                               const fairband_accumulator* x, fairband_band* band,
                                               fairband_error* error) {
  return engine().accumulated_mean_band(workspace, x, band, error);
}

fairband_status fairband_accumulated_difference_band(fairband_workspace* workspace,
                                                     const fairband_accumulator* x,
                                                     const fairband_accumulator* y,
                                                     int32_t variances, fairband_band* band,
                                                     fairband_error* error) {
  return engine().accumulated_difference_band(workspace, x, y, variances, band, error);
}

fairband_status fairband_regression_band(fairband_workspace* workspace, const fairband_matrix* y,
                                         const fairband_matrix* design, const double* contrast,
                                         size_t length, fairband_band* band,
                                         fairband_error* error) {
  return engine().regression_band(workspace, y, design, contrast, length, band, error);
}

fairband_status fairband_prediction_band(fairband_workspace* workspace, const fairband_matrix* x,
                                         const fairband_matrix* design, const double* at,
                                         size_t length, fairband_band* band,
                                         fairband_error* error) {
  return engine().prediction_band(workspace, x, design, at, length, band, error);
}

fairband_status fairband_regions(const fairband_workspace* workspace, const double* null_curve,
                                 size_t null_length, fairband_region* regions, size_t capacity,
                                 size_t* count, fairband_error* error) {
  return engine().regions(workspace, null_curve, null_length, regions, capacity, count, error);
}

fairband_status fairband_experiment_create(const fairband_matrix* components, size_t count,
                                           const fairband_variables* variables,
                                           fairband_experiment** experiment,
                                           fairband_error* error) {
  return engine().experiment_create(components, count, variables, experiment, error);
}

void fairband_experiment_destroy(fairband_experiment* experiment) {
  engine().experiment_destroy(experiment);
}

fairband_status fairband_test_effect(const fairband_workspace* workspace,
                                     const fairband_experiment* experiment, uint64_t term,
                                     int32_t assumptions, fairband_effect* effect,
                                     fairband_error* error) {
  return engine().test_effect(workspace, experiment, term, assumptions, effect, error);
}
