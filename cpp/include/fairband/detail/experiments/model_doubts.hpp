// Signs that an experiment's model does not suit its curves. They read the design and the
// residuals, and never the test of one of its effects. docs/validation-designs.md has their rates.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/effect_pipeline.hpp"
#include "fairband/detail/experiments/contrast_permutation.hpp"
#include "fairband/detail/experiments/fitted_subjects.hpp"
#include "fairband/sample_bands.hpp"

namespace fairband::detail {

/// The mean square of the values that are not NaN; NaN if there are none.
inline double mean_square_of(const Matrix& values) {
  double sum = 0, count = 0;
  for (Index i = 0; i < values.size(); ++i) {
    if (std::isnan(values.data()[i])) continue;
    sum += square(values.data()[i]);
    count += 1;
  }
  return sum / count;
}

class ModelDoubts {
 public:
  /// The subjects must outlive it.
  explicit ModelDoubts(const FittedSubjects& subjects)
      : subjects_(subjects),
        everyone_(first_rows(subjects.count())),
        design_(subjects.between().design(everyone_)) {}

  /// Whether the band of some two groups would warn of skew.
  bool has_skewed_groups() const {
    if (subjects_.between().count() == 1) return false;
    const Responses residuals = residuals_of(levels());
    std::vector<Sample> groups;
    for (const Index cell : subjects_.between().tested_cells()) {
      const Rows& own = subjects_.in_cell(cell);
      if (size_of(own) >= 3) add_sample(joined_curves(residuals, own), groups);
    }
    return has_skewed_pair(std::move(groups), /*paired=*/false);
  }

  /// Whether the paired band of some two conditions would.
  bool has_skewed_conditions() const {
    if (subjects_.within().count() == 1) return false;
    std::vector<Sample> conditions;
    for (const Index condition : subjects_.within().tested_cells()) {
      const Responses alone = subjects_.in_condition(condition, subjects_.all_components());
      add_sample(joined_curves(residuals_of(alone), everyone_), conditions);
    }
    return has_skewed_pair(std::move(conditions), /*paired=*/true);
  }

  /// Whether the band of the mean would, in an experiment that has no other effect.
  bool has_skewed_mean() const {
    if (!subjects_.layout().names().empty()) return false;
    const Matrix curves = joined_curves(levels(), everyone_);
    bool skewed = false;
    lack_of_data([&] { skewed = mean_band(curves.transpose()).doubts.skewed; });
    return skewed;
  }

  /// Each subject is carried to the covariates' overall means along its own slopes, which are noise
  /// if its trials hardly differ. This is the factor by which that raises the variance of the
  /// subjects' levels, in the component where it does most.
  double variance_from_carrying() const {
    const Cells& within = subjects_.within();
    if (within.covariates().empty()) return 1;
    const Responses carried = levels();
    Responses at_own_means = carried;
    for (Index c = 0; c < size_of(within.covariates()); ++c) {
      const Responses slopes = responses(within.contrasts_of(within.covariates()[c].term()));
      for (const Index subject : everyone_) {
        const double distance = subjects_.layout().mean_of_subject(
            subject, [&](Index trial) { return within.value_of(c, trial); });
        for (Index j = 0; j < carried.count(); ++j) {
          add_multiple(distance, &slopes.curves[j](0, subject), &at_own_means.curves[j](0, subject),
                       carried.points());
        }
      }
    }
    const Responses with = residuals_of(carried), without = residuals_of(at_own_means);
    double largest = 0;
    for (Index j = 0; j < carried.count(); ++j) {
      largest =
          std::fmax(largest, mean_square_of(with.curves[j]) / mean_square_of(without.curves[j]));
    }
    return largest;
  }

  /// The name of a covariate of the subjects whose common slope evidently differs between their
  /// groups: a test of that rejects, at 0.05 over the number of those covariates.
  std::optional<std::string> covariate_with_unequal_slopes(const Vector& grid,
                                                           bool equal_variances) const {
    const Cells& common = subjects_.between();
    const Index covariates = size_of(common.covariates());
    const bool could_separate = common.count() > 1 && common.count() * covariates <= max_cells;
    if (covariates == 0 || common.has_separate_slopes() || !could_separate) return std::nullopt;

    Options options;
    options.confidence_level = 1 - 0.05 / real(covariates);
    options.tight = true;
    const Plan plan(grid, options);
    const Cells separate = common.with_separate_slopes();
    const Responses own = levels();
    for (Index c = 0; c < covariates; ++c) {
      const Contrasts differences{
          separate, separate.differences_of_slopes(c), {equal_variances}, ""};
      if (rejects(differences, own, plan)) return common.covariates()[c].name;
    }
    return std::nullopt;
  }

 private:
  /// A group or a condition.
  struct Sample {
    Matrix residuals;  ///< A column is a curve.
    double variance;   ///< That of its mean, on average over the points.
  };

  static void add_sample(Matrix residuals, std::vector<Sample>& samples) {
    const double variance = mean_square_of(residuals) / real(residuals.cols() - 1);
    if (is_number(variance)) samples.push_back({std::move(residuals), variance});
  }

  /// Skew cancels between means that are equally precise. So of many samples this judges only
  /// three: the most precise, the middle one and the least precise. That also keeps the false
  /// alarms from growing with their number.
  static bool has_skewed_pair(std::vector<Sample> samples, bool paired) {
    if (samples.size() < 2) return false;
    std::sort(samples.begin(), samples.end(),
              [](const Sample& a, const Sample& b) { return a.variance < b.variance; });
    const Sample& steadiest = samples.front();
    const Sample& middle = samples[samples.size() / 2];
    const Sample& noisiest = samples.back();
    const Plan plan(even_grid(middle.residuals.rows()));
    const auto is_skewed = [&](const Sample& a, const Sample& b) {
      const Curves x = a.residuals.transpose(), y = b.residuals.transpose();
      bool skewed = false;
      lack_of_data([&] {
        skewed = (paired ? paired_band(x, y, plan) : difference_band(x, y, plan)).doubts.skewed;
      });
      return skewed;
    };
    if (is_skewed(noisiest, steadiest)) return true;
    return samples.size() > 2 && (is_skewed(noisiest, middle) || is_skewed(middle, steadiest));
  }

  /// False too if the subjects are too few for the test, or its contrasts too many.
  static bool rejects(const Contrasts& contrasts, const Responses& responses, const Plan& plan) {
    if (contrasts.columns.cols() * responses.count() > max_contrasts) return false;
    bool exceeds = false;
    lack_of_data([&] {
      ContrastFit fit(contrasts, responses, plan.options());
      Estimate estimate;
      fit.run(Design::regression, estimate);
      const Effect effect = RadiusTest(estimate, fit.shape(), plan).run(/*decides=*/false, {});
      for (Index k = 0; k < plan.points(); ++k) {
        if (effect.statistic[k] > effect.critical[k]) exceeds = true;
      }
    });
    return exceeds;
  }

  Responses responses(const Matrix& contrast) const {
    return subjects_.responses(contrast, subjects_.all_components());
  }

  /// Each subject's mean over its conditions.
  Responses levels() const { return responses(subjects_.within().contrasts_of(0)); }

  Responses residuals_of(const Responses& own) const { return residuals_under(design_, own); }

  const FittedSubjects& subjects_;
  Rows everyone_;
  Matrix design_;
};

}  // namespace fairband::detail
