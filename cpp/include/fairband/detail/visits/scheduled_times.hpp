// Whether visits follow a schedule, such as blood that is drawn at about 0.5, 1, 2 and 24 hours.
//
// The visits are cut at their widest gaps until no stretch holds many subjects twice. The medians
// of those stretches are the schedule, if nearly all visits lie close to one of them. So visits may
// be missed, and the steps may be of any size. bench/visits_warnings.py measures how often a
// schedule is found, and how often one is seen in random times.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "fairband/detail/rows.hpp"
#include "fairband/detail/visits/visit.hpp"

namespace fairband::detail {

/// A visit keeps the schedule if it lies within this part of a step from one of its times.
inline constexpr double keeping_reach = 1.0 / 3;

/// The place in a schedule of two times or more that is within `reach` of a visit, if any is. The
/// reach is a part of the step that the visit lies in, or of the nearest step if it lies in none.
inline std::optional<Index> round_of(const std::vector<double>& schedule, double time,
                                     double reach) {
  const Index after =
      std::clamp<Index>(std::lower_bound(schedule.begin(), schedule.end(), time) - schedule.begin(),
                        1, size_of(schedule) - 1);
  const double furthest = reach * (schedule[after] - schedule[after - 1]);
  if (std::abs(time - schedule[after]) <= furthest) return after;
  if (std::abs(time - schedule[after - 1]) <= furthest) return after - 1;
  return std::nullopt;
}

/// Whether every visit that keeps the schedule lies on one of its times, but for rounding.
inline bool is_kept_exactly(const std::vector<double>& schedule, const std::vector<Visit>& visits) {
  const double rounding = 1e-9 * (schedule.back() - schedule.front());
  return std::all_of(visits.begin(), visits.end(), [&](const Visit& visit) {
    const std::optional<Index> round = round_of(schedule, visit.time, keeping_reach);
    return !round || std::abs(visit.time - schedule[*round]) <= rounding;
  });
}

/// A schedule of more times than this is a dense recording, which any grid serves.
inline constexpr Index longest_advised_schedule = 30;

class ScheduleSearch {
 public:
  /// The subjects must be numbered from 0. The values play no part.
  explicit ScheduleSearch(std::vector<Visit> visits) : visits_(std::move(visits)) {
    const auto key = [](const Visit& visit) { return std::tie(visit.time, visit.subject); };
    const auto precedes = [&](const Visit& a, const Visit& b) { return key(a) < key(b); };
    const auto repeats = [&](const Visit& a, const Visit& b) { return key(a) == key(b); };
    std::sort(visits_.begin(), visits_.end(), precedes);
    visits_.erase(std::unique(visits_.begin(), visits_.end(), repeats), visits_.end());
    Index largest = 0;
    for (const Visit& visit : visits_) largest = std::max(largest, visit.subject);
    last_counted_.resize(largest + 1);
  }

  /// The times of the schedule in order; none if there is no schedule.
  std::vector<double> times() {
    const Stretch all{0, size_of(visits_)};
    const Index subjects = count_subjects(all);
    const bool most_return = 2 * all.size() >= 3 * subjects;
    if (subjects < fewest_visits || !most_return) return {};

    const std::vector<Stretch> rounds = without_strays(clusters_of(all));
    if (rounds.size() < 2) return {};
    std::vector<double> schedule;
    schedule.reserve(rounds.size());
    for (const Stretch round : rounds) schedule.push_back(median_time(round));
    const double kept = count_within(schedule, keeping_reach);
    const bool is_kept = kept >= least_kept * real(all.size()) &&
                         count_within(schedule, close_reach) >= least_close * real(all.size());
    const bool is_attended = kept >= least_attendance * real(subjects * size_of(schedule));
    return is_kept && is_attended ? schedule : std::vector<double>{};
  }

