// Signs that smoothing does not suit some visits: a schedule, a misfit, or dropout.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fairband/detail/estimates/dropout.hpp"
#include "fairband/detail/visits/misfit.hpp"
#include "fairband/detail/visits/scheduled_times.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail {

inline void find_misfit(const std::vector<VisitGroup>& groups, const std::vector<Smooth>& fits,
                        Doubts& doubts) {
  // The fit has taken the chance out of long runs of its residuals, so most of this is not spent.
  constexpr double level = 0.2;
  for (Index g = 0; g < size_of(groups) && !doubts.misfit_place; ++g) {
    doubts.misfit_place = MisfitSearch(groups[g], fits[g]).place(level / real(size_of(groups)));
  }
}

/// The misfit must have been sought. Smoothing is sound on a long schedule, and at the very times
/// of an exact one, unless it misses the visits.
inline void find_neglected_schedule(const std::vector<VisitGroup>& groups, Doubts& doubts) {
  std::vector<Visit> visits;
  Index subject = 0;
  for (const VisitGroup& group : groups) {
    group.each_subject([&](SubjectVisits own) {
      for (const Index i : own) visits.push_back({subject, group[i].time, 0});
      ++subject;
    });
  }
  const std::vector<double> rounds = ScheduleSearch(visits).times();
  if (rounds.empty()) return;
  const bool needs_own_grid =
      size_of(rounds) <= longest_advised_schedule && !is_kept_exactly(rounds, visits);
  if (needs_own_grid || doubts.misfit_place) doubts.scheduled_times = size_of(rounds);
}

/// A subject ends early if it is last seen before the last tenth of the span. The residuals of
/// those last visits are scored by their own root mean square, since the spread may change in time.
inline void find_dropout(const VisitGroup& group, const Smooth& fit, const Vector& grid,
                         Doubts& doubts) {
  const double late = between(group.span_start(), group.span_stop(), 0.9);
  EarlyEnds ends;
  double squares = 0;
  group.each_subject([&](SubjectVisits visits) {
    const double time = group[visits.latest()].time;
    if (time >= late) return;
    ends.add_end(cell_of(grid, time));
    ends.add_score(fit.residuals[visits.latest()]);
    squares += square(fit.residuals[visits.latest()]);
  });
  if (squares == 0) return;
  ends.sum /= std::sqrt(squares / real(ends.count));
  doubt_dropout(ends, ends, doubts.dropout);
}

inline void screen_visits(const std::vector<VisitGroup>& groups, const std::vector<Smooth>& fits,
                          const Vector& grid, Doubts& doubts) {
  find_misfit(groups, fits, doubts);
  find_neglected_schedule(groups, doubts);
  if (doubts.scheduled_times > 0 && doubts.misfit_place) return;  // The residuals are then biased.
  for (Index g = 0; g < size_of(groups); ++g) find_dropout(groups[g], fits[g], grid, doubts);
}

}  // namespace fairband::detail
