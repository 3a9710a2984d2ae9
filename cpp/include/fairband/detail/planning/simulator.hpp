// A scenario with every argument checked, which can then be simulated at any size.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "fairband/detail/planning/cells.hpp"
#include "fairband/detail/planning/conditions.hpp"
#include "fairband/detail/planning/quiet_points.hpp"
#include "fairband/power.hpp"
#include "fairband/rates.hpp"
#include "fairband/scenario.hpp"

namespace fairband::detail {

/// Counts the samples that reject: where findings are sought, on each interval, and at each point.
class FindingCounts {
 public:
  FindingCounts(const Plan& plan, PointRange sought, std::vector<bool> quiet)
      : knots_(plan.partition().knots),
        quiet_(std::move(quiet)),
        ranges_{sought},
        at_points_(static_cast<std::size_t>(plan.points())) {
    for (Index j = 0; j + 1 < knots_.size(); ++j) {
      ranges_.push_back(points_between(plan.grid(), knots_[j], knots_[j + 1]));
    }
    in_ranges_.resize(ranges_.size());
  }

  void add(const Rejections& batch) {
    for (Index i = 0; i < batch.rejected.rows(); ++i) {
      const std::uint8_t* const rejected = &batch.rejected(i, 0);
      for (std::size_t k = 0; k < at_points_.size(); ++k) at_points_[k] += rejected[k];
      for (std::size_t j = 0; j < ranges_.size(); ++j) {
        const std::uint8_t* const end = rejected + ranges_[j].end;
        if (std::find(rejected + ranges_[j].begin, end, 1) != end) ++in_ranges_[j];
      }
      if (has_finding_elsewhere(rejected)) ++elsewhere_;
    }
  }

  /// The result must have its count of samples.
  void set_rates(Power& result) const {
    const Rate overall = rate_of(in_ranges_[0], result.samples);
    result.power = overall.value;
    result.error = overall.error;
    result.quiet_points = quiet_;
    result.power_elsewhere = rate_of(elsewhere_, result.samples).value;
    for (Index j = 0; j + 1 < knots_.size(); ++j) {
      const Rate rate = rate_of(in_ranges_.data()[j + 1], result.samples);
      result.intervals.push_back({knots_[j], knots_[j + 1], rate.value, rate.error});
    }
    result.pointwise.resize(size_of(at_points_));
    result.pointwise_error.resize(size_of(at_points_));
    for (Index k = 0; k < size_of(at_points_); ++k) {
      const Rate rate = rate_of(at_points_.data()[k], result.samples);
      result.pointwise[k] = rate.value;
      result.pointwise_error[k] = rate.error;
    }
  }

 private:
  /// Whether there is a finding where one is sought, at a point that is not quiet.
  bool has_finding_elsewhere(const std::uint8_t* rejected) const {
    for (Index k = ranges_[0].begin; k < ranges_[0].end; ++k) {
      if (rejected[k] != 0 && !quiet_[k]) return true;
    }
    return false;
  }

  Vector knots_;
  std::vector<bool> quiet_;
  std::vector<PointRange> ranges_;  // The sought one, and then the intervals.
  std::vector<Index> in_ranges_, at_points_;
  Index elsewhere_ = 0;
};

/// Refuses the settings that the scenario's design would pass over.
inline void check_settings_honoured(const Scenario& scenario) {
  const auto refuse = [](const NotePiece& setting, PlannedDesign design) {
    fail(ErrorCode::invalid_option, setting, " is for ", mark::choice("design", design),
         "; leave it out");
  };
  if (scenario.design == PlannedDesign::anova) return;
  if (!scenario.term.empty()) refuse(mark::option("term"), PlannedDesign::anova);
  if (scenario.correlation) refuse(mark::option("correlation"), PlannedDesign::anova);
  if (scenario.assumptions.sphericity) refuse(mark::flag("sphericity", true), PlannedDesign::anova);
  if (scenario.assumptions.adjust_sphericity) {
    refuse(mark::choice("sphericity", "adjust"), PlannedDesign::anova);
  }
  if (scenario.assumptions.equal_variances && scenario.design != PlannedDesign::difference) {
    refuse(mark::flag("equal_var", true), PlannedDesign::difference);
  }
}

inline PlannedCells cells_of(const Scenario& scenario) {
  check_settings_honoured(scenario);
  return {scenario.between, scenario.within, scenario.term};
}

class Simulator {
 public:
  /// It refers to its arguments, which must outlive it.
  Simulator(const Scenario& scenario, const Plan& plan)
      : scenario_(scenario),
        plan_(plan),
        cells_(cells_of(scenario)),
        sought_(points_in(scenario.detect_in, "detect_in")) {
    check_shapes();
    for (const Variation& variation : scenario.variations) {
      variations_.push_back(
          in_conditions(variation, plan.points(), cells_.conditions(), scenario.correlation));
    }
    effect_.setZero(scenario.effect.rows(), plan.points());
    const PointRange inside = points_in(scenario.stretch, "stretch");
    for (Index k = inside.begin; k < inside.end; ++k) {
      std::copy_n(column(scenario.effect, k).data(), effect_.rows(), &effect_(0, k));
    }
  }

