// Bands from sparse visits: each subject is seen a few times, at times of its own.
//
// All visits are smoothed together, so a subject who was seen once still counts. The times must not
// depend on the values. The band takes the bias of smoothing as nil, which fails at a jump of
// the mean. Apart from one sort, time and memory are linear in the visits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "fairband/detail/pipeline.hpp"
#include "fairband/detail/visits/bandwidth.hpp"
#include "fairband/detail/visits/explosions.hpp"
#include "fairband/detail/visits/smoothed_mean.hpp"
#include "fairband/schedule.hpp"

namespace fairband {

/// Views of one group: an entry a visit, in any order. A visit whose time or value is NaN is left
/// out.
struct Visits {
  Labels subjects;  ///< from 0
  VectorRef times, values;
};

namespace detail {

inline VisitGroup checked_group(const Visits& given, const Heartbeat& heartbeat) {
  check_visits(given.subjects, given.times, given.values);
  std::vector<Visit> visits = seen_visits(given.subjects, given.times, given.values);
  if (visits.empty()) fail(ErrorCode::too_little_data, "a group has no visit with a value");
  check_subject_numbers(given.subjects);
  VisitGroup group(std::move(visits), given.subjects.maxCoeff() + 1, heartbeat);
  const bool too_few_subjects = group.subjects() < 4;
  if (too_few_subjects || group.distinct_times().size() < 3) {
    fail(ErrorCode::too_little_data,
         "smoothing needs 4 subjects and 3 distinct times in each group, but one has ",
         too_few_subjects ? "fewer subjects" : "fewer times; compare at each time instead");
  }
  return group;
}

}  // namespace detail

/// The visits of one group or two, checked and sorted once for their grid and their bands. It keeps
/// no reference to the data.
class SortedVisits {
 public:
  explicit SortedVisits(const std::vector<Visits>& groups, Heartbeat heartbeat = {})
      : heartbeat_(std::move(heartbeat)) {
    if (groups.empty() || groups.size() > 2)
      detail::fail(ErrorCode::shape_mismatch, "give the visits of one group or two");
    groups_.reserve(groups.size());
    for (const Visits& group : groups) groups_.push_back(detail::checked_group(group, heartbeat_));
  }

  // The groups refer to the heartbeat in this very object.
  SortedVisits(const SortedVisits&) = delete;
  SortedVisits& operator=(const SortedVisits&) = delete;

  /// The grid that visits_grid gives for these groups.
  Vector grid(Index points = 101) const {
    constexpr std::size_t longest_schedule = 20;
    const auto [from, to] = detail::common_span(groups_);
    std::vector<double> times;
    for (const detail::VisitGroup& group : groups_) {
      for (const double time : group.distinct_times()) {
        const bool is_new = std::find(times.begin(), times.end(), time) == times.end();
        if (is_new && time >= from && time <= to) times.push_back(time);
        if (times.size() > longest_schedule) return even_grid(points, from, to);
      }
    }
    std::sort(times.begin(), times.end());
    return Eigen::Map<const Vector>(times.data(), detail::size_of(times));
  }

  /// The band that visits_band gives for these groups.
  Band band(const Plan& plan, std::optional<double> bandwidth = {}) const {
    detail::check_honoured(plan.options(), Analysis::visits_band);
    const double width = bandwidth ? checked(*bandwidth) : detail::choose_bandwidth(groups_);
    Workspace workspace;
    detail::Estimate& band = workspace.buffers.estimate;
    const Vector unit_errors =
        detail::visits_estimate(groups_, plan.grid(), width, plan.options(), band);
    detail::finish(plan, workspace);
    // The other points keep their threshold, which is valid without those that are dropped. These
    // two methods count or weigh the usable points, so their tests need it solved anew.
    const bool weighs_points =
        band.method == Method::bonferroni || band.method == Method::narrowest;
    if (detail::drop_exploded_points(unit_errors, band) && weighs_points)
      detail::finish(plan, workspace);
    return band;
  }

 private:
  static double checked(double bandwidth) {
    if (bandwidth >= 1e-100 && bandwidth <= 1e100) return bandwidth;  // The range of a grid.
    detail::fail(ErrorCode::invalid_option, detail::mark::option("bandwidth"),
                 " must be positive and finite, in the units of the times; got ", bandwidth);
  }

  Heartbeat heartbeat_;
  std::vector<detail::VisitGroup> groups_;
};

/// Even points over the stretch that the central 98 % of every group's visits cover. If that has 20
/// distinct times or fewer, as a common schedule does, nothing is known between them. Then the grid
/// is those times.
inline Vector visits_grid(const std::vector<Visits>& groups, Index points = 101) {
  return SortedVisits(groups).grid(points);
}

/// The band for the mean of one group of subjects, or for the first of two minus the second. The
/// bandwidth, the standard deviation of the kernel, is chosen from the data unless it is given.
inline Band visits_band(const std::vector<Visits>& groups, const Plan& plan,
                        std::optional<double> bandwidth = {}, const Heartbeat& heartbeat = {}) {
  return SortedVisits(groups, heartbeat).band(plan, bandwidth);
}

/// For two groups whose subjects are numbered together, as when they come from one table.
inline void check_no_shared_subject(const Visits& first, const Visits& second) {
  std::vector<Index> known(first.subjects.data(), first.subjects.data() + first.subjects.size());
  std::sort(known.begin(), known.end());
  for (Index i = 0; i < second.subjects.size(); ++i) {
    if (!std::binary_search(known.begin(), known.end(), second.subjects[i])) continue;
    detail::fail(ErrorCode::invalid_data, detail::mark::subject(second.subjects[i]),
                 " has visits in both groups, which must be independent; correct its group or, if "
                 "the ids start again in each group, make them distinct");
  }
}

}  // namespace fairband
