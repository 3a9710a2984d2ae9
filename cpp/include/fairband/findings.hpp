// What a test reports.
#pragma once

#include <vector>

#include "fairband/types.hpp"

namespace fairband {

/// A maximal run of grid points at which the band lies on one side of a curve.
struct Stretch {
  double start, stop;  ///< Where the band's edge meets the curve, interpolated linearly.
  int sign;            ///< +1 if the band lies above the curve, -1 if below.
  Index first, last;   ///< Its first and last grid point.
};

struct Region : Stretch {
  /// Alpha times the shares of the intervals that it touches; alpha without a local guarantee.
  double level;
  double pvalue;         ///< The smallest adjusted p-value in it.
  double peak;           ///< Where the statistic is largest in size,
  double peak_estimate;  ///< and the estimate there.
  double mean_estimate;  ///< Points count by the stretch of the grid that they stand for.
  double cohens_d;       ///< The mean of (estimate - null) / deviation; NaN if the design has none.
};

struct IntervalTest {
  double start, stop, share;
  double level;   ///< Alpha times the share; alpha without a local guarantee.
  double pvalue;  ///< The smallest adjusted p-value in it; NaN if it has no usable point.
  bool reject;
};

struct TestResult {
  bool reject = false;
  double pvalue = 1;  ///< The smallest adjusted p-value.
  Vector pvalues;
  Vector statistics;
  std::vector<Region> regions;
  std::vector<IntervalTest> intervals;
};

}  // namespace fairband
