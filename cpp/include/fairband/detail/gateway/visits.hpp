// The call for sparse visits.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "fairband/detail/gateway/bands.hpp"
#include "fairband/detail/gateway/factors.hpp"
#include "fairband/visits.hpp"

namespace fairband::detail::gateway {

/// The visits of one group.
struct VisitColumns {
  std::vector<Index> subjects;
  std::vector<double> times, values;

  Visits view() const {
    const Index count = size_of(subjects);
    return {Eigen::Map<const Eigen::Matrix<Index, Eigen::Dynamic, 1>>(subjects.data(), count),
            Eigen::Map<const Vector>(times.data(), count),
            Eigen::Map<const Vector>(values.data(), count)};
  }
};

inline std::optional<Factor> two_groups_of(const Value* labels) {
  if (labels == nullptr) return std::nullopt;
  Factor groups = factor_of(*labels);
  if (groups.levels.size() == 2) return groups;
  fail(ErrorCode::invalid_data, mark::option("groups"), " has ",
       counted(size_of(groups.levels), "label"), " (", listed(groups.levels),
       "); keep the visits of two groups, or leave it out for the mean of all");
}

inline std::vector<VisitColumns> visits_by_group(const Factor& subjects, const Vector& times,
                                                 const Vector& values,
                                                 const std::optional<Factor>& groups) {
  std::vector<Index> sizes = {size_of(subjects.codes), times.size(), values.size()};
  if (groups) sizes.push_back(size_of(groups->codes));
  if (std::count(sizes.begin(), sizes.end(), sizes[0]) < size_of(sizes)) {
    fail(ErrorCode::shape_mismatch,
         groups ? "ids, times, values and groups" : "ids, times and values",
         " must have one entry a visit, but have ", joined_by_and(as_texts(sizes)));
  }
  std::vector<VisitColumns> by_group(groups ? 2 : 1);
  for (Index i = 0; i < times.size(); ++i) {
    VisitColumns& own = by_group.data()[groups ? groups->codes.data()[i] : 0];
    own.subjects.push_back(subjects.codes.data()[i]);
    own.times.push_back(times[i]);
    own.values.push_back(values[i]);
  }
  return by_group;
}

inline Value call_visits_band(Call& call) {
  const Factor subjects = factor_of(call.required("ids"));
  call.language().subject_labels = subjects.levels;
  const Vector times = vector_of(call.required("times"));
  const Vector values = vector_of(call.required("values"));
  const std::optional<Factor> groups = two_groups_of(call.optional("groups"));
  const Value* const grid = call.optional("grid");
  if (grid != nullptr && grid->texts == Texts{"schedule"}) {
    fail(ErrorCode::invalid_option, mark::choice("grid", "schedule"), " is for ",
         mark::function("from_long"), ", whose curves take any band without smoothing");
  }
  const auto bandwidth = call.optional_as<double>("bandwidth");
  Naming naming = naming_of(call);
  if (groups) naming.groups = groups->levels;

  const std::vector<VisitColumns> by_group = visits_by_group(subjects, times, values, groups);
  std::vector<Visits> views;
  views.reserve(by_group.size());
  for (const VisitColumns& group : by_group) views.push_back(group.view());
  if (groups) check_no_shared_subject(views[0], views[1]);
  const SortedVisits visits(views, call.heartbeat());
  const Plan plan = call.plan(grid != nullptr ? vector_of(*grid) : visits.grid());
  return deliver(call, visits.band(plan, bandwidth), naming);
}

}  // namespace fairband::detail::gateway
