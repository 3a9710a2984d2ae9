// The functions of the C interface that are compiled once for each CPU path.
//
// A linker keeps one copy of each inline function and template, whichever instruction set it was
// compiled for. So the AVX2 engine is a shared library of its own that exports only this table.
#pragma once

#include "fairband.h"

namespace fairband::capi {

// clang-format off
#define FAIRBAND_ENGINE_FUNCTIONS(each) \
  each(workspace_create) each(workspace_destroy) each(mean_band) \
  each(paired_band) each(difference_band) each(band_from_covariance) \
  each(band_from_standard_error) each(band_from_replicates) each(critical_values) \
  each(pvalues) each(accumulator_create) each(accumulator_destroy) \
  each(accumulator_update) each(accumulator_merge) each(accumulated_mean_band) \
  each(accumulated_difference_band) each(regression_band) each(prediction_band) \
  each(regions) each(experiment_create) each(experiment_destroy) \
  each(test_effect)
// clang-format on

struct Engine {
  const char* cpu_path;
#define FAIRBAND_MEMBER(name) \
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
