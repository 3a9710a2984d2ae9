// The test of one effect of an experiment. It has a threshold, but no band.
#pragma once

#include <string>
#include <vector>

#include "fairband/estimate.hpp"
#include "fairband/findings.hpp"
#include "fairband/threshold.hpp"

namespace fairband {

/// A stretch on which the statistic exceeds the threshold.
struct EffectRegion {
  double start, stop;
  double level;  ///< Alpha times the shares of the intervals that it touches; alpha without a local
                 ///< guarantee.
  double pvalue;          ///< The smallest adjusted p-value in it.
  double peak;            ///< Where the statistic is largest,
  double peak_statistic;  ///< and its value there.
};

struct Effect {
  // One value for each grid point. All but the roughness are NaN at unusable points.
  Vector statistic, critical;  ///< on the F scale, at the point's own df
  Vector pvalues;              ///< adjusted
  Vector local_df;             ///< of the denominator
  Vector roughness;
  Statuses status;

  double numerator_df = 1;
  double denominator_df = 1;  ///< the smallest at a usable point
  Shape shape = Shape::step;
  double price_of_fairness = 0;
  bool reject = false;
  double pvalue = 1;  ///< the smallest adjusted one
  std::vector<EffectRegion> regions;
  std::vector<IntervalTest> intervals;

  Index subjects = 0;           ///< that went into it
  std::vector<Index> left_out;  ///< subjects that lack a cell which it needs
  /// A between cell that is too small for a covariance of its own, as in "group=a"; or empty. That
  /// is under 5 subjects, or up to 11 beside far larger or many cells. False positives can triple.
  std::string small_cell;
};

}  // namespace fairband
