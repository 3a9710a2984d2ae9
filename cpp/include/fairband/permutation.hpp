// Permutation tests of one sample, of pairs and of two groups, fair over intervals.
//
// They need no Gaussian curves. Flips of sign are exact if the curves are symmetric about the null,
// as differences between exchangeable conditions are. New labels are exact if the groups have one
// law, so unequal spreads break them. Holes move with their curves.
//
// The plan must have Method::permutation. Without a choice of intervals, a test takes four, or as
// many as its rearrangements can resolve.
#pragma once

#include <utility>

#include "fairband/detail/exact_pipeline.hpp"
#include "fairband/sample_bands.hpp"

namespace fairband {
namespace detail {

/// The fewest curves whose `orbit_of(count)` can resolve alpha.
template <class OrbitOf>
Index fewest_for_level(double alpha, OrbitOf orbit_of) {
  constexpr Index surely_enough = 64;  // They have more orders than any level needs.
  Index count = 3;
  while (count < surely_enough && most_intervals(orbit_of(count).distinct(), alpha) == 0) ++count;
  return count;
}

/// What a test that cannot reject needs instead, as in "6 pairs".
inline Note curves_needed(const ExactTest& test) {
  if (test.rearrangement == Rearrangement::signs) {
    const auto orbit_of = [&](Index count) { return orbit_of_signs(count, test.alternative); };
    return phrase({fewest_for_level(test.alpha(), orbit_of),
                   test.design == Design::paired ? " pairs" : " curves"});
  }
  const auto orbit_of = [&](Index count) {
    return orbit_of_splits(count, count, test.alternative);
  };
  return phrase({fewest_for_level(test.alpha(), orbit_of), " curves in each group"});
}

inline void check_can_reject(const ExactTest& test) {
  if (most_intervals(real(test.distinct), test.alpha()) > 0) return;
  fail(ErrorCode::too_little_data, "too few curves for a permutation test: they have ",
       test.distinct, " distinct rearrangements, so no p-value can reach ",
       general_format(test.alpha(), 6), "; that takes ", curves_needed(test));
}

inline Vector checked_null(const VectorRef& null, Index points) {
  check_length(null.size(), points, mark::option("null"));
  check_finite(null, mark::option("null"));
  check_values(null.transpose(), mark::option("null"));
  return null;
}

/// `value(i, k)` gives the curves, or the differences, of which `estimate` is the mean.
template <class Value>
ExactTest test_by_signs(Index rows, Value value, const VectorRef& null, Estimate& estimate,
                        const Plan& plan, Monitor monitor) {
  check_some_usable(estimate);
  const Vector centre = checked_null(null, plan.points());
  const Matrix curves = curves_in_columns(
      rows, plan.points(), [&](Index i, Index k) { return value(i, k) - centre[k]; });
  const ExactDraws draws(orbit_of_signs(curves.cols(), plan.options().alternative), plan,
                         std::move(monitor));
  ExactTest test = t_test_by_draws(Rearrangement::signs, estimate, centre,
                                   maxima_of_signs(curves, estimate.status, draws), draws);
  check_can_reject(test);
  estimate.critical = test.critical;
  test.doubts.skewed = falls_short(estimate, estimate.neglected_bend);
  return test;
}

}  // namespace detail

/// Tests that the curves are symmetric about `null`, by flipping their signs.
inline ExactTest permutation_test(const Curves& x, const VectorRef& null, const Plan& plan,
                                  const Heartbeat& heartbeat = {}, const Progress& progress = {}) {
  detail::check_honoured(plan.options(), Analysis::permutation_test);
  detail::Buffers buffers;
  detail::estimate_one_sample(x, plan, buffers);
  return detail::test_by_signs(x.rows(), x, null, buffers.estimate, plan, {heartbeat, progress});
}

/// The same for x - y, where row i of x is paired with row i of y.
inline ExactTest paired_permutation_test(const Curves& x, const Curves& y, const VectorRef& null,
                                         const Plan& plan, const Heartbeat& heartbeat = {},
                                         const Progress& progress = {}) {
  detail::check_honoured(plan.options(), Analysis::permutation_test);
  detail::Buffers buffers;
  detail::estimate_pairs(x, y, plan, buffers);
  const detail::PairedDifferences differences{x, y, x.rows(), x.cols()};
  ExactTest test = detail::test_by_signs(x.rows(), differences, null, buffers.estimate, plan,
                                         {heartbeat, progress});
  test.doubts.spreads = detail::spreads_of_conditions(
      {detail::curves_in_columns(x), detail::curves_in_columns(y)}, test.status);
  return test;
}

/// Tests that x - null and y have one law, by moving curves between the groups.
inline ExactTest permutation_test(const Curves& x, const Curves& y, const VectorRef& null,
                                  const Plan& plan, Variances variances = Variances::welch,
                                  const Heartbeat& heartbeat = {}, const Progress& progress = {}) {
  using namespace detail;
  check_honoured(plan.options(), Analysis::permutation_test);
  Buffers buffers;
  Estimate& estimate = buffers.estimate;
  estimate_two_groups(x, y, variances, plan, buffers);
  check_some_usable(estimate);
  const Vector shift = checked_null(null, plan.points());
  CurveGroups groups = {
      curves_in_columns(x.rows(), x.cols(), [&](Index i, Index k) { return x(i, k) - shift[k]; }),
      curves_in_columns(y)};
  const ExactDraws draws(
      orbit_of_splits(groups[0].cols(), groups[1].cols(), plan.options().alternative), plan,
      {heartbeat, progress});
  ExactTest test = t_test_by_draws(
      Rearrangement::labels, estimate, shift,
      maxima_of_splits(groups[0], groups[1], estimate.pooled, estimate.status, draws), draws);
  check_can_reject(test);
  test.doubts.spreads.ratio = evident_spread_ratio(std::move(groups), test.status);
  return test;
}

}  // namespace fairband
