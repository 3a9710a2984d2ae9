// How simulated curves vary around their mean: like a pilot's, or by a covariance. Power and
// calibration both draw from this one model.
#pragma once

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "fairband/detail/estimates/covariance.hpp"
#include "fairband/detail/planning/completion.hpp"
#include "fairband/sample_bands.hpp"

namespace fairband {

enum class ResidualKind {
  gaussian,   ///< Gaussian curves with the pilot's covariance.
  resampled,  ///< The pilot's own centred curves, drawn with replacement. They keep its skew.
};

/// Fewer curves look skewed by chance, and their copies tie.
inline constexpr Index fewest_to_resample = 30;

/// How one group's subjects vary around their mean. Population, in power.hpp, explains `rows` and
/// `holes`.
struct Variation {
  Matrix rows;
  ResidualKind kind = ResidualKind::gaussian;
  Matrix holes{};
  Index pilot = 0;   ///< The subjects in the pilot; 0 for a covariance.
  Index fewest = 0;  ///< The fewest of them that cover a usable point.
  double fwhm = 0;   ///< That of variation_of_smoothness; 0 for any other variation.
};

template <>
struct RecordOf<Variation> {
  template <class Self, class Visit>
  static void fields(Self& variation, Visit&& visit) {
    visit(Field("rows"), variation.rows);
    visit(Field("kind"), variation.kind);
    visit(Field("holes"), variation.holes);
    visit(Field("pilot"), variation.pilot);
    visit(Field("fewest"), variation.fewest);
    visit(Field("fwhm"), variation.fwhm);
  }
};

namespace detail {

template <>
inline constexpr Names<2> names<ResidualKind> = {"gaussian", "resampled"};

inline Index count_seen(const Matrix& curves, Index k) {
  const ConstSpan values = column(curves, k);
  return std::count_if(values.data(), values.data() + values.size(), is_number);
}

/// The sum of `term(value)` over the curves that are seen at point k.
template <class Term>
double sum_seen(const Matrix& curves, Index k, Term term) {
  double sum = 0;
  for (Index i = 0; i < curves.rows(); ++i) {
    if (!std::isnan(curves(i, k))) sum += term(curves(i, k));
  }
  return sum;
}

inline void subtract_means(Matrix& curves) {
  for (Index k = 0; k < curves.cols(); ++k) {
    const double sum = sum_seen(curves, k, [](double value) { return value; });
    column(curves, k) -= sum / real(std::max<Index>(count_seen(curves, k), 1));
  }
}

/// A copy of the curves that have a value at one of the points.
inline Matrix seen_curves(const Curves& curves, const std::vector<Index>& points) {
  std::vector<Index> rows;
  for (Index i = 0; i < curves.rows(); ++i) {
    const auto is_seen = [&](Index k) { return !std::isnan(curves(i, k)); };
    if (std::any_of(points.begin(), points.end(), is_seen)) rows.push_back(i);
  }
  Matrix copy(static_cast<Index>(rows.size()), static_cast<Index>(points.size()));
  for (Index k = 0; k < copy.cols(); ++k) {
    for (Index i = 0; i < copy.rows(); ++i) copy(i, k) = curves(rows.data()[i], points.data()[k]);
  }
  return copy;
}

inline Matrix seen_curves(const Curves& curves) {
  std::vector<Index> points;
  points.reserve(static_cast<std::size_t>(curves.cols()));
  for (Index k = 0; k < curves.cols(); ++k) points.push_back(k);
  return seen_curves(curves, points);
}

/// Gives complete curves a mean of 0 and a variance of 1 at every point. A point at which they are
/// all equal becomes 0. That happens if its residuals are only the rounding of a constant's mean.
inline void standardise_columns(Matrix& scores) {
  subtract_means(scores);
  for (Index k = 0; k < scores.cols(); ++k) {
    const double variance = sum_seen(scores, k, square) / real(scores.rows());
    if (variance > 0) column(scores, k) *= 1 / std::sqrt(variance);
  }
}

/// At most as many rows as columns, with the same cross product: R of the QR decomposition. These
/// are the steps of Eigen's HouseholderQR without its blocked code, which takes long to compile.
inline Matrix fewest_rows(Matrix rows) {
  const Index size = rows.cols();
  if (rows.rows() <= size) return rows;
  Matrix triangle = Matrix::Zero(size, size);
  Vector workspace(size);
  for (Index k = 0; k < size; ++k) {
    const Index height = rows.rows() - k;
    double weight = 0;
    rows.col(k).tail(height).makeHouseholderInPlace(weight, triangle(k, k));
    rows.bottomRightCorner(height, size - k - 1)
        .applyHouseholderOnTheLeft(rows.col(k).tail(height - 1), weight, workspace.data());
    std::copy_n(&rows(0, k), k, &triangle(0, k));
  }
  return triangle;
}

inline void check_statuses(const Matrix& curves, const PointStatuses& status) {
  check_length(status.size(), curves.cols(), "status");
}

/// A row of a pilot holds one curve on the grid, or several end to end.
inline void check_pilot_width(Index columns, Index points) {
  if (columns > 0 && columns % points == 0) return;
  fail(ErrorCode::shape_mismatch, "a pilot has ", columns, " columns but the grid has ", points,
       " points; give a column for each point, in each condition");
}

/// A width that is far from the grid's scale was most likely meant in other units.
inline void check_fwhm(double fwhm, const Vector& grid) {
  const double span = last(grid) - grid[0];
  double shortest_step = span;
  for (Index k = 1; k < grid.size(); ++k) {
    shortest_step = std::min(shortest_step, grid[k] - grid[k - 1]);
  }
  if (fwhm >= shortest_step / 2 && fwhm <= 2 * span) return;
  fail(ErrorCode::invalid_option, mark::option("fwhm"), " must be in the units of ",
       mark::option("grid"), ", which runs from ", mark::place(grid[0], 6), " to ",
       mark::place(last(grid), 6), ", and lie between ", general_format(shortest_step / 2, 6),
       " (independent points) and ", general_format(2 * span, 6),
       " (curves that move as one); got ", fwhm);
}

inline void check_pilot(const Curves& pilot, const Vector& grid) {
  check_grid(grid);
  check_pilot_width(pilot.cols(), grid.size());
  check_values(pilot, "the pilot");
}

}  // namespace detail

/// The fewest curves that cover a usable point.
inline Index fewest_curves(const Matrix& curves, const PointStatuses& status) {
  detail::check_statuses(curves, status);
  Index fewest = curves.rows();
  for (Index k = 0; k < curves.cols(); ++k) {
    if (status[k] == usable) fewest = std::min(fewest, detail::count_seen(curves, k));
  }
  return fewest;
}

inline ResidualKind default_residuals(Index fewest) {
  return fewest >= fewest_to_resample ? ResidualKind::resampled : ResidualKind::gaussian;
}

/// The rows of a Variation with the covariance of `residuals`. Those are curves less a fit, with
/// NaN where they are missing, and `rank` coefficients were fitted at each point. Points that are
/// not usable, or have no spread, stay 0.
inline Matrix null_rows(const Matrix& residuals, Index rank, const Vector& grid,
                        const PointStatuses& status, ResidualKind kind) {
  using namespace detail;
  check_grid(grid);
  check_points(residuals, grid.size(), "residuals");
  check_values(residuals, "residuals");
  check_statuses(residuals, status);
  std::vector<Index> varying;
  for (Index k = 0; k < grid.size(); ++k) {
    if (status[k] == usable && sum_seen(residuals, k, square) > 0) varying.push_back(k);
  }
  if (varying.empty()) return Matrix::Zero(1, grid.size());  // One group of two may not vary.

  Matrix scores = seen_curves(residuals, varying);
  Vector spreads(scores.cols());
  Vector places(scores.cols());
  for (Index k = 0; k < scores.cols(); ++k) {
    const double df = real(std::max<Index>(count_seen(scores, k) - rank, 1));
    spreads[k] = std::sqrt(sum_seen(scores, k, square) / df);
    places[k] = grid[varying.data()[k]];
    column(scores, k) *= 1 / spreads[k];
  }
  scores = completed(scores, places);
  standardise_columns(scores);
  if (kind == ResidualKind::gaussian) {  // Their cross product must be the correlation.
    scores *= 1 / std::sqrt(real(scores.rows()));
    scores = fewest_rows(scores);
  }

  Matrix rows = Matrix::Zero(scores.rows(), grid.size());
  for (Index k = 0; k < scores.cols(); ++k) {
    for (Index i = 0; i < rows.rows(); ++i) rows(i, varying.data()[k]) = scores(i, k) * spreads[k];
  }
  return rows;
}

/// Subjects with the spread, correlation and missing values of a pilot's. A subject is one curve on
/// the grid, or its curves in several conditions end to end. `status` has a value for each column,
/// from the pilot's own bands.
inline Variation variation_of_pilot(const Curves& pilot, const Vector& grid,
                                    const PointStatuses& status,
                                    std::optional<ResidualKind> kind = {}) {
  detail::check_pilot(pilot, grid);
  Matrix residuals = detail::seen_curves(pilot);
  detail::check_curve_count(residuals.rows(), "the pilot");
  detail::subtract_means(residuals);
  Variation variation;
  variation.pilot = residuals.rows();
  variation.fewest = fewest_curves(residuals, status);
  variation.kind = kind.value_or(default_residuals(variation.fewest));
  // Conditions that lie end to end have no grid in common, so their holes are bridged by position.
  const Index width = pilot.cols();
  const Vector places = width == grid.size() ? grid : even_grid(width, 0, detail::real(width - 1));
  variation.rows = null_rows(residuals, 1, places, status, variation.kind);
  if (!detail::every(residuals, detail::is_number)) {
    variation.holes = residuals;
    variation.holes *= 0;  // NaN stays NaN.
  }
  return variation;
}

/// The same for single curves, given the pilot's own band. For pairs, pass their differences.
inline Variation variation_of_pilot(const Curves& pilot, const Band& band,
                                    std::optional<ResidualKind> kind = {}) {
  return variation_of_pilot(pilot, band.grid, band.status, kind);
}

/// Gaussian curves with this covariance, which is that of single curves or paired differences.
inline Variation variation_of_covariance(const Curves& covariance) {
  const Index points = covariance.cols();
  if (covariance.rows() != points) {
    detail::fail(ErrorCode::shape_mismatch, "covariance must be square, but is ", covariance.rows(),
                 " by ", points);
  }
  if (points == 0) detail::fail(ErrorCode::shape_mismatch, "covariance is empty");
  detail::check_values(covariance, "covariance", /*allow_missing=*/false);
  Vector deviations(points);
  for (Index k = 0; k < points; ++k) deviations[k] = std::sqrt(std::abs(covariance(k, k)));
  Variation variation{detail::factor_of({covariance, points}, deviations)};
  if (variation.rows.rows() == 0) {
    detail::fail(ErrorCode::invalid_data,
                 "covariance is 0 everywhere; give the variances of single curves");
  }
  return variation;
}

/// For planning without a pilot: Gaussian curves with a standard deviation of 1, so that an effect
/// is Cohen's d. They are as smooth as white noise under a Gaussian kernel with this full width at
/// half maximum, in the grid's units. Points that lie h apart then have the correlation
/// 4^(-(h / fwhm)^2), and the roughness is sqrt(4 log 2) / fwhm.
inline Variation variation_of_smoothness(double fwhm, const Vector& grid) {
  detail::check_grid(grid);
  detail::check_fwhm(fwhm, grid);
  detail::check_spectrum_size(grid.size());
  Matrix correlations(grid.size(), grid.size());
  for (Index k = 0; k < grid.size(); ++k) {
    for (Index j = 0; j < grid.size(); ++j) {
      correlations(j, k) = std::exp2(-2 * detail::square((grid[j] - grid[k]) / fwhm));
    }
  }
  Variation variation = variation_of_covariance(correlations);
  variation.fwhm = fwhm;
  return variation;
}

}  // namespace fairband
