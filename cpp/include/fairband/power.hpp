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
#include "fairband/permutation.hpp"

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
  Index failures = 0;   ///< The samples that are too poor for any result. They reject nowhere.
  std::string failure;  ///< What was wrong with the first of them.
  Note failure_note{};  ///< The same, for a front end to spell.
};

namespace detail {

/// Writes the subjects as columns from `first` on.
inline void draw(const Population& group, std::uint64_t seed, Index first, Matrix& subjects) {
  Random random(seed);
  Random for_holes(~seed);
  Matrix gaussian;
  if (!group.resampled) {
    Matrix normals(group.rows.rows(), group.count + 8);  // packed_normals writes up to 7 more.
    random.packed_normals(normals.data(), normals.rows() * group.count);
    set_cross_product(group.rows, normals.leftCols(group.count), gaussian);
  }
  const auto add_random_row = [&](Random& from, const Matrix& rows, Index i) {
    const Index row = from.below(rows.rows());
    for (Index k = 0; k < rows.cols(); ++k) subjects(k, first + i) += rows(row, k);
  };
  for (Index i = 0; i < group.count; ++i) {
    std::copy_n(group.mean.data(), subjects.rows(), &subjects(0, first + i));
    if (group.resampled) {
      add_random_row(random, group.rows, i);
    } else {
      column(subjects, first + i) += column(gaussian, i);
    }
    if (group.holes.size() > 0) add_random_row(for_holes, group.holes, i);
  }
}

/// Sample number `sample` of the simulation, with a subject in each column, group after group.
inline Matrix draw_sample(const std::vector<Population>& groups, std::uint64_t seed, Index sample) {
  Index total = 0;
  for (const Population& group : groups) total += group.count;
  Matrix subjects(groups[0].mean.size(), total);
  Random seeds(Random(seed).bits() + static_cast<std::uint64_t>(sample));
  Index done = 0;
  for (const Population& group : groups) {
    draw(group, seeds.bits(), done, subjects);
    done += group.count;
  }
  return subjects;
}

inline void check_populations(const std::vector<Population>& groups, Index points, Index samples) {
  const Index width = groups.empty() ? 0 : groups[0].mean.size();
  for (const Population& group : groups) {
    const bool has_subjects = group.count > 0 && group.rows.rows() > 0;
    const bool curves_fit = group.mean.size() == width && group.rows.cols() == width;
    const bool holes_fit = group.holes.size() == 0 || group.holes.cols() == width;
    if (has_subjects && curves_fit && holes_fit) continue;
    fail(ErrorCode::shape_mismatch, "every population needs subjects, and parts of one width");
  }
  if (width == 0 || width % points != 0 || samples < 0)
    fail(ErrorCode::shape_mismatch, "a subject must be whole curves of ", points, " points");
}

/// Whether the error lies in one sample's data. Any other would recur in every sample.
inline bool is_bad_luck(const Error& error) {
  return error.code() == ErrorCode::too_little_data || error.code() == ErrorCode::no_solution;
}

/// `analyse(curves, workspace, rejected)` marks the points. The groups' curves follow each other.
inline Rejections simulate(
    const std::vector<Population>& groups, Index points, const Simulation& simulation,
    const std::function<void(const Strided<double>&, Workspace&, std::uint8_t*)>& analyse) {
  check_populations(groups, points, simulation.samples);
  Rejections result;
  result.rejected.setZero(simulation.samples, points);
  std::mutex mutex;
  Index earliest_failure = simulation.samples;
  const auto run = [&](Index i, Workspace& workspace) {
    const Matrix subjects = draw_sample(groups, simulation.seed, simulation.first + i);
    const Strided<double> curves{subjects.data(), subjects.size() / points, points, points, 1};
    try {
      analyse(curves, workspace, &result.rejected(i, 0));
    } catch (const Error& error) {
      if (!is_bad_luck(error)) throw;
      const std::lock_guard<std::mutex> lock(mutex);
      ++result.failures;
      if (i < earliest_failure) result.failure_note = error.note();
      earliest_failure = std::min(earliest_failure, i);
    }
  };
  each_sample(simulation.samples, run, simulation.workers, simulation.heartbeat);
  result.failure = result.failure_note.text();
  return result;
}

inline Curves some_rows(const Strided<double>& all, Index first, Index count) {
  return {all.address(first, 0), count, all.cols, all.row_stride, 1};
}

inline void mark_regions(const ExactTest& test, std::uint8_t* rejected) {
  for (const Region& region : test.regions)
    std::fill(rejected + region.first, rejected + region.last + 1, 1);
}

}  // namespace detail

/// With one group, each sample gets a mean_band; its curves may be paired differences. With two
/// groups, it gets a difference_band. With Method::permutation it gets that test instead.
inline Rejections simulate_bands(const std::vector<Population>& groups, const Plan& plan,
                                 const Simulation& simulation,
                                 Variances variances = Variances::welch) {
  if (groups.empty() || groups.size() > 2)
    detail::fail(ErrorCode::shape_mismatch, "give one population or two");
  detail::check_length(groups[0].mean.size(), plan.points(), "the mean");
  const auto analyse = [&](const auto& all, Workspace& workspace, std::uint8_t* rejected) {
    const Curves x = detail::some_rows(all, 0, groups[0].count);
    const Curves y = detail::some_rows(all, x.rows(), all.rows - x.rows());
    if (plan.options().method == Method::permutation) {
      const Vector null = Vector::Zero(plan.points());
      detail::mark_regions(groups.size() == 1
                               ? permutation_test(x, null, plan, workspace.heartbeat)
                               : permutation_test(x, y, null, plan, variances, workspace.heartbeat),
                           rejected);
      return;
    }
    const Band& band = groups.size() == 1 ? mean_band(x, plan, workspace)
                                          : difference_band(x, y, plan, workspace, variances);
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
