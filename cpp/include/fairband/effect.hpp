// The test of one effect of an experiment. It has a threshold, but no band.
#pragma once

#include <string>
#include <vector>

#include "fairband/doubts.hpp"
#include "fairband/estimate.hpp"
#include "fairband/findings.hpp"
#include "fairband/threshold.hpp"

namespace fairband {

/// A stretch on which the statistic exceeds the threshold.
struct EffectRegion {
  double start, stop;
  /// Alpha times the shares of the intervals that it touches; alpha without a local guarantee.
  double level;
  double pvalue;          ///< The smallest adjusted p-value in it.
  double peak;            ///< The grid point where the statistic is largest.
  double peak_statistic;  ///< The statistic at the peak.
};

template <>
struct RecordOf<EffectRegion> {
  template <class Self, class Visit>
  static void fields(Self& region, Visit&& visit) {
    visit(Field("start"), region.start);
    visit(Field("stop"), region.stop);
    visit(Field("level"), region.level);
    visit(Field("pvalue"), region.pvalue);
    visit(Field("peak"), region.peak);
    visit(Field("peak_statistic"), region.peak_statistic);
  }
};

/// Why a test has next to no power. It follows from the design and the residuals, and never from
/// whether the effect is significant.
enum class Weakness {
  none,
  few_subjects,        ///< Its threshold is very high for want of degrees of freedom.
  small_groups,        ///< The same, where each group keeps its own covariance.
  many_levels,         ///< The contrasts within subjects use up most degrees of freedom.
  few_rearrangements,  ///< They cannot resolve the level on every interval.
};

namespace detail {
template <>
inline constexpr Names<5> names<Weakness> = {"none", "few-subjects", "small-groups", "many-levels",
                                             "few-rearrangements"};
}  // namespace detail

struct Effect {
  // One value for each grid point. All but the roughness are NaN at unusable points.
  Vector statistic, critical;  ///< on the F scale, at the point's own df
  Vector pvalues;              ///< adjusted
  Vector local_df;             ///< of the denominator
  Vector roughness;
  PointStatuses status;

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

  std::string name{};    ///< As in "group:speed".
  std::string design{};  ///< The factors, covariates and assumptions in words. A Study sets it.
  // These are as in the plan.
  Vector grid{};
  Partition partition{};
  Method method = Method::fair;
  double confidence_level = 0.95;

  bool tight = false;
  double shared_alpha = 0;  ///< The level that the intervals share; at least alpha.
  // These two are for Method::permutation, as in an ExactTest.
  bool exhaustive = false;
  Index resamples = 0;
  Weakness weakness = Weakness::none;
  UnequalSpreads spreads{};  ///< For the warning of a new permutation test. It is not stored.

  /// Partial eta squared: the effect's sum of squares over that plus its residuals', at each usable
  /// point. Components are summed. It is empty in an effect that was stored without it.
  Vector eta_squared{};

  double alpha() const { return 1 - confidence_level; }
  bool is_usable(Index k) const { return status[k] == usable; }

  /// Checks an effect that was assembled from stored parts, so that using it is safe.
  void validate() const;
};

template <>
struct RecordOf<Effect> {
  template <class Self, class Visit>
  static void fields(Self& effect, Visit&& visit) {
    visit(Field("name"), effect.name);
    visit(Field("grid", Extent::points), effect.grid);
    visit(Field("statistic", Extent::points), effect.statistic);
    visit(Field("critical", Extent::points), effect.critical);
    visit(Field("numerator_df").internal(), effect.numerator_df);
    visit(Field("denominator_df").internal(), effect.denominator_df);
    visit(Field("local_df", Extent::points), effect.local_df);
    visit(Field("reject"), effect.reject);
    visit(Field("pvalue"), effect.pvalue);
    visit(Field("pvalues", Extent::points), effect.pvalues);
    visit(Field("regions"), effect.regions);
    visit(Field("intervals"), effect.intervals);
    visit(Field("status", Extent::points).internal(), effect.status);
    visit(Field("roughness", Extent::points), effect.roughness);
    visit(Field("knots"), effect.partition.knots);
    visit(Field("shares"), effect.partition.shares);
    visit(Field("shape"), effect.shape);
    visit(Field("method"), effect.method);
    visit(Field("confidence_level"), effect.confidence_level);
    visit(Field("price_of_fairness"), effect.price_of_fairness);
    visit(Field("n_subjects"), effect.subjects);
    visit(Field("left_out"), effect.left_out);
    visit(Field("design"), effect.design);
    visit(Field("tight").since(2), effect.tight);
    visit(Field("shared_alpha").since(2), effect.shared_alpha);
    visit(Field("exhaustive").since(2), effect.exhaustive);
    visit(Field("n_resamples").since(2), effect.resamples);
    visit(Field("weakness").since(2), effect.weakness);
    visit(Field("eta_squared", Extent::points_or_none).since(2), effect.eta_squared);
  }
};

inline void Effect::validate() const {
  detail::check_grid(grid);
  detail::check_partition(partition, grid);
  if (const char* const misfit = misfitting_field(*this, grid.size(), partition.size())) {
    detail::fail(ErrorCode::invalid_data, "an effect needs a value for each grid point; see its ",
                 misfit);
  }
}

}  // namespace fairband
