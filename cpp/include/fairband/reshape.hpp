// From raw observations to a matrix with one curve a subject.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/partition.hpp"

namespace fairband {

/// Group numbers, from 0.
using Labels = Eigen::Ref<const Eigen::Matrix<Index, Eigen::Dynamic, 1>>;

namespace detail {

inline RowMatrix empty_curves(const Labels& labels, Index points) {
  if (labels.size() == 0 || labels.minCoeff() < 0) {
    fail(ErrorCode::invalid_data, "there must be at least one label, and none below 0");
  }
  if ((real(labels.maxCoeff()) + 1) * real(points) > 1e9) {
    fail(ErrorCode::invalid_option, "a table of ", real(labels.maxCoeff()) + 1, " curves by ",
         points, " points is past the limit of 1e9 cells; pass a coarser grid");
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
      fail(ErrorCode::invalid_data, "times and values must be finite, but visit ", i, " has ",
           times[i], " and ", values[i], "; mark a missing one with NaN");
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
  using Key = std::pair<Index, double>;
  std::vector<std::pair<Key, double>> visits;
  for (Index i = 0; i < times.size(); ++i) {
    if (std::isnan(times[i] + values[i])) continue;
    visits.emplace_back(Key{subjects[i], detail::snapped(times[i], grid)}, values[i]);
  }
  std::sort(visits.begin(), visits.end());

  std::pair<Key, double> previous{{-1, 0}, 0};
  for (auto visit = visits.begin(); visit != visits.end();) {
    const Key key = visit->first;
    const auto [subject, time] = key;
    double value = 0;
    for (double repeats = 1; visit != visits.end() && visit->first == key; ++visit, ++repeats) {
      value += (visit->second - value) / repeats;
    }
    const double from = previous.first.first == subject ? previous.first.second : time;
    for (Index k = detail::cell_of(grid, from); k < grid.size() && grid[k] <= time; ++k) {
      if (grid[k] < from) continue;
      curves(subject, k) = grid[k] == time ? value
                                           : detail::between(previous.second, value,
                                                             (grid[k] - from) / (time - from));
    }
    previous = {key, value};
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
      const double count = counts(labels[i], k) += 1;
      mean = count == 1 ? x(i, k) : mean + (x(i, k) - mean) / count;
    }
  }
  return means;
}

}  // namespace fairband