  Index groups() const {
    return scenario_.design == PlannedDesign::difference ? 2 : cells_.groups();
  }

  /// Whether there is an effect where it is sought, on a side that is tested.
  bool has_effect() const {
    double largest_mean = 0;
    double largest_effect = 0;
    for (Index k = sought_.begin; k < sought_.end; ++k) {
      const Vector means = effect_.col(k);
      largest_mean = std::max(largest_mean, means.cwiseAbs().maxCoeff());
      largest_effect = std::max(largest_effect, tested_size(means));
    }
    // Taking averages away from cell means leaves their rounding.
    return largest_effect > (is_experiment() ? 1e-12 * largest_mean : 0);
  }

  /// `sizes` has one for each group. Power::failures says whether any sample could be analysed.
  Power run(const std::vector<Index>& sizes, Index samples) const {
    const std::vector<Population> populations = populations_of(sizes);
    const Variables variables = is_experiment() ? cells_.variables(sizes) : Variables{};
    Power result = empty_result(sizes, samples);
    FindingCounts counts(
        plan_, sought_,
        quiet_points(sought_effects(), pooled_deviations(variations_, plan_.points())));
    // A plan repeats its resampling draws, so none serves more than a twentieth of the samples.
    // A batch also keeps its flags within 10 MB.
    const Index batch = std::max<Index>(std::min(samples / 20, 10'000'000 / plan_.points()), 1);
    for (Index done = 0; done < samples; done += batch) {
      if (scenario_.progress) scenario_.progress(sizes[0], real(done) / real(samples));
      const Rejections found =
          run_batch(populations, variables, done, std::min(batch, samples - done));
      counts.add(found);
      result.failures += found.failures;
      if (result.failure.empty()) result.failure = found.failure_note;
    }
    counts.set_rates(result);
    return result;
  }

 private:
  bool is_experiment() const { return scenario_.design == PlannedDesign::anova; }

  void check_shapes() const {
    const bool has_factors = !scenario_.between.empty() || !scenario_.within.empty();
    if (has_factors != is_experiment()) {
      fail(ErrorCode::invalid_option, mark::choice("design", PlannedDesign::anova),
           " needs between or within factors, and no other design takes them");
    }
    if (scenario_.effect.rows() != cells_.count()) {
      fail(ErrorCode::shape_mismatch, mark::option("effect"), " has ",
           counted(scenario_.effect.rows(), "curve"), ", but the design has ",
           counted(cells_.count(), "cell"), "; give one for each");
    }
    check_length(scenario_.effect.cols(), plan_.points(), mark::option("effect"));
    if (!every(scenario_.effect, is_finite)) {
      fail(ErrorCode::invalid_data, mark::option("effect"),
           " must be finite at every point; put 0 where there is none");
    }
    const Index given = size_of(scenario_.variations);
    if (given != 1 && given != groups()) {
      fail(ErrorCode::shape_mismatch, "there are ", given, " pilots or covariances for ",
           counted(groups(), "group"), "; give one, or one for each group");
    }
    for (const Variation& variation : scenario_.variations) {
      if (variation.rows.size() > 0 && every(variation.rows, is_finite)) continue;
      fail(ErrorCode::invalid_data, "a variation needs rows of finite values; make it with ",
           mark::function("variation_of_pilot"), " or ", mark::function("variation_of_covariance"));
    }
  }

  PointRange points_in(const std::optional<GridSpan>& span, const char* name) const {
    const Vector& grid = plan_.grid();
    if (!span) return {0, grid.size()};
    const PointRange range = points_between(grid, span->start, span->stop);
    // An end that lies far outside the grid suggests that the grid was forgotten.
    const auto is_close = [&](double end) {
      return std::abs(end - grid.mean()) <= 2 * (last(grid) - grid[0]);
    };
    if (range.begin < range.end && is_close(span->start) && is_close(span->stop)) return range;
    fail(ErrorCode::invalid_option, mark::option(name),
         " must be a start and a stop on the grid, which runs from ", mark::place(grid[0], 6),
         " to ", mark::place(last(grid), 6), "; got ", mark::place(span->start), " and ",
         mark::place(span->stop));
  }

