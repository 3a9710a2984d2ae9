// Why a band is as wide as it is, and which option would narrow it. Unlike warnings, these cost
// further thresholds, so they are made only when a band is printed.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/text/advice.hpp"

namespace fairband {
namespace detail {

/// The half width in standard errors, averaged over both sides.
inline double mean_reach(const Band& band, Index k) {
  return (band.critical_lower(k) + band.critical_upper(k)) / 2;
}

/// The part of its width that a band would lose with another threshold.
struct Narrowing {
  double average;  ///< Of the whole area.
  double most;     ///< At the point that gains most.

  std::string text() const {
    return words({fixed_format(100 * average, 0), " % narrower on average, and up to ",
                  fixed_format(100 * most, 0), " %"});
  }
};

/// What the band that `remake()` gives would gain. Nothing, if it has no finite threshold.
template <class Remake>
std::optional<Narrowing> narrowing_by(const Band& band, Remake remake) {
  Band other;
  try {
    other = remake();
  } catch (const Error&) {
    return std::nullopt;
  }
  double own_area = 0;
  double other_area = 0;
  double smallest_ratio = infinity;
  for (Index k = 0; k < band.size(); ++k) {
    if (!band.is_usable(k)) continue;
    if (!std::isfinite(mean_reach(band, k))) return std::nullopt;
    own_area += mean_reach(band, k) * band.standard_error[k];
    other_area += mean_reach(other, k) * band.standard_error[k];
    smallest_ratio = std::min(smallest_ratio, mean_reach(other, k) / mean_reach(band, k));
  }
  return Narrowing{1 - other_area / own_area, 1 - smallest_ratio};
}

inline std::optional<Narrowing> narrowing_by_steps(const Band& band, Method method) {
  return narrowing_by(band, [&] { return with_steps(band, method); });
}

/// What Options::tight would gain, if that is a tenth of the whole area or more.
inline std::optional<Narrowing> worthwhile_tightening(const Band& band) {
  if (band.tight || band.method != Method::fair) return std::nullopt;
  const auto narrowing = narrowing_by(band, [&] { return tightened(band); });
  return narrowing && narrowing->average >= 0.1 ? narrowing : std::nullopt;
}

inline void add_tight_band(const Band& band, Notes& notes) {
  const std::optional<Narrowing> narrowing = worthwhile_tightening(band);
  if (!narrowing) return;
  const bool has_local_claims = band.partition.size() > 1;
  notes.push_back(note("narrower_tight",
                       {mark::flag("tight", true), " would be about ",
                        fixed_format(100 * narrowing->average, 0), " % narrower at the same level",
                        has_local_claims ? ", with weaker claims for single intervals." : "."}));
}

inline bool has_lost_its_law(const Band& band, const Naming& naming) {
  return !naming.law.empty() && !band.law;
}

/// Steps are worth a remark if they gain a fifth at some point. Bonferroni's correction gives up a
/// guarantee, so it must gain a tenth of the whole area. The larger gain comes first.
inline void add_narrower_bands(const Band& band, Notes& notes) {
  const std::size_t first = notes.size();
  double gain_by_steps = 0;
  if (band.method == Method::fair) {
    const auto steps = narrowing_by_steps(band, Method::fair);
    if (steps && steps->average > 0 && steps->most > 0.2) {
      gain_by_steps = steps->average;
      notes.push_back(note("narrower_steps", {mark::choice("shape", Shape::step), " would be ",
                                              steps->text(), ", with the same guarantee."}));
    }
  }
  const auto bonferroni = narrowing_by_steps(band, Method::bonferroni);
  const bool is_worth_it = bonferroni && bonferroni->average > 0.1;
  if (!is_worth_it) return;
  notes.push_back(
      note("narrower_bonferroni", {mark::method(Method::bonferroni), " would be ",
                                   bonferroni->text(), ", but holds at the grid points only."}));
  if (bonferroni->average > gain_by_steps) std::swap(notes[first], notes.back());
}

/// How many times as wide bending makes the band, where it does most.
inline double largest_stretch(const Band& band) {
  ValueRange stretches;
  for (Index k = 0; k < band.size(); ++k) {
    if (band.is_usable(k)) stretches.add(mean_reach(band, k) / band.critical[k]);
  }
  return stretches.high;
}

}  // namespace detail

inline Notes remarks(const Band& band, const Naming& naming = {}) {
  using detail::general_format;
  constexpr double few_df = 3.5;  // That is a mean of four curves or fewer.
  constexpr double much_bent = 5;
  detail::check_shapes(band);
  Notes notes;
  if (band.doubts.independent_points && band.method == Method::bonferroni) {
    notes.push_back(detail::note(
        "independent_points",
        {"No curve is seen at two neighbouring points, so this is Bonferroni's band. It holds at "
         "the grid points, and says nothing between them."}));
  }
  if (detail::has_t_law(band, naming) && band.df < few_df) {
    notes.push_back(detail::note(
        "few_df",
        {"The band is so wide because its spread rests on only ", general_format(band.df, 2),
         " degrees of freedom; each further curve narrows it markedly."}));
  }
  if (band.scale() == Scale::bent && detail::largest_stretch(band) > much_bent) {
    notes.push_back(detail::note(
        "much_bent", {"Bending makes it up to ", general_format(detail::largest_stretch(band), 2),
                      " times as wide: so few curves say little about their long tail."}));
  }
  if (detail::has(band.method, detail::ability::roughness) &&
      !detail::has_lost_its_law(band, naming)) {
    detail::add_tight_band(band, notes);
    detail::add_narrower_bands(band, notes);
  }
  return notes;
}

}  // namespace fairband