 private:
  /// A time of the schedule has so many visits, and a tenth of those of the busiest.
  static constexpr Index fewest_visits = 3;
  /// This part of the visits must keep the schedule. Two thirds of random times would.
  static constexpr double least_kept = 0.9;
  /// And this part must lie within a sixth of a step. A third of random times would.
  static constexpr double least_close = 0.65;
  static constexpr double close_reach = 1.0 / 6;
  /// This part of the subjects attends the average time, so that three batches may take turns.
  static constexpr double least_attendance = 0.3;
  /// Random times take under 40 passes over the visits. The search gives up after so many.
  static constexpr Index most_passes = 300;

  /// The visits from `begin` up to `end`, in the order of time.
  struct Stretch {
    Index begin, end;
    Index size() const { return end - begin; }
  };

  double median_time(Stretch stretch) const {
    const double lower = visits_[stretch.begin + (stretch.size() - 1) / 2].time;
    return (lower + visits_[stretch.begin + stretch.size() / 2].time) / 2;
  }

  double count_within(const std::vector<double>& schedule, double reach) const {
    return real(std::count_if(visits_.begin(), visits_.end(), [&](const Visit& visit) {
      return round_of(schedule, visit.time, reach).has_value();
    }));
  }

  double gap_before(Index i) const { return visits_[i].time - visits_[i - 1].time; }

  Index count_subjects(Stretch stretch) {
    ++counts_made_;
    Index subjects = 0;
    for (Index i = stretch.begin; i < stretch.end; ++i) {
      Index& counted = last_counted_[visits_[i].subject];
      if (counted != counts_made_) ++subjects;
      counted = counts_made_;
    }
    return subjects;
  }

  /// The visit after the widest gap. Of equal gaps it is the one nearest to the middle.
  Index after_widest_gap(Stretch stretch) const {
    const Index middle = stretch.begin + stretch.size() / 2;
    Index widest = middle;
    for (Index i = stretch.begin + 1; i < stretch.end; ++i) {
      const bool wins_tie =
          gap_before(i) == gap_before(widest) && std::abs(i - middle) < std::abs(widest - middle);
      if (gap_before(i) > gap_before(widest) || wins_tie) widest = i;
    }
    return widest;
  }

  /// Where to cut a stretch that holds more than one time of the schedule. It does if over a tenth
  /// of its subjects come twice, or if it is two tight batches with a wide gap between them.
  std::optional<Index> cut_of(Stretch stretch) {
    const double width = visits_[stretch.end - 1].time - visits_[stretch.begin].time;
    if (width == 0) return std::nullopt;
    const Index cut = after_widest_gap(stretch);
    if (real(stretch.size()) > 1.1 * real(count_subjects(stretch))) return cut;
    const Index smaller_side = std::min(cut - stretch.begin, stretch.end - cut);
    const bool has_two_batches = smaller_side >= std::max(fewest_visits, stretch.size() / 3);
    if (has_two_batches && gap_before(cut) > 0.75 * width) return cut;
    return std::nullopt;
  }

  /// The stretches that need no further cut, in the order of time.
  std::vector<Stretch> clusters_of(Stretch all) {
    std::vector<Stretch> clusters;
    std::vector<Stretch> pending = {all};
    Index work = 0;
    while (!pending.empty()) {
      const Stretch stretch = pending.back();
      pending.pop_back();
      work += stretch.size();
      if (work > most_passes * all.size()) return {};
      if (const std::optional<Index> cut = cut_of(stretch)) {
        pending.push_back({*cut, stretch.end});
        pending.push_back({stretch.begin, *cut});
      } else {
        clusters.push_back(stretch);
      }
    }
    return clusters;
  }

  static std::vector<Stretch> without_strays(const std::vector<Stretch>& clusters) {
    Index needed = fewest_visits;
    for (const Stretch cluster : clusters) needed = std::max(needed, cluster.size() / 10);
    std::vector<Stretch> rounds;
    for (const Stretch cluster : clusters) {
      if (cluster.size() >= needed) rounds.push_back(cluster);
    }
    return rounds;
  }

  std::vector<Visit> visits_;
  std::vector<Index> last_counted_;  // For each subject, the latest count that it was in.
  Index counts_made_ = 0;
};

}  // namespace fairband::detail
