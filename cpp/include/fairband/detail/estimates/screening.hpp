// Signs that curves are not what their analyst takes them for. Clean data cost O(curves + points).
#pragma once

#include <cmath>

#include "fairband/curves.hpp"
#include "fairband/detail/estimates/dropout.hpp"
#include "fairband/detail/estimates/estimate.hpp"
#include "fairband/detail/estimates/wrapped_angles.hpp"
#include "fairband/doubts.hpp"
#include "fairband/moments.hpp"

namespace fairband::detail {

enum class CurveContent { no_values, only_zeros, other_values };

template <class Scalar>
CurveContent content_of(const Strided<Scalar>& x, Index row) {
  // The middle settles most curves at once. Many curves start at 0.
  if (std::abs(x(row, x.cols / 2)) > 0) return CurveContent::other_values;
  CurveContent content = CurveContent::no_values;
  for (Index k = 0; k < x.cols; ++k) {
    if (std::abs(x(row, k)) > 0) return CurveContent::other_values;
    if (x(row, k) == 0) content = CurveContent::only_zeros;
  }
  return content;
}

/// Adds a sample's curves of zeros to the doubts, if it also has other curves. `number` is 0 for
/// the first sample and 1 for the second.
inline void find_zero_curves(const Curves& sample, Index number, Doubts& doubts) {
  Index zeros = 0;
  Index first_zero = 0;
  bool has_others = false;
  sample.visit([&](const auto& x) {
    for (Index row = 0; row < x.rows; ++row) {
      const CurveContent content = content_of(x, row);
      if (content == CurveContent::other_values) {
        has_others = true;
      } else if (content == CurveContent::only_zeros) {
        if (zeros == 0) first_zero = row;
        ++zeros;
      }
    }
  });
  if (zeros == 0 || !has_others) return;
  if (doubts.zero_curves == 0) {
    doubts.zero_sample = number;
    doubts.zero_curve = first_zero;
  }
  doubts.zero_curves += zeros;
}

/// Looks for a wrap at the point where `symptom` is largest in size.
inline void find_wrap(SampleList samples, const Vector& symptom, Doubts& doubts) {
  double largest = 0;
  for (Index k = 0; k < symptom.size(); ++k) {
    if (std::abs(symptom[k]) > largest) {
      largest = std::abs(symptom[k]);
      doubts.wrap_point = k;
    }
  }
  doubts.period = wrapping_period(samples, doubts.wrap_point);
  if (samples.size() == 1) return;
  // A group opposite the cut would hide the other's wrap among the values of both.
  for (const Curves* sample : samples) {
    if (doubts.period == 0) doubts.period = wrapping_period({sample}, doubts.wrap_point);
  }
}

/// A wrap inflates the standard error or, between two samples, the estimate. So it is sought only
/// where each is largest.
inline void screen(SampleList samples, Estimate& estimate) {
  Doubts& doubts = estimate.doubts;
  Index number = 0;
  for (const Curves* sample : samples) {
    find_zero_curves(*sample, number, doubts);
    ++number;
  }
  find_wrap(samples, estimate.standard_error, doubts);
  if (doubts.period == 0 && samples.size() > 1) find_wrap(samples, estimate.value, doubts);
  // The designs of samples seek dropout themselves, with the moments that they have.
  const bool is_model =
      estimate.design == Design::regression || estimate.design == Design::prediction;
  if (is_model) find_dropout(**samples.begin(), doubts);
}

/// Screens all the curves of an experiment as one sample. A wrap within or between its groups adds
/// to the spread of that sample, so it is sought where the spread is largest.
inline void screen(const Curves& y, const Moments& moments, Doubts& doubts) {
  find_zero_curves(y, 0, doubts);
  for (Index k = 0; k < moments.points(); ++k) {
    if (moments.scatter(k) > moments.scatter(doubts.wrap_point)) doubts.wrap_point = k;
  }
  doubts.period = wrapping_period({&y}, doubts.wrap_point);
}

}  // namespace fairband::detail