  /// The size of the effect at one point, from the means there. It is not positive if the effect
  /// lies on the side that is not tested.
  double tested_size(const Vector& means) const {
    if (is_experiment()) return cells_.size_of_term(means);
    if (plan_.options().alternative == Alternative::greater) return means[0];
    if (plan_.options().alternative == Alternative::less) return -means[0];
    return std::abs(means[0]);
  }

  /// The size of the effect at each point; 0 where it is not sought, or its side is not tested.
  Vector sought_effects() const {
    Vector effects = Vector::Zero(plan_.points());
    for (Index k = sought_.begin; k < sought_.end; ++k) {
      effects[k] = std::max(tested_size(effect_.col(k)), 0.0);
    }
    return effects;
  }

  /// The means of a group's conditions, end to end. The second group of a difference has 0.
  Vector mean_of(Index group) const {
    const Index points = plan_.points();
    Vector mean = Vector::Zero(cells_.conditions() * points);
    if (group >= cells_.groups()) return mean;
    for (Index i = 0; i < mean.size(); ++i) {
      mean[i] = effect_(group * cells_.conditions() + i / points, i % points);
    }
    return mean;
  }

  std::vector<Population> populations_of(const std::vector<Index>& sizes) const {
    constexpr Index most_values = 100'000'000;  // In one sample, of which each worker holds one.
    double subjects = 0;
    for (const Index size : sizes) subjects += real(size);
    if (subjects * real(cells_.conditions() * plan_.points()) > real(most_values)) {
      fail(ErrorCode::invalid_option, "a sample of ", general_format(subjects, 17),
           " subjects is past the limit of ", with_commas(most_values), " values; thin the grid");
    }
    std::vector<Population> populations;
    for (const Index size : sizes) {
      const std::size_t group = populations.size();
      const Variation& variation = variations_[variations_.size() == 1 ? 0 : group];
      populations.push_back({size, mean_of(static_cast<Index>(group)), variation.rows,
                             variation.kind == ResidualKind::resampled, variation.holes});
    }
    return populations;
  }

  Plan plan_of_batch(Index first) const {
    Options options = plan_.options();
    if (resamples(options.method)) {
      const std::uint64_t seed = scenario_.seed + static_cast<std::uint64_t>(first);
      options.seed = scenario_.scramble_seed ? scenario_.scramble_seed(seed) : seed;
    }
    return Plan(plan_.grid(), options);
  }

  Rejections run_batch(const std::vector<Population>& populations, const Variables& variables,
                       Index first, Index samples) const {
    const Plan plan = plan_of_batch(first);
    const Simulation simulation{scenario_.seed, first, samples, scenario_.workers,
                                scenario_.heartbeat};
    const Assumptions assumptions = scenario_.assumptions;
    try {
      if (is_experiment()) {
        return simulate_effect(populations, variables, cells_.term(), plan, simulation,
                               assumptions);
      }
      return simulate_bands(populations, plan, simulation,
                            assumptions.equal_variances ? Variances::pooled : Variances::welch);
    } catch (const SampleError& error) {
      throw Error(error.cause());  // It lies in the options, and not in that one sample.
    }
  }

  Power empty_result(const std::vector<Index>& sizes, Index samples) const {
    Power result;
    result.sizes = sizes;
    result.samples = samples;
    result.design = scenario_.design;
    if (is_experiment()) result.term = cells_.name();
    result.grid = plan_.grid();
    result.effect = effect_;
    if (const auto& span = scenario_.detect_in) {
      result.detect_in = std::vector<double>{span->start, span->stop};
    }
    result.confidence_level = plan_.options().confidence_level;
    result.alternative = plan_.options().alternative;
    result.method = plan_.options().method;
    result.settings = scenario_.settings;
    result.residuals = name_of(variations_[0].kind);
    result.fwhm = variations_[0].fwhm;
    for (const Variation& variation : variations_) {
      if (variation.fwhm != variations_[0].fwhm) result.fwhm = 0;
      if (variation.pilot > 0) result.pilot_sizes.push_back(variation.pilot);
      if (variation.kind != variations_[0].kind) result.residuals = "gaussian and resampled";
    }
    return result;
  }

  const Scenario& scenario_;
  const Plan& plan_;
  PlannedCells cells_;
  PointRange sought_;
  std::vector<Variation> variations_;  // They have all conditions.
  Matrix effect_;                      // It is 0 outside the stretch.
};

}  // namespace fairband::detail
