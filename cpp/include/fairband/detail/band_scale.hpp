// Between a band and its threshold: heights become limits on the way out, and a null curve becomes
// heights on the way back. Nothing else knows how the limits follow from the critical values.
#pragma once

#include <algorithm>

#include "fairband/band.hpp"
#include "fairband/detail/thresholds/solve.hpp"

namespace fairband::detail {

inline Budget budget_of(const Band& band) { return {band.alpha(), tails(band.alternative)}; }

/// Calls `use` with the problem that the band's threshold solves.
template <class Use>
void with_problem(const Band& band, Mesh& mesh, Use&& use) {
  mesh.assign(band.grid, band.roughness, band.partition.knots);
  const StandardLaw named(band.law ? Dist::normal : band.dist, band.df);
  use(Problem{band.method, band.law ? LawRef(band.law) : LawRef(named), mesh, band.partition,
              band.method == Method::narrowest
                  ? knot_costs(band.grid, band.standard_error, band.partition.knots)
                  : Vector()});
}

/// Whether the band's law changes from point to point with the df.
inline bool follows_local_df(const Band& band) {
  return has(band.method, ability::law) && !band.law && band.dist != Dist::normal;
}

/// Gives each critical value the tail probability that it has at the smallest df.
inline void carry_to_local_df(Band& band) {
  const StudentT smallest(band.df);
  double height = not_a_number;
  double tail = 0;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k) || band.local_df[k] == band.df) continue;
    if (band.critical[k] != height) tail = smallest.tail(height = band.critical[k]);
    band.critical[k] = StudentT(band.local_df[k]).quantile(tail);
  }
}

inline void set_limits(Band& band) {
  const auto half_width = band.critical.array() * band.standard_error.array();
  band.lower = band.estimate.array() - half_width;
  band.upper = band.estimate.array() + half_width;
  if (band.alternative == Alternative::two_sided) return;
  const bool greater = band.alternative == Alternative::greater;
  for (Index k = 0; k < band.size(); ++k) {
    if (band.status[k] == too_few_curves) continue;
    (greater ? band.upper : band.lower)[k] = greater ? infinity : -infinity;
  }
}

/// The height of the threshold whose limit lies `distance` > 0 standard errors out at point k.
inline double height_of(const Band& band, Index k, double distance) {
  if (!has(band.method, ability::law)) return distance;
  if (follows_local_df(band) && band.local_df[k] != band.df) {
    distance = StudentT(band.df).quantile(StudentT(band.local_df[k]).tail(distance));
  }
  return std::min(distance, 1e120);  // it is infinite if that probability underflows
}

}  // namespace fairband::detail
