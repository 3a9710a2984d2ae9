// Critical values from simulated maxima: the multiplier-t bootstrap (Telschow and Schwartzman 2022)
// and the parametric bootstrap (Degras 2011). Each interval takes the quantile of its own maximum
// at its share of alpha, which makes the band fair.
#pragma once

#include <algorithm>
#include <cmath>

#include "fairband/band.hpp"
#include "fairband/detail/random.hpp"

namespace fairband::detail {

/// The p-value of `statistic` among the draws on interval j, before dividing by the share. Random
/// draws count the data as one more. Among all sign patterns, none is rarer than a single one
/// with its mirror image.
inline double resampled_pvalue(const Band& band, Index j, double statistic) {
  const double* const begin = band.maxima.col(j).data();
  const double* const end = begin + band.maxima.rows();
  const double reached = real(end - std::lower_bound(begin, end, statistic));
  const double draws = real(band.maxima.rows());
  return band.exhaustive ? std::max(reached, tails(band.alternative)) / draws
                         : (reached + 1) / (draws + 1);
}

/// Turns sums of signed, standardised residuals into t statistics, in `sums`. Flipping signs leaves
/// the sum of squares alone, so a group's variance only loses its squared sum over its size.
inline void studentise(const Residuals& residuals, Matrix& sums, const Matrix& second_sums) {
  const double first_size = real(residuals.first_group);
  const double second_size = real(residuals.curves.rows()) - first_size;
  auto a = sums.array();
  // The floor makes a draw with no spread left a huge statistic, which can still be stored.
  if (second_size == 0) {
    a = residuals.gain[0] * a / (1 - a.square() * (1 / first_size)).max(1e-14).sqrt();
    return;
  }
  const auto b = second_sums.array();
  a = (residuals.gain[0] * a + residuals.gain[1] * b) /
      (1 - a.square() * (1 / first_size) - b.square() * (1 / second_size)).max(1e-14).sqrt();
}

/// Fills band.maxima, unsorted, in blocks of draws: one matrix product a block and group.
inline void draw_maxima(const Residuals& residuals, Index draws, std::uint64_t seed,
                        const Heartbeat& heartbeat, Band& band) {
  const Index curves = residuals.curves.rows();
  const bool multiplier = band.method == Method::multiplier;
  const Index split = multiplier ? residuals.first_group : curves;
  const Index block = block_draws(curves + band.size());
  const Vector& knots = band.partition.knots;
  Random random(seed);
  Matrix weights, sums, second_sums;
  band.maxima.setZero(draws, band.partition.size());
  for (Index first = 0; first < draws; first += block) {
    if (heartbeat) heartbeat();
    const Index size = std::min(block, draws - first);
    weights.resize(curves, size);
    for (Index draw = 0; draw < size; ++draw) {
      if (!multiplier) {
        random.normals(weights.col(draw).data(), curves);
      } else {
        const auto pattern =
            band.exhaustive ? static_cast<std::uint64_t>(first + draw) : random.bits();
        random.signs(pattern, weights.col(draw).data(), curves);
      }
    }
    sums.noalias() = weights.topRows(split).transpose() * residuals.curves.topRows(split);
    if (split < curves) {
      second_sums.noalias() = weights.bottomRows(curves - split).transpose() *
                              residuals.curves.bottomRows(curves - split);
    }
    if (multiplier) studentise(residuals, sums, second_sums);
    if (band.alternative == Alternative::two_sided) sums = sums.cwiseAbs();
    for (Index j = 0; j < band.partition.size(); ++j) {
      auto maxima = band.maxima.col(j).segment(first, size);
      for (Index k = cell_of(band.grid, knots[j]); k < band.size() && band.grid[k] <= knots[j + 1];
           ++k) {
        if (band.grid[k] >= knots[j]) maxima = maxima.cwiseMax(sums.col(k));
      }
    }
  }
}

/// How many draws may exceed the critical value at `level`; negative if the level is out of reach.
inline Index allowed_exceedances(const Band& band, Index draws, double level) {
  const double allowed = std::floor(level * real(band.exhaustive ? draws : draws + 1) + 1e-9);
  if (band.exhaustive) return allowed < tails(band.alternative) ? -1 : static_cast<Index>(allowed);
  return std::min(static_cast<Index>(allowed), draws) - 1;
}

inline void check_enough_draws(const Band& band, Index curves, Index draws) {
  const double level = band.alpha() * band.partition.shares.minCoeff();
  const double needed = std::ceil(std::log2(tails(band.alternative) / level) - 1e-9);
  if (band.method == Method::multiplier && real(curves) < needed) {
    fail(ErrorCode::too_little_data,
         "too few curves for method='multiplier': the sign patterns of ", curves,
         " curves cannot resolve a level of ", level, " on an interval; that takes ", needed,
         " curves, or fewer intervals, or method='fair'");
  }
  if (allowed_exceedances(band, draws, level) < 0) {
    fail(ErrorCode::too_little_data, "n_resamples=", draws, " is too few to resolve a level of ",
         level, " on an interval; use at least ", std::ceil(1 / level - 1 - 1e-9),
         ", and many more for a stable band");
  }
  if (real(draws) * real(band.partition.size()) > 1e8) {
    fail(ErrorCode::invalid_option, "n_resamples times intervals is past the limit of 1e8");
  }
}

/// Sets the threshold and the price of fairness. Standardises the residuals in place.
inline void resample(Residuals& residuals, const Options& options, const Heartbeat& heartbeat,
                     Band& band) {
  const Index curves = residuals.curves.rows();
  Index draws = options.n_resamples.value_or(10000);
  band.exhaustive = band.method == Method::multiplier && can_enumerate(curves, draws);
  if (band.exhaustive) draws = Index{1} << curves;
  check_enough_draws(band, curves, draws);
  for (Index k = 0; k < band.size(); ++k) {
    residuals.curves.col(k) *= band.is_usable(k) ? 1 / band.standard_error[k] : 0;
  }
  draw_maxima(residuals, draws, options.seed.value_or(0), heartbeat, band);

  Threshold& threshold = band.threshold;
  threshold.reset(Shape::step, band.partition.size());
  Eigen::ArrayXd exceeded = Eigen::ArrayXd::Zero(draws);
  for (Index j = 0; j < band.partition.size(); ++j) {
    const Vector unsorted = band.maxima.col(j);
    std::sort(band.maxima.col(j).data(), band.maxima.col(j).data() + draws);
    const Index allowed = allowed_exceedances(band, draws, band.alpha() * band.partition.shares[j]);
    threshold.start[j] = threshold.stop[j] =
        band.maxima(std::max<Index>(draws - 1 - allowed, 0), j);
    exceeded += (unsorted.array() > threshold.start[j]).cast<double>();
  }
  // Draws that exceed on several intervals are paid for several times.
  band.price_of_fairness = (exceeded - 1).max(0.0).mean();
}

}  // namespace fairband::detail
