// The calls for sparse visits.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "fairband/schedule.hpp"
#include "fairband/visits.hpp"
#include "handles.hpp"

namespace fairband::capi {

using SubjectIds = Eigen::Matrix<Index, Eigen::Dynamic, 1>;

inline SubjectIds ids_of(const fairband_visits& given) {
  constexpr std::int64_t largest_id = 999'999'999'999'999;  // A message can show it exactly.
  items(given.subjects, given.length, max_items, "the subjects of a group");
  SubjectIds ids(static_cast<Index>(given.length));
  for (Index i = 0; i < ids.size(); ++i) {
    const std::int64_t id = given.subjects[i];
    if (id < 0 || id > largest_id || index_of(id) != id) {
      detail::fail(ErrorCode::invalid_data, "visit ", i, " has the subject ", id,
                   "; give ids that are not negative and have at most 15 digits");
    }
    ids[i] = index_of(id);
  }
  return ids;
}

/// Replaces ids by their ranks, since the core takes memory for every number up to the largest.
/// Returns the id of each rank.
inline std::vector<Index> count_from_zero(SubjectIds& ids) {
  std::vector<Index> distinct(ids.data(), ids.data() + ids.size());
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  for (Index i = 0; i < ids.size(); ++i) {
    ids[i] = std::lower_bound(distinct.begin(), distinct.end(), ids[i]) - distinct.begin();
  }
  return distinct;
}

/// It views the caller's times and values, and `subjects`.
inline Visits view_of_visits(const fairband_visits& given, const SubjectIds& subjects) {
  items(given.times, given.length, max_items, "the times of a group");
  items(given.values, given.length, max_items, "the values of a group");
  return {subjects, Eigen::Map<const Vector>(given.times, subjects.size()),
          Eigen::Map<const Vector>(given.values, subjects.size())};
}

inline SortedVisits sorted_visits(const fairband_visits* groups, size_t count) {
  items(groups, count, 2, "groups");
  std::array<SubjectIds, 2> subjects;
  std::vector<Visits> views;
  views.reserve(count);
  for (size_t g = 0; g < count; ++g) {
    subjects[g] = ids_of(groups[g]);
    views.push_back(view_of_visits(groups[g], subjects[g]));
  }
  if (count == 2) check_no_shared_subject(views[0], views[1]);
  for (SubjectIds& ids : subjects) count_from_zero(ids);  // The views see the new numbers.
  return SortedVisits(views);
}

inline fairband_status visits_grid(const fairband_visits* groups, size_t count, double* grid,
                                   size_t capacity, size_t* points, fairband_error* error) {
  return guarded(error, [&] {
    required(grid, "grid");
    required(points, "points");
    const Index room = checked_points(capacity);
    const Vector found = sorted_visits(groups, count).grid(room);
    if (found.size() > room) {
      detail::fail(ErrorCode::shape_mismatch, "the visits have a schedule of ", found.size(),
                   " times, but capacity is ", capacity, "; give room for at least 20");
    }
    std::copy_n(found.data(), found.size(), grid);
    *points = static_cast<size_t>(found.size());
  });
}

inline fairband_status make_visits_band(const fairband_workspace* workspace,
                                        const fairband_visits* groups, size_t count,
                                        double bandwidth, fairband_result* result,
                                        fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    const Plan& plan = plan_of(workspace);
    std::optional<double> width;
    if (bandwidth != 0) width = bandwidth;
    out.hold(sorted_visits(groups, count).band(plan, width));
  });
}

inline fairband_status make_curves_of_visits(const fairband_visits* visits, const double* grid,
                                             size_t points, fairband_result* result,
                                             fairband_error* error) {
  return fill(result, error, [&](Result& out) {
    SubjectIds subjects = ids_of(required(visits, "visits"));
    std::vector<Index> ids = count_from_zero(subjects);
    const Visits seen = view_of_visits(*visits, subjects);
    if (grid == nullptr && points == 0) {
      const Schedule schedule = on_schedule(seen.subjects, seen.times, seen.values);
      out.hold(PreparedCurves{copy_of(schedule.curves), schedule.grid, std::move(ids)});
      return;
    }
    const Vector own_grid = input(grid, points, checked_points(points), "grid");
    const RowMatrix curves = from_long(seen.subjects, seen.times, seen.values, own_grid);
    out.hold(PreparedCurves{copy_of(curves), own_grid, std::move(ids)});
  });
}

}  // namespace fairband::capi
