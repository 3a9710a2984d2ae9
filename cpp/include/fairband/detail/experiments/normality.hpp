// The test that an experiment's residuals are Gaussian. A sample is an experiment without factors.
//
// Each cell between subjects is a group, with its own mean and slopes. A rotation mixes curves, so
// it cannot take holes: the test uses the subjects that are seen wherever any of them is.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "fairband/detail/draws/rotations.hpp"
#include "fairband/detail/exact_pipeline.hpp"
#include "fairband/detail/experiments/cells.hpp"
#include "fairband/detail/experiments/responses.hpp"

namespace fairband::detail {

/// What tests of within effects rest on: a subject's mean over its tested conditions, how each of
/// them differs from that mean, and its slopes. Each is a column of weights for the coefficients.
inline Matrix residual_combinations(const Cells& within) {
  const Rows conditions = within.tested_cells();
  Rows coefficients = conditions;
  for (Index c = within.count(); c < within.coefficients(); ++c) {
    if (!within.has_separate_slopes() || within.is_tested(c % within.count())) {
      coefficients.push_back(c);
    }
  }
  const Index count = size_of(conditions);
  const Index means = count > 1 ? 1 : 0;
  Matrix combinations = Matrix::Zero(within.coefficients(), size_of(coefficients) + means);
  for (Index c = 0; c < size_of(coefficients); ++c) combinations(coefficients[c], c) = 1;
  if (means == 0) return combinations;
  for (const Index row : conditions) {
    for (Index c = 0; c < count; ++c) combinations(row, c) -= 1 / real(count);
    combinations(row, size_of(coefficients)) = 1 / real(count);
  }
  return combinations;
}

class NormalityTest {
 public:
  NormalityTest(const Cells& between, const Responses& responses)
      : between_(between), responses_(responses), present_(responses.attendance().present) {
    for (Index k = 0; k < points(); ++k) {
      const auto is_seen = [&](Index subject) { return responses.seen(subject, k); };
      is_covered_.push_back(std::any_of(present_.begin(), present_.end(), is_seen));
    }
    std::vector<Rows> cells(between.count());
    for (const Index subject : present_) {
      if (is_complete(subject)) cells[between.cell_of(subject)].push_back(subject);
    }
    for (const Rows& subjects : cells) add_group(subjects);
    if (groups_.empty()) refuse_few();
  }

  ExactTest run(const Plan& plan, Monitor monitor) const {
    constexpr Index default_rotations = 1000;  // Each costs as much as a hundred flips of sign.
    const ExactDraws draws({countless, 1}, plan, std::move(monitor), default_rotations);
    ShapeMoments moments(groups_, points());
    for (const ResidualGroup& group : groups_) moments.add(group.residuals());
    const Vector scores = moments.scores();
    const Estimate estimate = estimate_of(moments.skewness());
    check_some_usable(estimate);

    ExactTest test = start_test(Rearrangement::rotations, estimate, Vector::Zero(points()), draws);
    test.kurtosis = moments.kurtosis();
    test.incomplete = size_of(present_) - complete_;
    const OwnScores own{scores, scores, [](Index /*k*/, double score) { return score; }};
    finish_exactly(own, estimate.deviation, maxima_of_rotations(groups_, draws), draws, test);
    return test;
  }

 private:
  /// With fewer, every rotation gives the same residuals, or their mirror image.
  static constexpr Index fewest_df = 2;

  Index points() const { return responses_.points(); }

  bool is_complete(Index subject) const {
    for (Index k = 0; k < points(); ++k) {
      if (is_covered_[k] && !responses_.seen(subject, k)) return false;
    }
    return true;
  }

  void add_group(const Rows& subjects) {
    complete_ += size_of(subjects);
    if (size_of(subjects) <= fewest_df) return;
    Matrix values = Matrix::Zero(size_of(subjects), responses_.count() * points());
    Vector sizes(values.cols());
    for (Index c = 0; c < values.cols(); ++c) {
      const Index response = c / points(), k = c % points();
      sizes[c] = responses_.sizes[response][k];
      if (!is_covered_[k]) continue;
      for (Index i = 0; i < values.rows(); ++i)
        values(i, c) = responses_.curves[response](k, subjects[i]);
    }
    ResidualGroup group(between_.design(subjects), std::move(values), sizes, responses_.coarseness);
    if (group.df() >= fewest_df) groups_.push_back(std::move(group));
  }

  Estimate estimate_of(const Vector& skewness) const {
    Estimate estimate;
    estimate.reset(Design::regression, points());
    estimate.value = skewness;
    double df = 0;
    for (const ResidualGroup& group : groups_) {
      estimate.curves += group.count();
      df += real(group.df());
    }
    for (Index k = 0; k < points(); ++k) {
      set_point(estimate, k, is_covered_[k], /*variance=*/is_number(skewness[k]) ? 1 : 0, df);
    }
    return estimate;
  }

  [[noreturn]] void refuse_few() const {
    if (complete_ < size_of(present_)) {
      fail(ErrorCode::too_little_data,
           "a test of normality needs complete curves, 3 in some group, but only ", complete_,
           " of ", size_of(present_),
           " have no holes; fill the holes, or take a stretch of the grid that most curves cover");
    }
    fail(ErrorCode::too_little_data,
         "a test of normality needs 3 curves in some group, and one more for each covariate; "
         "use more curves, or fewer groups");
  }

  const Cells& between_;
  const Responses& responses_;
  Rows present_;
  std::vector<bool> is_covered_;  // for each point, whether any subject is seen there
  Index complete_ = 0;
  std::vector<ResidualGroup> groups_;
};

}  // namespace fairband::detail
