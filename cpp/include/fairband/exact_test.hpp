// What a test by rearrangements reports. Its threshold belongs to its null, so it has no band.
#pragma once

#include <vector>

#include "fairband/doubts.hpp"
#include "fairband/estimate.hpp"
#include "fairband/findings.hpp"
#include "fairband/partition.hpp"

namespace fairband {

/// What was rearranged.
enum class Rearrangement {
  signs,      ///< The signs of curves, or of paired differences, less the null.
  labels,     ///< The curves, among their groups.
  rotations,  ///< The residuals, within their space. This tests their normality.
};

namespace detail {
template <>
inline constexpr Names<3> names<Rearrangement> = {"signs", "labels", "rotations"};
}  // namespace detail

/// A permutation test, or a test of normality.
struct ExactTest {
  Rearrangement rearrangement = Rearrangement::signs;
  Design design = Design::mean;
  Alternative alternative = Alternative::two_sided;
  double confidence_level = 0.95;
  bool pooled = false;  ///< Whether two groups' variances were pooled.
  Index curves = 0;
  Index second_curves = 0;  ///< Of `curves`, those in the second of two groups; 0 if not known.

  // One value for each grid point. Those from `statistic` on are NaN at unusable points.
  Vector grid;
  PointStatuses status;
  Vector estimate;   ///< The mean or the difference. For normality, the residuals' skewness.
  Vector null;       ///< What the estimate was tested against. For normality it is 0.
  Vector statistic;  ///< A signed t. For normality, a score of the skewness and the kurtosis.
  Vector critical;   ///< The test rejects where the statistic exceeds this, on a tested side.
  Vector pvalues;    ///< adjusted
  Vector local_df;
  Vector kurtosis;  ///< Of the residuals, for normality; otherwise empty.

  bool reject = false;
  double pvalue = 1;  ///< The smallest adjusted p-value.
  std::vector<Region> regions;
  std::vector<IntervalTest> intervals;

  Partition partition;
  bool tight = true;
  double shared_alpha = 0.05;  ///< The level that the intervals share.
  bool exhaustive = false;     ///< Whether every rearrangement was used.
  Index resamples = 0;         ///< All rearrangements, or the random ones beside the data's own.
  Index distinct = 0;          ///< The most of those, with the data's own, that can differ.

  // These are not stored. They serve the warnings of a new test.
  Doubts doubts{};
  Index dropped = 0;     ///< Curves without any value.
  Index incomplete = 0;  ///< Curves that a test of normality left out for their holes.

  Index size() const { return grid.size(); }
  double alpha() const { return 1 - confidence_level; }
  bool is_usable(Index k) const { return status[k] == usable; }
  bool tests_normality() const { return rearrangement == Rearrangement::rotations; }

  /// Checks a test that was assembled from stored parts, so that using it is safe.
  void validate() const;
};

template <>
struct RecordOf<ExactTest> {
  template <class Self, class Visit>
  static void fields(Self& test, Visit&& visit) {
    visit(Field("rearrangement"), test.rearrangement);
    visit(Field("design"), test.design);
    visit(Field("alternative"), test.alternative);
    visit(Field("confidence_level"), test.confidence_level);
    visit(Field("pooled"), test.pooled);
    visit(Field("n_curves"), test.curves);
    visit(Field("n_second").internal(), test.second_curves);
    visit(Field("grid", Extent::points), test.grid);
    visit(Field("status", Extent::points).internal(), test.status);
    visit(Field("estimate", Extent::points), test.estimate);
    visit(Field("null", Extent::points), test.null);
    visit(Field("statistic", Extent::points), test.statistic);
    visit(Field("critical", Extent::points), test.critical);
    visit(Field("pvalues", Extent::points), test.pvalues);
    visit(Field("local_df", Extent::points), test.local_df);
    visit(Field("kurtosis", Extent::points_or_none), test.kurtosis);
    visit(Field("reject"), test.reject);
    visit(Field("pvalue"), test.pvalue);
    visit(Field("regions"), test.regions);
    visit(Field("intervals"), test.intervals);
    visit(Field("knots"), test.partition.knots);
    visit(Field("shares"), test.partition.shares);
    visit(Field("tight"), test.tight);
    visit(Field("shared_alpha"), test.shared_alpha);
    visit(Field("exhaustive"), test.exhaustive);
    visit(Field("n_resamples"), test.resamples);
    visit(Field("n_distinct").internal(), test.distinct);
  }
};

inline void ExactTest::validate() const {
  detail::check_grid(grid);
  detail::check_partition(partition, grid);
  detail::check_confidence_level(confidence_level, alternative);
  if (const char* const misfit = misfitting_field(*this, size(), partition.size())) {
    detail::fail(ErrorCode::invalid_data, "a test needs a value for each grid point; see its ",
                 misfit);
  }
}

/// The test of b - a, from a two-sided permutation test of a - b.
inline ExactTest mirrored(ExactTest test) {
  if (test.alternative != Alternative::two_sided || test.tests_normality()) {
    detail::fail(ErrorCode::unsupported, "only a two-sided permutation test has a mirror image");
  }
  if (test.second_curves > 0) test.second_curves = test.curves - test.second_curves;
  for (Vector* values : {&test.estimate, &test.null, &test.statistic}) *values *= -1;
  for (Region& region : test.regions) {
    region.sign = -region.sign;
    for (double* value : {&region.peak_estimate, &region.mean_estimate, &region.cohens_d}) {
      *value = -*value;
    }
  }
  return test;
}

}  // namespace fairband
