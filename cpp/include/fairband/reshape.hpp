// From raw observations to a matrix with one curve a subject.
#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/detail/visits/visit.hpp"
#include "fairband/partition.hpp"

namespace fairband {

/// Group numbers, from 0.
using Labels = Eigen::Ref<const Eigen::Matrix<Index, Eigen::Dynamic, 1>>;

namespace detail {

/// A curve of NaN for each label up to the largest.
inline RowMatrix empty_curves(const Labels& labels, Index points) {
  constexpr double most_cells = 1e9;  // 8 GB
  if (labels.size() == 0 || labels.minCoeff() < 0) {
    fail(ErrorCode::invalid_data, "there must be at least one label, and none below 0");
  }
  const double curves = real(labels.maxCoeff()) + 1;  // As a double it cannot overflow.
  if (curves * real(points) > most_cells) {
    fail(ErrorCode::invalid_option, "a table of ", curves, " curves by ", points,
         " points is past the limit of 1e9 cells; pass a coarser grid");
  }
  return RowMatrix::Constant(labels.maxCoeff() + 1, points, not_a_number);
}

inline void check_visits(const Labels& subjects, const VectorRef& times, const VectorRef& values) {
  if (times.size() != subjects.size() || values.size() != subjects.size()) {
    fail(ErrorCode::shape_mismatch, "ids, times and values must have one entry a visit, but have ",
         subjects.size(), ", ", times.size(), " and ", values.size());
  }
  for (Index i = 0; i < times.size(); ++i) {
    if (std::abs(times[i]) > max_value || std::abs(values[i]) > max_value) {
      fail(ErrorCode::invalid_data, "times and values must be finite, but visit ", mark::index(i),
           " has ", times[i], " and ", values[i], "; mark a missing one with NaN");
    }
  }
}

inline void check_subject_numbers(const Labels& subjects) {
  if (subjects.size() == 0 || (subjects.minCoeff() >= 0 && subjects.maxCoeff() < 1'000'000'000))
    return;
  fail(ErrorCode::invalid_data, "subjects must be numbered from 0 up to 1e9");
}

/// The visits that have a time and a value.
inline std::vector<Visit> seen_visits(const Labels& subjects, const VectorRef& times,
                                      const VectorRef& values) {
  std::vector<Visit> visits;
  for (Index i = 0; i < times.size(); ++i) {
    if (std::isnan(times[i]) || std::isnan(values[i])) continue;
    visits.push_back({subjects[i], times[i], values[i]});
  }
  return visits;
}

/// Sorting by value too makes the mean of repeats independent of the order that they came in.
inline void sort_by_subject(std::vector<Visit>& visits) {
  std::sort(visits.begin(), visits.end(), [](const Visit& a, const Visit& b) {
    return std::tie(a.subject, a.time, a.value) < std::tie(b.subject, b.time, b.value);
  });
}

/// The visits that have a time and a value, by subject and then by time. A time that equals a grid
/// point but for rounding is moved onto it.
inline std::vector<Visit> visits_by_subject(const Labels& subjects, const VectorRef& times,
                                            const VectorRef& values, const VectorRef& grid) {
  std::vector<Visit> visits = seen_visits(subjects, times, values);
  for (Visit& visit : visits) visit.time = snapped(visit.time, grid);
  sort_by_subject(visits);
  return visits;
}

/// Replaces each run of sorted visits that share their subject and time by its mean.
inline void average_repeats(std::vector<Visit>& visits) {
  std::size_t kept = 0;
  std::size_t next = 0;
  while (next < visits.size()) {
    Visit mean{visits[next].subject, visits[next].time, 0};
    const auto is_repeat = [&](const Visit& visit) {
      return visit.subject == mean.subject && visit.time == mean.time;
    };
    double repeats = 0;
    while (next < visits.size() && is_repeat(visits[next])) {
      repeats += 1;
      mean.value += (visits[next].value - mean.value) / repeats;
      ++next;
    }
    visits[kept] = mean;
    ++kept;
  }
  visits.resize(kept);
}

/// Fills a subject's curve at the grid points from one of its visits to the next, both included.
/// The two may be the same visit.
inline void join_visits(const Visit& from, const Visit& to, const VectorRef& grid,
                        RowMatrix& curves) {
  for (Index k = cell_of(grid, from.time); k < grid.size() && grid[k] <= to.time; ++k) {
    if (grid[k] == to.time) {
      curves(to.subject, k) = to.value;
    } else if (grid[k] >= from.time) {
      const double fraction = (grid[k] - from.time) / (to.time - from.time);
      curves(to.subject, k) = between(from.value, to.value, fraction);
    }
  }
}

}  // namespace detail

/// Interpolates each subject's visits linearly onto the grid, within the subject's own span and
/// never beyond it. Visits come in any order; those with a NaN time or value are left out. Values
/// at a repeated time are averaged. A single visit fills only a grid point that it falls on.
inline RowMatrix from_long(const Labels& subjects, const VectorRef& times, const VectorRef& values,
                           const VectorRef& grid) {
  detail::check_grid(grid);
  detail::check_visits(subjects, times, values);
  RowMatrix curves = detail::empty_curves(subjects, grid.size());
  std::vector<detail::Visit> visits = detail::visits_by_subject(subjects, times, values, grid);
  detail::average_repeats(visits);
  for (std::size_t i = 0; i < visits.size(); ++i) {
    const bool has_earlier = i > 0 && visits[i - 1].subject == visits[i].subject;
    detail::join_visits(has_earlier ? visits[i - 1] : visits[i], visits[i], grid, curves);
  }
  return curves;
}

/// One evenly sampled curve at `points` even fractions of its own duration. Next to a NaN the
/// result is NaN.
inline Vector time_normalize(const VectorRef& curve, Index points) {
  detail::check_values(curve.transpose(), "curves");
  if (curve.size() < 2 || points < 2) {
    detail::fail(ErrorCode::too_little_data,
                 "a curve and its new grid need at least 2 points each, got ", curve.size(),
                 " and ", points);
  }
  Vector result(points);
  for (Index k = 0; k < points; ++k) {
    const double position =
        detail::real(k) * detail::real(curve.size() - 1) / detail::real(points - 1);
    const Index cell = std::min(static_cast<Index>(position), curve.size() - 2);
    result[k] = detail::between(curve[cell], curve[cell + 1], position - detail::real(cell));
  }
  return result;
}

/// The mean curve of each label, at each point over the curves that are seen there.
inline RowMatrix average_by(const Curves& x, const Labels& labels) {
  if (labels.size() != x.rows()) {
    detail::fail(ErrorCode::shape_mismatch, "labels has ", labels.size(), " entries but x has ",
                 x.rows(), " curves; give one label for each curve");
  }
  detail::check_values(x, "x");
  RowMatrix means = detail::empty_curves(labels, x.cols());
  RowMatrix counts = RowMatrix::Zero(means.rows(), means.cols());
  for (Index i = 0; i < x.rows(); ++i) {
    for (Index k = 0; k < x.cols(); ++k) {
      if (std::isnan(x(i, k))) continue;
      double& mean = means(labels[i], k);
      double& count = counts(labels[i], k);
      count += 1;
      mean = count == 1 ? x(i, k) : mean + (x(i, k) - mean) / count;
    }
  }
  return means;
}

}  // namespace fairband
