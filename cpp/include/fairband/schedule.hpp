// Visits on a schedule: everybody is seen at about the same few times.
//
// Nothing is known between those times, and one bandwidth cannot serve both their short and their
// long steps. So the schedule is the grid, and the curves on it take any band.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "fairband/detail/visits/scheduled_times.hpp"
#include "fairband/reshape.hpp"

namespace fairband {

struct Schedule {
  Vector grid;       ///< The median time of each round of visits.
  RowMatrix curves;  ///< A row for each subject, with NaN for a round that it missed.
  bool is_exact;     ///< Whether every visit that keeps the schedule lies on the grid itself.
};

namespace detail {

struct ScheduledVisit {
  Visit visit;
  Index round;
};

/// Of each subject's visits, those that lie nearest to a time of the schedule, and within half of
/// its step. The visits must be sorted by subject and time, without repeats.
inline std::vector<ScheduledVisit> nearest_visits(const std::vector<Visit>& visits,
                                                  const std::vector<double>& rounds) {
  std::vector<ScheduledVisit> nearest;
  for (const Visit& visit : visits) {
    const std::optional<Index> round = round_of(rounds, visit.time, /*reach=*/0.5);
    if (!round) continue;
    const auto distance = [&](const Visit& it) { return std::abs(it.time - rounds[*round]); };
    const bool is_taken = !nearest.empty() && nearest.back().visit.subject == visit.subject &&
                          nearest.back().round == *round;
    if (!is_taken) {
      nearest.push_back({visit, *round});
    } else if (distance(visit) < distance(nearest.back().visit)) {
      nearest.back().visit = visit;
    }
  }
  return nearest;
}

/// The parabola through three visits, at a time near the middle one.
inline double on_parabola(const Visit& before, const Visit& middle, const Visit& after,
                          double time) {
  const double slope_before = (middle.value - before.value) / (middle.time - before.time);
  const double slope_after = (after.value - middle.value) / (after.time - middle.time);
  const double fraction = (time - before.time) / (after.time - before.time);
  return middle.value + (time - middle.time) * between(slope_before, slope_after, fraction);
}

}  // namespace detail

/// The schedule that the visits keep, if there is one. The arguments are those of from_long.
///
/// Each visit is carried to the time of its round along the parabola through it and the subject's
/// visits on either side. Straight lines would err in the same direction for early and late visits,
/// which a large study then shows as a bias. A subject's first and last visit count as they are.
inline std::optional<Schedule> find_schedule(const Labels& subjects, const VectorRef& times,
                                             const VectorRef& values) {
  using namespace detail;
  check_visits(subjects, times, values);
  check_subject_numbers(subjects);
  std::vector<Visit> visits = seen_visits(subjects, times, values);
  const std::vector<double> rounds = ScheduleSearch(visits).times();
  if (rounds.empty()) return std::nullopt;

  const Vector grid = Eigen::Map<const Vector>(rounds.data(), size_of(rounds));
  Schedule schedule{grid, empty_curves(subjects, grid.size()), is_kept_exactly(rounds, visits)};
  sort_by_subject(visits);
  average_repeats(visits);
  const std::vector<ScheduledVisit> kept = nearest_visits(visits, rounds);
  for (Index i = 0; i < size_of(kept); ++i) {
    const auto& [visit, round] = kept[i];
    const bool has_both_sides = i > 0 && kept[i - 1].visit.subject == visit.subject &&
                                i + 1 < size_of(kept) && kept[i + 1].visit.subject == visit.subject;
    schedule.curves(visit.subject, round) =
        has_both_sides ? on_parabola(kept[i - 1].visit, visit, kept[i + 1].visit, grid[round])
                       : visit.value;
  }
  return schedule;
}

/// The same for a user who has asked for the schedule, so that it is an error if there is none.
inline Schedule on_schedule(const Labels& subjects, const VectorRef& times,
                            const VectorRef& values) {
  if (std::optional<Schedule> schedule = find_schedule(subjects, times, values)) return *schedule;
  detail::fail(ErrorCode::invalid_data,
               "the visits keep no common schedule; give the planned times as ",
               detail::mark::option("grid"), ", or smooth the visits with ",
               detail::mark::function("visits_band"));
}

}  // namespace fairband
