// Warnings about a band that was made, but leaves something out or may miss its level.
//
// Each warning is written once, here, and every language shows it in its own spelling.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "fairband/band.hpp"
#include "fairband/detail/text/numbers.hpp"
#include "fairband/text/relation_advice.hpp"

namespace fairband {

using Notes = std::vector<Note>;

namespace detail {

inline constexpr const char* remedy_for_zeros =
    "if that marks a lost trial, leave it out or mark it as missing";

inline Note remedy_for_wraps() {
  return phrase({"if they are angles, put all of them on one turn together with ",
                 mark::function("unwrap"), ", since the mean of 355 and 5 degrees is not 180"});
}

/// The flagged points in the grid's units, as in "0 to 2.5, 40".
inline Note places_of(const Vector& grid, const Flags& flags) {
  Note places;
  for (const Run run : runs_of(flags)) {
    extend(places, {places.empty() ? "" : ", ", mark::place(grid[run.first], 6)});
    if (run.last > run.first) extend(places, {" to ", mark::place(grid[run.last], 6)});
  }
  return places;
}

/// Why points of one status are unusable. The words go before and after their places.
struct Reason {
  PointStatus status;
  Note before;
  const char* after;
};

inline bool all_usable(const PointStatuses& status) { return every(status, equal_to(usable)); }

/// `whose` follows "not tested", as in " for group".
inline Note unusable_points(const Vector& grid, const PointStatuses& status,
                            const std::vector<Reason>& reasons, const std::string& whose = "") {
  const Index count = status.size() - usable_count(status);
  Note warning =
      note("unusable_points", {counted(count, "grid point"), " unusable and not tested", whose});
  const char* separator = ": ";
  for (const Reason& reason : reasons) {
    const Note places = places_of(
        grid, flags_where(grid.size(), [&](Index k) { return status[k] == reason.status; }));
    if (places.empty()) continue;
    extend(warning, {separator, reason.before, " at ", places, reason.after});
    separator = "; ";
  }
  return warning;
}

inline Note what_is_lacking(const Band& band) {
  const NotePiece min_count = mark::option("min_count");
  if (band.estimand() == Estimand::smoothed_curve) {
    return phrase({"too few visits close on both sides, or fewer than ", min_count,
                   " subjects seen nearby,"});
  }
  if (band.design == Design::estimate) return phrase({"no variance given"});
  if (band.is_relation()) return what_a_relation_lacks(band);
  if (band.design == Design::regression || band.design == Design::prediction) {
    return phrase({"fewer than ", min_count, " curves, or too few to fit the model,"});
  }
  return phrase({"fewer than ", min_count, " curves"});
}

inline Note unusable_points(const Band& band) {
  const char* const without_spread = band.is_effect_size()
                                         ? " (d has no value there)"
                                         : " (the band there is the estimate itself)";
  return unusable_points(band.grid, band.status,
                         {{no_spread, phrase({"no spread"}), without_spread},
                          {too_few_curves, what_is_lacking(band), " (the limits there are NaN)"}});
}

inline Note dropped_curves(Index count) {
  return note("dropped_curves",
              {"dropped ", counted(count, "curve"), " without any value (all NaN)"});
}

/// `sample` is the name of the one that holds the first curve of zeros.
inline Note zero_curves(const Doubts& doubts, const char* sample) {
  const Index others = doubts.zero_curves - 1;
  return note("zero_curves", {mark::curve(sample, doubts.zero_curve),
                              others > 0 ? ", like " + counted(others, "other") + "," : "",
                              " is all zeros among curves that are not; ", remedy_for_zeros});
}

inline Note wrapping_values(const Doubts& doubts, const Vector& grid) {
  return note("wrapping_values",
              {"the values seem to wrap around at ", doubts.period == 360 ? "360 degrees" : "2 pi",
               ", as at ", mark::place(grid[doubts.wrap_point], 6), "; ", remedy_for_wraps()});
}

/// For a band, a test or a study on this grid.
inline Note informative_dropout(const Dropout& dropout, const Vector& grid) {
  const char* const were = dropout.is_high ? "high" : "low";
  const char* const remain = dropout.is_high ? "low" : "high";
  const NotePiece first_end = mark::place(grid[dropout.first_end], 6);
  return note("dropout",
              {"the curves that end early are unusually ", were,
               " where they end, so those that remain are too ", remain,
               " and the result may be biased after ", first_end,
               ", where the first one ends; analyse only the stretch up to ", first_end});
}

inline Note kept_schedule(Index times) {
  return phrase({"the visits keep a schedule of ", times, " times"});
}

inline Note smoothed_schedule(Index times) {
  return note("schedule",
              {kept_schedule(times),
               ", and smoothing is biased where the mean bends between them; in place of ",
               mark::function("visits_band"), ", make curves with ",
               mark::choice("grid", "schedule"), " and take the ordinary band"});
}

inline Note misfit(double place) {
  return note("misfit",
              {"the smooth fit misses the visits near ", mark::place(place, 3),
               ", so the band may miss the mean there; if you gave ", mark::option("bandwidth"),
               (", leave it out. If the mean changes fastest at the start, smooth against the "
                "square root of the times; if it jumps, smooth each side by itself")});
}

inline Note skewed_mean() {
  return note("skewed",
              {("the curves are skewed, so the band may miss the mean more often than its level "
                "says; use "),
               mark::flag("skew", true), ", or ", mark::flag("skew", false),
               " to keep this band without the warning"});
}

inline Note skewed_curves(const Band& band) {
  if (band.design == Design::prediction) {
    return note("skewed",
                {("the curves are skewed, so new ones may leave the band more often than its level "
                  "says; use "),
                 mark::method(Method::conformal), " (19 complete curves suffice at 95 %), or ",
                 mark::flag("skew", false), " to keep this band without the warning"});
  }
  if (!band.is_effect_size()) return skewed_mean();
  return note("skewed",
              {"the curves are skewed, so the band may miss d more often than its level says; "
               "transform them, or use ",
               mark::flag("skew", false), " to keep this band without the warning"});
}

/// A curve of zeros or a wrap looks like skew, but has another remedy.
inline bool is_truly_skewed(const Doubts& doubts) {
  return doubts.skewed && doubts.zero_curves == 0 && doubts.period == 0;
}

inline Note unequal_spread() {
  return note("unequal_spread",
              {"the smaller group varies more than the larger, so the band for d, which pools "
               "them, is too narrow; rely on the band for the difference of the means"});
}

/// As in "the groups' spreads differ by a factor of 2.3". `whose` is "groups" or "conditions".
inline Note spreads_differ(const char* whose, double ratio) {
  if (ratio > 1000)
    return phrase({"one of the ", whose, " has next to no spread on part of the grid"});
  return phrase(
      {"the spreads of the ", whose, " differ by a factor of up to ", number_text(ratio, 2)});
}

inline Note unequal_spread_in_multiplier(const Note& finding) {
  return note("unequal_spread", {finding,
                                 ", so the tight multiplier band may miss more often "
                                 "than its level says; use ",
                                 mark::method(Method::fair), ", which allows for that"});
}

inline Note few_replicates(Index count) {
  return note("few_replicates",
              {"a standard error from ", count,
               " replicates is taken as known, so the band is too narrow; draw more, or pass ",
               mark::amount("df", count - 1), " with ", mark::method(Method::fair)});
}

}  // namespace detail

/// What the user should be told about a band. For a sound one this is empty, and allocates nothing.
inline Notes warnings(const Band& band) {
  const Doubts& doubts = band.doubts;
  Notes notes;
  if (doubts.few_replicates > 0) notes.push_back(detail::few_replicates(doubts.few_replicates));
  if (band.dropped > 0) {
    notes.push_back(band.is_relation() ? detail::incomplete_subjects(band)
                                       : detail::dropped_curves(band.dropped));
  }
  if (!detail::all_usable(band.status)) notes.push_back(detail::unusable_points(band));
  if (doubts.zero_curves > 0) {
    const bool has_only_y = band.design == Design::regression && !band.is_relation();
    const bool is_y = doubts.zero_sample == 1 || has_only_y;
    notes.push_back(detail::zero_curves(doubts, is_y ? "y" : "x"));
  }
  if (doubts.period > 0) notes.push_back(detail::wrapping_values(doubts, band.grid));
  if (doubts.scheduled_times > 0) {
    notes.push_back(detail::smoothed_schedule(doubts.scheduled_times));
  } else if (doubts.misfit_place) {
    notes.push_back(detail::misfit(*doubts.misfit_place));
  }
  if (doubts.dropout.is_evident) {
    notes.push_back(detail::informative_dropout(doubts.dropout, band.grid));
  }
  if (detail::is_truly_skewed(doubts)) notes.push_back(detail::skewed_curves(band));
  if (doubts.long_tails) notes.push_back(detail::long_tails(band));
  if (doubts.unequal_spread) notes.push_back(detail::unequal_spread());
  if (doubts.spreads.ratio > 0) {
    notes.push_back(detail::unequal_spread_in_multiplier(
        detail::spreads_differ("groups", doubts.spreads.ratio)));
  }
  return notes;
}

/// What the warnings of a batch need to know of one of its bands.
struct BandFlaws {
  BandFlaws() = default;
  explicit BandFlaws(const Band& band)
      : dropped(band.dropped),
        has_unusable_points(!detail::all_usable(band.status)),
        has_zero_curves(band.doubts.zero_curves > 0),
        wraps(band.doubts.period > 0),
        is_skewed(detail::is_truly_skewed(band.doubts)),
        has_unequal_spreads(band.doubts.spreads.ratio > 0),
        has_dropout(band.doubts.dropout.is_evident) {}

