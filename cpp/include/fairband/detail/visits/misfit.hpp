// Whether a smooth fit misses its visits somewhere, as it does where the mean bends faster than the
// bandwidth can follow.
//
// Runs of 8, 16, 32 and more consecutive visits, each half over the last, are tested for residuals
// of one sign: by a t test of the subjects' sums, with Bonferroni's correction. Each length gets an
// equal part of the level, so that the few long runs keep their power.
// bench/visits_warnings.py measures how often that finds a misfit, in sound fits and in biased
// ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "fairband/detail/visits/smoother.hpp"
#include "fairband/student_t.hpp"

namespace fairband::detail {

class MisfitSearch {
 public:
  MisfitSearch(const VisitGroup& group, const Smooth& fit)
      : group_(group), fit_(fit), subject_of_(group.size()), sums_(group.subjects()) {
    Index subject = 0;
    group.each_subject([&](SubjectVisits visits) {
      for (const Index i : visits) subject_of_[i] = subject;
      ++subject;
    });
  }

  /// The middle time of the run that the fit misses most clearly, if its corrected p-value is
  /// under `level`.
  std::optional<double> place(double level) {
    double lengths = 0;
    double smallest = infinity;
    double where = 0;
    for (Index length = shortest_run; 2 * length <= group_.size(); length *= 2) {
      lengths += 1;
      const Index step = length / 2;
      const Index last_begin = group_.size() - length;
      const Index runs = (last_begin + step - 1) / step + 1;
      for (Index run = 0; run < runs; ++run) {
        const Index begin = std::min(run * step, last_begin);
        const double corrected = real(runs) * pvalue_of(begin, begin + length);
        if (corrected >= smallest) continue;
        smallest = corrected;
        where = group_[begin + step].time;
      }
    }
    if (lengths > 0 && lengths * smallest < level) return where;
    return std::nullopt;
  }

 private:
  static constexpr Index shortest_run = 8;
  static constexpr double fewest_subjects = 5;
  /// Residuals that are more skewed than this often lie all on the side of their short tail by
  /// chance. Such runs were taken for a misfit in half of large log-normal samples, so they pass.
  static constexpr double skewed = 0.5;
  /// No t below this can have a corrected p-value that counts, so its tail is not computed.
  static constexpr double smallest_t = 1.5;

  double pvalue_of(Index begin, Index end) {
    for (Index i = begin; i < end; ++i) sums_[subject_of_[i]] += fit_.residuals[i];
    double subjects = 0, sum = 0, squares = 0;
    for (Index i = begin; i < end; ++i) {
      double& own = sums_[subject_of_[i]];
      if (own != 0) subjects += 1;
      sum += own;
      squares += square(own);
      own = 0;  // So each subject counts once, and the next run starts from nothing.
    }
    const bool is_on_short_side = std::abs(fit_.skewness) > skewed && sum * fit_.skewness < 0;
    if (subjects < fewest_subjects || is_on_short_side) return 1;
    // The floor serves sums that are all equal, as where every subject starts at 0.
    const double scatter = std::max(squares - square(sum) / subjects, epsilon * squares);
    const double t = std::abs(sum) / std::sqrt(subjects * scatter / (subjects - 1));
    return t > smallest_t ? 2 * StudentT(subjects - 1).tail(t) : 1;
  }

  const VisitGroup& group_;
  const Smooth& fit_;
  std::vector<Index> subject_of_;  // For each visit, with the subjects numbered without gaps.
  std::vector<double> sums_;       // Of each subject's residuals in the current run.
};

}  // namespace fairband::detail
