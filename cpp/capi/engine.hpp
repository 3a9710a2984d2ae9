// The functions of the C interface that are compiled once for each CPU path.
//
// A linker keeps one copy of each inline function and template, whichever instruction set it was
// compiled for. So the AVX2 engine is a shared library of its own that exports only this table.
#pragma once

#include "fairband.h"

namespace fairband::capi {

/// The one list of them, in the order of fairband.h, each with the number of its parameters. To add
/// a function, declare it there, list it here, and define it without its prefix in this namespace.
// clang-format off
#define FAIRBAND_ENGINE_FUNCTIONS(each) \
  each(workspace_create, 5) \
  each(workspace_destroy, 1) \
  each(mean_band, 4) \
  each(paired_band, 5) \
  each(difference_band, 6) \
  each(regression_band, 7) \
  each(prediction_band, 7) \
  each(band_from_covariance, 7) \
  each(band_from_standard_error, 7) \
  each(band_from_replicates, 7) \
  each(critical_values, 5) \
  each(pvalues, 7) \
  each(regions, 7) \
  each(experiment_create, 5) \
  each(experiment_destroy, 1) \
  each(test_effect, 6) \
  each(accumulator_create, 3) \
  each(accumulator_destroy, 1) \
  each(accumulator_update, 3) \
  each(accumulator_merge, 3) \
  each(accumulated_mean_band, 4) \
  each(accumulated_difference_band, 6) \
  each(result_create, 2) \
  each(result_destroy, 1) \
  each(result_kind, 1) \
  each(result_field, 4) \
  each(result_field_name, 5) \
  each(result_number, 4) \
  each(result_integer, 4) \
  each(result_text, 4) \
  each(result_numbers, 5) \
  each(result_integers, 5) \
  each(result_warnings, 4) \
  each(result_remarks, 4) \
  each(result_summary, 5) \
  each(result_paragraph, 4) \
  each(make_mean_band, 4) \
  each(make_paired_band, 5) \
  each(make_difference_band, 6) \
  each(make_accumulated_mean_band, 4) \
  each(make_accumulated_difference_band, 6) \
  each(make_regression_band, 7) \
  each(make_prediction_band, 7) \
  each(make_band_from_covariance, 7) \
  each(make_band_from_standard_error, 7) \
  each(make_band_from_replicates, 7) \
  each(make_effect_size_band, 6) \
  each(make_slope_band, 7) \
  each(make_correlation_band, 7) \
  each(visits_grid, 6) \
  each(make_visits_band, 6) \
  each(make_unwrapped, 5) \
  each(make_curves_of_visits, 5) \
  each(make_test, 5) \
  each(make_equivalence, 5) \
  each(make_study, 8) \
  each(make_effect, 4) \
  each(make_pairwise, 6) \
  each(make_comparisons, 4) \
  each(make_means, 5) \
  each(make_slopes, 3) \
  each(make_slopes_by, 5) \
  each(make_family_band, 4) \
  each(make_family_test, 4) \
  each(make_permutation_test_of_sample, 6) \
  each(make_permutation_test_of_pairs, 7) \
  each(make_permutation_test_of_groups, 8) \
  each(make_normality_test_of_sample, 6) \
  each(make_normality_test_of_study, 4) \
  each(make_power, 6) \
  each(make_sample_size, 6)
// clang-format on

struct Engine {
  const char* cpu_path;
#define FAIRBAND_MEMBER(name, count) \
  decltype(&fairband_##name) name;  // NOLINT(bugprone-macro-parentheses)
  FAIRBAND_ENGINE_FUNCTIONS(FAIRBAND_MEMBER)
#undef FAIRBAND_MEMBER
};

const Engine* baseline_engine();

}  // namespace fairband::capi

#ifdef FAIRBAND_AVX2_ENGINE
extern "C" FAIRBAND_API const fairband::capi::Engine* fairband_private_avx2_engine();
#else
extern "C" const fairband::capi::Engine* fairband_private_avx2_engine();
#endif
