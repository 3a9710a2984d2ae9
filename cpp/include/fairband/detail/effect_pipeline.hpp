// The way through for an effect: radius -> roughness -> threshold -> test.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "fairband/detail/estimates/roughness.hpp"
#include "fairband/detail/inference/decision.hpp"
#include "fairband/effect.hpp"
#include "fairband/plan.hpp"

namespace fairband::detail {

/// The height that has the same tail probability under another law.
inline double carried(double height, const RadiusLaw& from, const RadiusLaw& to) {
  constexpr double smallest_tail = 1e-290;  // Below this, the search for the height underflows.
  const double tail = from.tail(height);
  if (tail >= 1) return 0;
  return tail > smallest_tail ? constant_height(to, 0, tail) : infinity;
}

/// The radius at each point is the estimate over its standard error, in size. Its threshold is
/// solved once, at the smallest df, and carried from there to each point's own df.
class RadiusTest {
 public:
  RadiusTest(Estimate& estimate, RadiusShape shape, const Plan& plan)
      : estimate_(estimate),
        shape_(shape),
        plan_(plan),
        df_(smallest_df(estimate, everywhere)),
        law_(shape.k, shape.q, df_),
        budget_{1 - plan.options().confidence_level, 1, 1, is_tight(plan.options())} {
    set_roughness(plan.grid(), plan.options(), estimate, estimate.roughness);
    mesh_.assign(plan.grid(), estimate.roughness, plan.partition().knots);
  }

  /// Without `decides` it stops at the statistic and its threshold.
  Effect run(bool decides, const Heartbeat& heartbeat) const {
    const Options& options = plan_.options();
    const Problem problem =
        make_problem(options.method, law_, mesh_, plan_.grid(), plan_.partition(),
                     estimate_.standard_error, estimate_.status);
    Threshold threshold;
    Effect effect = empty_effect();
    const Spending spending = solve(problem, budget_, options.shape, threshold);
    Budget budget = budget_;
    budget.shared = spending.shared;
    effect.price_of_fairness = spending.price;
    effect.tight = budget.tight;
    effect.shared_alpha = budget.shared;
    effect.shape = threshold.shape;

    const auto rule = [&](const std::vector<TestedPoint>& points, Vector& pvalues) {
      pvalues_by_law(problem, budget, threshold, points, heartbeat, pvalues);
    };
    Comparison comparison{
        plan_.grid(), plan_.partition(), options.method, budget, Gaps(plan_.points()), {}, rule};
    Vector heights;
    threshold.evaluate(plan_.partition().knots, plan_.grid(), heights);
    for (Index i = 0; i < plan_.points(); ++i) {
      if (estimate_.is_usable(i)) compare_point(i, heights[i], effect, comparison);
    }
    if (decides) add_decision(decide(comparison, effect.statistic), effect);
    return effect;
  }

 private:
  Effect empty_effect() const {
    Effect effect;
    effect.grid = plan_.grid();
    effect.partition = plan_.partition();
    effect.method = plan_.options().method;
    effect.confidence_level = plan_.options().confidence_level;
    effect.roughness = estimate_.roughness;
    effect.status = estimate_.status;
    effect.subjects = estimate_.curves;
    effect.numerator_df = law_.numerator_df();
    effect.denominator_df = law_.denominator_df();
    for (Vector* values : {&effect.statistic, &effect.critical, &effect.pvalues, &effect.local_df})
      values->setConstant(plan_.points(), not_a_number);
    return effect;
  }

  void compare_point(Index i, double height, Effect& effect, Comparison& comparison) const {
    const double value = estimate_.value[i];
    const double error = estimate_.standard_error[i];
    const double radius = std::abs(value / error);
    const bool has_other_df = estimate_.local_df[i] != df_;
    const RadiusLaw local =
        has_other_df ? RadiusLaw(shape_.k, shape_.q, estimate_.local_df[i]) : law_;
    const double critical = has_other_df ? carried(height, law_, local) : height;
    effect.statistic[i] = local.f_value(radius);
    effect.critical[i] = local.f_value(critical);
    effect.local_df[i] = local.denominator_df();
    effect.pvalues[i] = 1;

    // A single contrast has a sign, and with these gaps its regions are those of its band.
    comparison.gaps.above[i] = value - critical * error;
    comparison.gaps.below[i] = -value - critical * error;
    const double own_height = has_other_df ? carried(radius, local, law_) : radius;
    if (own_height > 0) comparison.add_point(i, own_height);
  }

  static void add_decision(Decision decision, Effect& effect) {
    effect.reject = decision.reject();
    effect.pvalue = decision.pvalue;
    effect.pvalues = std::move(decision.pvalues);
    effect.intervals = std::move(decision.intervals);
    for (const Finding& found : decision.findings) {
      effect.regions.push_back({found.stretch.start, found.stretch.stop, found.level, found.pvalue,
                                effect.grid[found.peak], effect.statistic[found.peak]});
    }
  }

  const Estimate& estimate_;
  RadiusShape shape_;
  const Plan& plan_;
  double df_;
  RadiusLaw law_;
  Budget budget_;
  Mesh mesh_;
};

}  // namespace fairband::detail
