// The threshold of a band that rests on a law. It is solved once, at the smallest df, and each
// point then gets the critical value that has the same tail probability at its own df.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "fairband/band.hpp"
#include "fairband/detail/thresholds/solve.hpp"

namespace fairband::detail {

inline Budget budget_of(const Band& band) {
  const double sides = tails(band.alternative);
  return {band.alpha(), sides, sides / 2, band.tight, band.shared_alpha()};
}

/// Calls `use` with the problem that the band's threshold solves.
template <class Use>
void with_problem(const Band& band, Mesh& mesh, Use&& use) {
  mesh.assign(band.grid, band.roughness, band.partition.knots);
  // Beside a law of the user's own, the named one is not used, and the normal is quickest to make.
  const StandardLaw named(band.law ? Dist::normal : band.dist, band.df);
  const LawRef law = band.law ? LawRef(band.law) : LawRef(named);
  use(make_problem(band.method, law, mesh, band.grid, band.partition, band.standard_error,
                   band.status));
}

/// Whether the band's law changes from point to point with the df.
inline bool follows_local_df(const Band& band) {
  return has(band.method, ability::law) && !band.law && band.dist != Dist::normal;
}

/// Carries critical values from the smallest df to those of their points, a pack at a time.
class TailCarrier {
 public:
  explicit TailCarrier(Band& band) : band_(band), smallest_(band.df) {}

  void add(Index k) {
    const StudentT& law = law_for(band_.local_df[k]);
    points_[used_] = k;
    heights_[used_] = band_.critical[k];
    dfs_[used_] = law.df();
    peaks_[used_] = law.peak();
    ++used_;
    if (used_ == points_.size()) flush();
  }

  void flush() {
    if (used_ == 0) return;
    for (Lanes* lanes : {&heights_, &dfs_, &peaks_}) {  // Spare lanes repeat the first.
      std::fill(lanes->begin() + used_, lanes->end(), lanes->front());
    }
    Pack carried = load(heights_.data());
    const bool in_range = carry_tails(smallest_, load(dfs_.data()), load(peaks_.data()), carried);
    for (std::size_t i = 0; i < used_; ++i) {
      band_.critical[points_[i]] =
          in_range ? lanes_of(carried)[i] : StudentT(dfs_[i]).quantile(smallest_.tail(heights_[i]));
    }
    used_ = 0;
  }

 private:
  /// Holes leave few distinct df, all whole numbers, so a small cache by remainder finds most.
  const StudentT& law_for(double df) {
    const auto whole = static_cast<std::size_t>(std::min(df, 1e9));  // The df may be infinite.
    std::optional<StudentT>& cached = laws_[whole % laws_.size()];
    if (cached && cached->df() == df) return *cached;
    return cached.emplace(df);
  }

  Band& band_;
  StudentT smallest_;
  std::array<std::optional<StudentT>, 8> laws_;
  std::array<Index, Pack::width> points_{};
  Lanes heights_{}, dfs_{}, peaks_{};
  std::size_t used_ = 0;
};

inline void carry_to_local_df(Band& band) {
  TailCarrier carrier(band);
  for (Index k = 0; k < band.size(); ++k) {
    if (band.is_usable(k) && band.local_df[k] != band.df) carrier.add(k);
  }
  carrier.flush();
}

inline void record_spending(Spending spending, Band& band) {
  band.price_of_fairness = spending.price;
  band.tight_alpha = band.tight ? spending.shared : 0;
}

/// Solves the threshold of a method that rests on a law, and sets the critical values.
inline void solve_by_law(std::optional<Shape> shape, Mesh& mesh, Band& band) {
  with_problem(band, mesh, [&](const Problem& problem) {
    record_spending(solve(problem, budget_of(band), shape, band.threshold), band);
  });
  band.threshold.evaluate(band.partition.knots, band.grid, band.critical);
  const bool df_varies = some(band.local_df, [&](double df) { return df > band.df; });
  if (df_varies && follows_local_df(band)) carry_to_local_df(band);
}

/// The way back: the height of the threshold that gives point k this critical value.
inline double height_of(const Band& band, Index k, double critical) {
  if (!follows_local_df(band) || band.local_df[k] == band.df) return critical;
  return StudentT(band.df).quantile(StudentT(band.local_df[k]).tail(critical));
}

}  // namespace fairband::detail