  Index dropped = 0;
  bool has_unusable_points = false;
  bool has_zero_curves = false;
  bool wraps = false;
  bool is_skewed = false;
  bool has_unequal_spreads = false;
  bool has_dropout = false;
};

/// For a batch of bands of means or differences: one warning for each kind of flaw.
inline Notes warnings(const std::vector<BandFlaws>& batch) {
  using detail::counted;
  Notes notes;
  Index dropped = 0;
  for (const BandFlaws& flaws : batch) dropped += flaws.dropped;
  if (dropped > 0) notes.push_back(detail::dropped_curves(dropped));

  const auto count_of = [&](bool BandFlaws::* flaw) {
    return std::count_if(batch.begin(), batch.end(), std::mem_fn(flaw));
  };
  const auto warn_of = [&](bool BandFlaws::* flaw, const char* code, const char* what,
                           detail::NotePart remedy) {
    const auto first = std::find_if(batch.begin(), batch.end(), std::mem_fn(flaw));
    if (first == batch.end()) return;
    notes.push_back(
        detail::note(code, {what, " in ", counted(count_of(flaw), "sample"), ", first in sample ",
                            detail::mark::index(first - batch.begin()), "; ", remedy}));
  };
  warn_of(&BandFlaws::has_unusable_points, "unusable_points", "unusable points",
          "the result's usable attribute marks them");
  warn_of(&BandFlaws::has_zero_curves, "zero_curves", "a curve of zeros among others",
          detail::remedy_for_zeros);
  warn_of(&BandFlaws::wraps, "wrapping_values", "values that seem to wrap around",
          detail::remedy_for_wraps());

  // Up to a tenth of sound samples look skewed, unequally spread or culled. The count of those has
  // a standard deviation of 0.3 sqrt(samples), and a warning takes nearly three of these on top.
  const auto samples = static_cast<Index>(batch.size());
  const auto warn_if_common = [&](bool BandFlaws::* flaw, const Note& warning) {
    const Index count = count_of(flaw);
    const double by_chance = 0.1 * detail::real(samples) + 0.85 * std::sqrt(detail::real(samples));
    if (detail::real(count) <= by_chance) return;
    notes.push_back(detail::note(warning.code,
                                 {"in ", count, " of ", counted(samples, "sample"), " ", warning}));
  };
  warn_if_common(&BandFlaws::is_skewed, detail::skewed_mean());
  warn_if_common(
      &BandFlaws::has_unequal_spreads,
      detail::unequal_spread_in_multiplier(detail::phrase({"the groups' spreads differ"})));
  warn_if_common(
      &BandFlaws::has_dropout,
      detail::note("dropout", {"the curves that end early are unusually high or low where "
                               "they end, so the band may be biased; analyse only the "
                               "stretch before the first one ends"}));
  return notes;
}

}  // namespace fairband
