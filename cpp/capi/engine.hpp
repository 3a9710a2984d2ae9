// The functions of the C interface that are compiled once for each CPU path.
//
// A linker keeps one copy of each inline function and template, whichever instruction set it was
// compiled for. So the AVX2 engine is a shared library of its own that exports only this table.
#pragma once

#include "fairband.h"

namespace fairband::capi {

struct Engine {
  const char* cpu_path;
  decltype(&fairband_workspace_create) workspace_create;
  decltype(&fairband_workspace_destroy) workspace_destroy;
  decltype(&fairband_mean_band) mean_band;
  decltype(&fairband_paired_band) paired_band;
  decltype(&fairband_difference_band) difference_band;
  decltype(&fairband_band_from_covariance) band_from_covariance;
  decltype(&fairband_band_from_standard_error) band_from_standard_error;
  decltype(&fairband_band_from_replicates) band_from_replicates;
  decltype(&fairband_critical_values) critical_values;
  decltype(&fairband_pvalues) pvalues;
  decltype(&fairband_accumulator_create) accumulator_create;
  decltype(&fairband_accumulator_destroy) accumulator_destroy;
  decltype(&fairband_accumulator_update) accumulator_update;
  decltype(&fairband_accumulator_merge) accumulator_merge;
  decltype(&fairband_accumulated_mean_band) accumulated_mean_band;
  decltype(&fairband_accumulated_difference_band) accumulated_difference_band;
};

const Engine* baseline_engine();

}  // namespace fairband::capi

#ifdef FAIRBAND_AVX2_ENGINE
extern "C" FAIRBAND_API const fairband::capi::Engine* fairband_private_avx2_engine();
#else
extern "C" const fairband::capi::Engine* fairband_private_avx2_engine();
#endif
