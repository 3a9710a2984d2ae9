// The power of a planned study, and the size that it needs.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "fairband/grid.hpp"
#include "fairband/methods.hpp"
#include "fairband/record.hpp"

namespace fairband {

/// The analysis of a planned study: a band against 0, or one effect of an experiment.
enum class PlannedDesign { mean, paired, difference, anova };

namespace detail {
template <>
inline constexpr Names<4> names<PlannedDesign> = {"mean", "paired", "difference", "anova"};
}  // namespace detail

/// The chance of a finding from `start` to `stop`, both included, and its Monte Carlo error.
struct IntervalPower {
  double start, stop, power, error;
};

template <>
struct RecordOf<IntervalPower> {
  template <class Self, class Visit>
  static void fields(Self& interval, Visit&& visit) {
    visit(Field("start"), interval.start);
    visit(Field("stop"), interval.stop);
    visit(Field("power"), interval.power);
    visit(Field("error"), interval.error);
  }
};

struct Power {
  double power = 0;  ///< The share of simulated studies with a finding where one is sought.
  /// Its Monte Carlo standard error, which leaves out all doubt about the pilot.
  double error = 0;
  Vector pointwise, pointwise_error;  ///< The same at each grid point.
  std::vector<IntervalPower> intervals;
  std::vector<Index> sizes;  ///< The subjects in each group.

  // These repeat the scenario and its plan.
  PlannedDesign design = PlannedDesign::mean;
  std::optional<std::string> term;
  Vector grid;
  Matrix effect;  ///< One row; for an experiment, a row for each cell.
  std::optional<std::vector<double>> detect_in;
  double confidence_level = 0.95;
  Alternative alternative = Alternative::two_sided;
  Method method = Method::fair;
  std::string settings;

  Index samples = 0;
  std::string residuals;           ///< "gaussian", "resampled" or "gaussian and resampled".
  std::vector<Index> pilot_sizes;  ///< Empty if covariances were given.
  Index failures = 0;  ///< The studies that could not be analysed. They count as finding nothing.
  Note failure;        ///< Why the first of those could not.
  /// That of variation_of_smoothness, if all groups have it; else 0. The effect is then Cohen's d.
  double fwhm = 0;

  // These serve the warnings, and are not stored.
  std::vector<bool> quiet_points{};  ///< Where the effect meets next to no spread; may be empty.
  double power_elsewhere = 0;        ///< The power if findings at those points did not count.

  /// Checks a result that was assembled from stored parts, so that using it is safe.
  void validate() const;
};

template <>
struct RecordOf<Power> {
  template <class Self, class Visit>
  static void fields(Self& power, Visit&& visit) {
    visit(Field("power"), power.power);
    visit(Field("error"), power.error);
    visit(Field("pointwise", Extent::points), power.pointwise);
    visit(Field("pointwise_error", Extent::points), power.pointwise_error);
    visit(Field("intervals"), power.intervals);
    visit(Field("sizes"), power.sizes);
    visit(Field("design"), power.design);
    visit(Field("term"), power.term);
    visit(Field("grid"), power.grid);
    visit(Field("effect"), power.effect);
    visit(Field("detect_in"), power.detect_in);
    visit(Field("confidence_level"), power.confidence_level);
    visit(Field("alternative"), power.alternative);
    visit(Field("method"), power.method);
    visit(Field("settings"), power.settings);
    visit(Field("n_samples"), power.samples);
    visit(Field("residuals"), power.residuals);
    visit(Field("pilot_sizes"), power.pilot_sizes);
    visit(Field("n_failed"), power.failures);
    visit(Field("failure"), power.failure);
    visit(Field("fwhm"), power.fwhm);
  }
};

inline void Power::validate() const {
  detail::check_grid(grid);
  const bool curves_fit = misfitting_field(*this, grid.size(), 0) == nullptr && effect.rows() > 0 &&
                          effect.cols() == grid.size();
  const bool has_both_ends = !detect_in || detect_in->size() == 2;
  const auto has_a_variance = [](Index curves) { return curves >= 2; };
  const bool pilots_fit = std::all_of(pilot_sizes.begin(), pilot_sizes.end(), has_a_variance);
  if (curves_fit && has_both_ends && pilots_fit && !sizes.empty()) return;
  detail::fail(ErrorCode::invalid_data, "the parts of the power do not fit together");
}

/// The Power at the smallest size that reaches the target.
struct SampleSize : Power {
  double target = 0;
  /// The power at sizes around that one, in order. All but it and the one before it rest on fewer
  /// samples.
  std::vector<Power> curve;
};

template <>
struct RecordOf<SampleSize> {
  template <class Self, class Visit>
  static void fields(Self& size, Visit&& visit) {
    RecordOf<Power>::fields(size, visit);
    visit(Field("target"), size.target);
    visit(Field("curve"), size.curve);
  }
};

}  // namespace fairband
