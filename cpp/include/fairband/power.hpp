// Power by simulation: draw samples from a population, and run the very analysis on each.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "fairband/anova.hpp"
#include "fairband/batch.hpp"
#include "fairband/detail/numerics/random.hpp"

namespace fairband {

/// The subjects of one group. A subject is a curve, or its curves in several conditions end to end.
struct Population {
  Index count = 0;  ///< of subjects in each sample
  Vector mean;
  /// A subject is the mean plus a Gaussian sum of these rows, whose cross product is then the
  /// covariance; or, if they are `resampled`, plus one of them.
  Matrix rows;
  bool resampled = false;
  Matrix holes;  ///< Optional. Each subject has one of these rows added: 0, or NaN where missing.
};

/// Sample i depends on the seed and on i alone, and a larger one begins with the smaller one's
/// subjects. So results do not depend on the workers, and change smoothly with the counts.
struct Simulation {
  std::uint64_t seed = 0;
  Index first = 0, samples = 1000;
  Index workers = 1;
  Heartbeat heartbeat;
};

struct Rejections {
  /// Whether each sample, a row, rejects the null of 0 at each grid point.
  Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> rejected;
  Index failures = 0;   ///< samples too poor for any result, which reject nowhere,
  std::string failure;  ///< and what was wrong with the first of them
};

namespace detail {

/// Writes the subjects as columns from `first` on.
inline void draw(const Population& group, std::uint64_t seed, Index first, Matrix& subjects) {
  Random random(seed), for_holes(~seed);
  Matrix varying;
  if (!group.resampled) {
    Matrix normals(group.rows.rows(), group.count + 8);
    random.packed_normals(normals.data(), normals.rows() * group.count);
    set_cross_product(group.rows, normals.leftCols(group.count), varying);
  }
  const auto add_any = [&](Random& from, const Matrix& rows, Index i) {
    const Index row = from.below(rows.rows());
    for (Index k = 0; k < rows.cols(); ++k) subjects(k, first + i) += rows(row, k);
  };
  for (Index i = 0; i < group.count; ++i) {
    std::copy_n(group.mean.data(), subjects.rows(), &subjects(0, first + i));
    if (group.resampled) {
      add_any(random, group.rows, i);
    } else {
      column(subjects, first + i) += column(varying, i);
    }
    if (group.holes.size() > 0) add_any(for_holes, group.holes, i);
  }
}

/// `analyse(curves, workspace, rejected)` marks the points. The groups' curves follow each other.
inline Rejections simulate(
    const std::vector<Population>& groups, Index points, const Simulation& simulation,
    const std::function<void(const Strided<double>&, Workspace&, std::uint8_t*)>& analyse) {
  Index total = 0;
  const Index width = groups.empty() ? 0 : groups[0].mean.size();
  for (const Population& group : groups) {
    total += group.count;
    if (group.count > 0 && group.mean.size() == width && group.rows.cols() == width &&
        group.rows.rows() > 0 && (group.holes.size() == 0 || group.holes.cols() == width))
      continue;
    fail(ErrorCode::shape_mismatch, "every population needs subjects, and parts of one width");
  }
  if (width == 0 || width % points != 0 || simulation.samples < 0)
    fail(ErrorCode::shape_mismatch, "a subject must be whole curves of ", points, " points");
  Rejections result;
  result.rejected.setZero(simulation.samples, points);
  std::mutex mutex;
  Index earliest = simulation.samples;
  const auto run = [&](Index i, Workspace& workspace) {
    Matrix subjects(width, total);
    Random seeds(Random(simulation.seed).bits() + static_cast<std::uint64_t>(simulation.first + i));
    Index done = 0;
    for (const Population& group : groups) {
      draw(group, seeds.bits(), done, subjects);
      done += group.count;
    }
    try {
      analyse({subjects.data(), subjects.size() / points, points, points, 1}, workspace,
              &result.rejected(i, 0));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::too_little_data && error.code() != ErrorCode::no_solution)
        throw;
      const std::lock_guard<std::mutex> lock(mutex);
      ++result.failures;
      if (i < earliest) result.failure = error.what();
      earliest = std::min(earliest, i);
    }
    return 0;
  };
  each_band(simulation.samples, run, [](Index, int) {}, simulation.workers, simulation.heartbeat);
  return result;
}

inline Curves some_rows(const Strided<double>& all, Index first, Index count) {
  return {all.address(first, 0), count, all.cols, all.row_stride, 1};
}

}  // namespace detail

/// For the mean_band of one group, which may be of paired differences, or the difference_band of
/// two.
inline Rejections simulate_bands(const std::vector<Population>& groups, const Plan& plan,
                                 const Simulation& simulation,
                                 Variances variances = Variances::welch) {
  if (groups.empty() || groups.size() > 2)
    detail::fail(ErrorCode::shape_mismatch, "give one population or two");
  detail::check_length(groups[0].mean.size(), plan.points(), "the mean");
  const auto analyse = [&](const auto& all, Workspace& workspace, std::uint8_t* rejected) {
    const Curves x = detail::some_rows(all, 0, groups[0].count);
    const Band& band = groups.size() == 1
                           ? mean_band(x, plan, workspace)
                           : difference_band(x, detail::some_rows(all, x.rows(), groups[1].count),
                                             plan, workspace, variances);
    for (Index k = 0; k < band.size(); ++k) rejected[k] = band.side(k, 0) != 0 ? 1 : 0;
  };
  return detail::simulate(groups, plan.points(), simulation, analyse);
}

/// For one effect of an experiment. The variables have a row for each curve: group by group,
/// subject by subject.
inline Rejections simulate_effect(const std::vector<Population>& groups, const Variables& variables,
                                  Term term, const Plan& plan, const Simulation& simulation,
                                  Assumptions assumptions = {}) {
  const auto analyse = [&](const auto& all, Workspace&, std::uint8_t* rejected) {
    const Effect effect = Experiment({detail::some_rows(all, 0, all.rows)}, variables)
                              .compare(term, plan, assumptions);
    for (Index k = 0; k < plan.points(); ++k)
      rejected[k] = effect.statistic[k] > effect.critical[k] ? 1 : 0;
  };
  return detail::simulate(groups, plan.points(), simulation, analyse);
}

}  // namespace fairband
