// What is said of any test of a band: that it has next to no power, or would have more if the band
// were tight. That depends on the design and the residuals, and never on what the test found.
#pragma once

#include "fairband/detail/draws/exact_draws.hpp"
#include "fairband/detail/weakness.hpp"
#include "fairband/text/remarks.hpp"

namespace fairband {
namespace detail {

/// Whether two groups have enough rearrangements for a permutation test at the band's level.
inline bool could_permute(const Band& band) {
  if (band.second_curves == 0 || band.estimand() != Estimand::curve) return false;
  const Orbit orbit =
      orbit_of_splits(band.curves - band.second_curves, band.second_curves, band.alternative);
  return most_intervals(orbit.distinct(), band.alpha()) > 0;
}

/// The sharper tests of two groups that vary alike, and what else each assumes. So few curves have
/// most power with one variance and one interval.
inline Note tests_of_alike_groups(const Band& band) {
  const NotePiece pooling = mark::flag("equal_var", true);
  Note words = phrase({"if the groups vary alike, use "});
  if (!band.pooled) extend(words, {pooling, ", which assumes Gaussian curves, or "});
  extend(words, {mark::function("permutation_test"), " with ", pooling, " and ",
                 mark::amount("intervals", 1), ", which needs no Gaussian curves"});
  return words;
}

/// What follows the words "the test has next to no power".
inline Note want_of_power(const Band& band) {
  Note words =
      phrase({": from ", counted(band.curves, unit_of(band)), " it finds only effects of about ",
              number_text(effect_needed(band), 2), " standard deviations or more; use "});
  if (worthwhile_tightening(band)) {
    extend(words, {mark::flag("tight", true), ", which assumes nothing more, or "});
  }
  extend(words, {"more ", unit_of(band), "s"});
  if (could_permute(band)) extend(words, {"; ", tests_of_alike_groups(band)});
  return words;
}

/// Those for the summary of a band's test.
inline Notes remarks_on_test(const Band& band, const Naming& naming) {
  Notes notes;
  if (has_lost_its_law(band, naming)) return notes;
  if (is_powerless(band)) {
    notes.push_back(note("no_power", {"The test has next to no power", want_of_power(band), "."}));
  } else {
    add_tight_band(band, notes);
  }
  return notes;
}

}  // namespace detail

/// What the user should be told about any test of this band. For a sound one it allocates nothing.
inline Notes test_warnings(const Band& band) {
  if (!detail::is_powerless(band)) return {};
  return {detail::note("no_power", {"the test has next to no power", detail::want_of_power(band)})};
}

}  // namespace fairband
