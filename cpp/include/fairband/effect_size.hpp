// Bands for Cohen's d: a mean, a mean paired difference or a difference of two means, over the
// standard deviation of single curves, of the differences, or pooled over the groups.
//
// Each limit inverts the noncentral t law at the tail probability of the threshold. Unlike a mean,
// a large d needs Gaussian curves at every sample size, since its error is that of the spread.
#pragma once

#include <algorithm>

#include "fairband/sample_bands.hpp"

namespace fairband {
namespace detail {

/// `design` is mean, paired or difference. For the mean, `y` is not read.
inline Band effect_size_band(const Curves& x, const Curves& y, Design design, const Plan& plan) {
  check_rests_on_law(plan, "effect_size_band");
  if (plan.options().law || plan.options().dist.value_or(Dist::student) != Dist::student) {
    fail(ErrorCode::unsupported,
         "effect_size_band cannot honour dist, as its law is the noncentral t; leave that out");
  }
  Workspace workspace;
  Buffers& buffers = workspace.buffers;
  estimate_samples(x, y, design, Variances::pooled, plan, buffers);
  if (design == Design::difference) {
    Estimate& estimate = buffers.estimate;
    estimate.doubts.unequal_spread = pooling_misleads(buffers.first, buffers.second, estimate);
    // Long tails cancel in the difference of two means, but not in the pooled spread.
    for (const Moments* group : {&buffers.first, &buffers.second}) {
      Estimate own;
      mean_estimate(*group, Design::mean, plan.options(), own);
      mean_skew(*group, plan.options(), own);
      estimate.neglected_bend = std::max(estimate.neglected_bend, own.neglected_bend);
    }
  }
  standardise(buffers.estimate);
  return finish(plan, workspace);
}

}  // namespace detail

inline Band effect_size_band(const Curves& x, const Plan& plan) {
  return detail::effect_size_band(x, x, Design::mean, plan);
}

/// Of x minus y.
inline Band effect_size_band(const Curves& x, const Curves& y, const Plan& plan,
                             bool paired = false) {
  return detail::effect_size_band(x, y, paired ? Design::paired : Design::difference, plan);
}

}  // namespace fairband
