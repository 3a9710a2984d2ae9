// The df at each point when every cell keeps its own covariance. This carries the rule of
// samples/welch_df.hpp over to any number of cells.
//
// Among the well-covered points a few are extreme: the one with the lowest df, and for each cell
// the one where that cell counts most. A well-covered point takes the lowest df that its own counts
// give with the covariances of those points. For complete curves that is the minimum over the grid.
#pragma once

#include <algorithm>
#include <vector>

#include "fairband/detail/estimates/shared_df.hpp"
#include "fairband/detail/experiments/contrast_covariance.hpp"

namespace fairband::detail {

/// What the df needs to know of a usable point.
struct CellsAtPoint {
  const CellWeights* weights = nullptr;  ///< Those of the subjects that are seen there.
  CellCovariances covariances;
};

class SeparateDf {
 public:
  /// `whole` has the weights of all the subjects.
  SeparateDf(const Hypothesis& hypothesis, const CellWeights& whole,
             const std::vector<CellsAtPoint>& points)
      : covariance_(hypothesis), whole_(whole), points_(points) {}

  /// Sets the df of the usable points. `complete` says that every subject is seen at all of them.
  void set(bool complete, Estimate& estimate) {
    if (complete) {
      set_complete(estimate);
      return;
    }
    const std::vector<Index> extremes = find_extremes(estimate);
    set_well_covered(extremes, estimate);
    share_smallest_df(estimate, [&](Index k) {
      return estimate.is_usable(k) && !is_well_covered(k) && has_lopsided_cells(k);
    });
  }

  /// Gives each usable point its own df, which suffices for a permutation test.
  void set_own(Estimate& estimate) {
    for (Index k = 0; k < estimate.size(); ++k) {
      if (estimate.is_usable(k)) estimate.local_df[k] = df_with(*points_[k].weights, k);
    }
  }

 private:
  /// The point with the largest score so far.
  struct Leader {
    double score = -infinity;
    Index point = 0;

    void consider(double own_score, Index k) {
      if (own_score > score) *this = {own_score, k};
    }
  };

  Index cells() const { return whole_.counts.size(); }

  double df_with(const CellWeights& weights, Index k) {
    return covariance_.df(weights, points_[k].covariances);
  }

  bool is_well_covered(Index k) const {
    const Vector& counts = points_[k].weights->counts;
    for (Index g = 0; g < cells(); ++g) {
      if (!covers_well(counts[g], whole_.counts[g]) && whole_.involves(g)) return false;
    }
    return true;
  }

  bool has_lopsided_cells(Index k) const {
    const Vector& counts = points_[k].weights->counts;
    double fewest = infinity, most = 0;
    for (Index g = 0; g < cells(); ++g) {
      if (!whole_.involves(g)) continue;
      fewest = std::min(fewest, counts[g]);
      most = std::max(most, counts[g]);
    }
    return is_lopsided(fewest, most);
  }

  void set_complete(Estimate& estimate) {
    double lowest = infinity;
    for (Index k = 0; k < estimate.size(); ++k) {
      if (estimate.is_usable(k)) lowest = std::min(lowest, df_with(whole_, k));
    }
    for (Index k = 0; k < estimate.size(); ++k) {
      if (estimate.is_usable(k)) estimate.local_df[k] = lowest;
    }
  }

  /// Returns the extreme points, which it judges by the weights of all the subjects. On the way,
  /// each point that is not well covered gets its own df.
  std::vector<Index> find_extremes(Estimate& estimate) {
    Leader lowest_df;
    std::vector<Leader> largest_share(cells());
    for (Index k = 0; k < estimate.size(); ++k) {
      if (!estimate.is_usable(k)) continue;
      if (!is_well_covered(k)) {
        estimate.local_df[k] = df_with(*points_[k].weights, k);
        continue;
      }
      lowest_df.consider(-df_with(whole_, k), k);
      for (Index g = 0; g < cells(); ++g) largest_share[g].consider(covariance_.share(g), k);
    }
    std::vector<Index> extremes = {lowest_df.point};
    for (const Leader& leader : largest_share) extremes.push_back(leader.point);
    return extremes;
  }

  void set_well_covered(const std::vector<Index>& extremes, Estimate& estimate) {
    const CellWeights* weights = nullptr;  // Neighbours often share them, and so their df.
    double lowest = infinity;
    for (Index k = 0; k < estimate.size(); ++k) {
      if (!estimate.is_usable(k) || !is_well_covered(k)) continue;
      if (weights != points_[k].weights) {
        weights = points_[k].weights;
        lowest = infinity;
        for (const Index extreme : extremes) lowest = std::min(lowest, df_with(*weights, extreme));
      }
      estimate.local_df[k] = lowest;
    }
  }

  ContrastCovariance covariance_;
  const CellWeights& whole_;
  const std::vector<CellsAtPoint>& points_;
};

}  // namespace fairband::detail
