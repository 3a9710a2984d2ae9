// What a power and a sample size say: their warnings, summaries and paragraphs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/text/phrases.hpp"
#include "fairband/gamma.hpp"
#include "fairband/pilot.hpp"
#include "fairband/text/advice.hpp"

namespace fairband {
namespace detail {

inline bool has_equal_groups(const Power& power) {
  return std::equal(power.sizes.begin() + 1, power.sizes.end(), power.sizes.begin());
}

inline std::string size_text(const Power& power) {
  const std::vector<Index>& sizes = power.sizes;
  if (sizes.size() == 1) {
    return counted(sizes[0], power.design == PlannedDesign::paired ? "pair" : "subject");
  }
  if (has_equal_groups(power)) {
    return words({sizes[0], " subjects in each of ", sizes.size(), " groups"});
  }
  return words({"groups of ", joined_by_and(as_texts(sizes)), " subjects"});
}

/// Where findings count.
inline std::string where_sought(const Power& power, const Axis& axis) {
  if (!power.detect_in) return "anywhere";
  return "from " + axis.ends(power.detect_in->front(), power.detect_in->back());
}

/// The range of the effect's values, in all its rows, at the points of the run.
inline ValueRange effect_range(const Power& power, Run run) {
  ValueRange range;
  for (Index k = run.first; k <= run.last; ++k) {
    for (Index cell = 0; cell < power.effect.rows(); ++cell) range.add(power.effect(cell, k));
  }
  return range;
}

inline bool has_effect_at(const Power& power, Index k) {
  return some(column(power.effect, k), [](double value) { return value != 0; });
}

inline std::string effect_text(const Power& power, const Axis& axis) {
  const Index points = power.grid.size();
  if (power.term) {
    return words({"the effect ", *power.term, " of cell means that range from ",
                  effect_range(power, {0, points - 1}).text()});
  }
  const char* what = "a mean";
  if (power.design == PlannedDesign::paired) what = "a mean paired difference";
  if (power.design == PlannedDesign::difference) what = "a difference of two means";
  const char* const unit = power.fwhm > 0 ? " standard deviations (Cohen's d)" : "";
  const std::vector<Run> runs =
      runs_of(flags_where(points, [&](Index k) { return has_effect_at(power, k); }));
  if (runs.empty()) return words({what, " of 0"});
  const Run whole{runs.front().first, runs.back().last};
  return words({what, " of ", effect_range(power, whole).text(), unit, " at positions ",
                axis.ends(power.grid[whole.first], power.grid[whole.last])});
}

inline std::string source_text(const Power& power) {
  if (power.fwhm > 0) {
    return words({"Gaussian curves with a standard deviation of 1 and a smoothness (FWHM) of ",
                  number_text(power.fwhm)});
  }
  if (power.pilot_sizes.empty()) return "Gaussian curves of a given covariance";
  const char* how = "that are partly Gaussian and partly resampled, and vary like";
  if (power.residuals == name_of(ResidualKind::resampled)) how = "resampled from";
  if (power.residuals == name_of(ResidualKind::gaussian)) how = "that are Gaussian and vary like";
  return words({"curves ", how, " a pilot of ", joined_by_and(as_texts(power.pilot_sizes))});
}

/// The size needed goes with the variance, whose estimate is chi-squared. The factors are those of
/// its 95 % confidence interval.
inline std::string pilot_remark(Index pilot) {
  const double shape = real(pilot - 1) / 2;
  const auto factor = [&](double tail) {
    return general_format(shape / gamma_quantile(shape, tail), 2);
  };
  return words({("The errors are those of the simulation alone. It takes the pilot for the truth, "
                 "so a small pilot understates the uncertainty: from "),
                pilot,
                " curves, the true variance at a point, and with it the size needed, may well be ",
                factor(0.025), " to ", factor(0.975),
                (" times as large. The size also tends to come out too small, as a pilot's spread "
                 "is low somewhere by chance.")});
}

inline std::string with_error(double power, double error) {
  return words({fixed_format(power, 3), " +/- ", fixed_format(error, 3)});
}

/// `shows_result` is false if the summary is of several sizes alike.
inline Summary power_facts(const std::string& title, const Power& power, bool shows_result,
                           const Axis& axis) {
  Summary summary{title};
  summary.add_fact("effect", effect_text(power, axis));
  if (shows_result) {
    summary.add_fact("size", size_text(power));
    summary.add_fact("power " + where_sought(power, axis), with_error(power.power, power.error));
  }
  const auto intervals = static_cast<Index>(power.intervals.size());
  summary.add_fact("analysis", words({name_of(power.method), ", ", counted(intervals, "interval"),
                                      ", ", name_of(power.alternative), ", level ",
                                      level_text(1 - power.confidence_level)}));
  if (!power.settings.empty()) summary.add_fact("settings", power.settings);
  summary.add_fact("simulated", words({power.samples, " studies, of ", source_text(power)}));
  const std::vector<Index>& pilots = power.pilot_sizes;
  if (!pilots.empty()) {
    summary.remarks.push_back(pilot_remark(*std::min_element(pilots.begin(), pilots.end())));
  }
  return summary;
}

/// A row for each size, and a column for each interval if there are several.
inline Summary::Table size_table(const Power& first, const std::vector<Power>& curve,
                                 const Axis& axis) {
  const std::size_t columns = first.intervals.size() > 1 ? first.intervals.size() : 0;
  Summary::Table table = {{"n", "power " + where_sought(first, axis)}};
  for (std::size_t j = 0; j < columns; ++j) {
    table[0].push_back(axis.ends(first.intervals[j].start, first.intervals[j].stop));
  }
  for (const Power& power : curve) {
    power.validate();
    if (power.intervals.size() != first.intervals.size()) {
      fail(ErrorCode::shape_mismatch, "the powers in one table must have the same intervals");
    }
    const Texts sizes = as_texts(power.sizes);
    Texts row = {has_equal_groups(power) ? sizes[0] : join(sizes, "+"),
                 with_error(power.power, power.error)};
    for (std::size_t j = 0; j < columns; ++j) {
      row.push_back(fixed_format(power.intervals[j].power, 3));
    }
    table.push_back(row);
  }
  return table;
}

inline bool seeks_an_effect(const Power& power) {
  for (Index k = 0; k < power.grid.size(); ++k) {
    const double place = power.grid[k];
    const bool is_sought =
        !power.detect_in || (place >= power.detect_in->front() && place <= power.detect_in->back());
    if (is_sought && has_effect_at(power, k)) return true;
  }
  return false;
}

inline std::string planned_test_sentence(const Power& power) {
  const char* sides = power.alternative == Alternative::two_sided ? "two-sided " : "one-sided ";
  if (power.term) sides = "";  // An F test has none.
  const std::size_t intervals = power.intervals.size();
  const bool is_shared = intervals > 1 && has_local_guarantee(power.method);
  return words({"Each was tested ", method_clause(power.method), ", at a ", sides, "level of ",
                percent(1 - power.confidence_level),
                is_shared ? words({", shared over ", intervals, " intervals"}) : "",
                power.settings.empty() ? "" : " (" + power.settings + ")", ", with ", software,
                "."});
}

inline std::string power_paragraph(const Power& power, std::optional<double> target,
                                   const Naming& naming, const Spelling& spelling) {
  power.validate();
  const Axis axis(power.grid, naming.grid, spelling);
  const char* const what =
      seeks_an_effect(power) ? "the power to find the effect" : "the rate of false positives";
  Texts sentences = {
      words({"We simulated ", power.samples, " studies with ", effect_text(power, axis), ", using ",
             source_text(power), "."}),
      planned_test_sentence(power),
      words({"With ", size_text(power), ", ", what, " ", where_sought(power, axis), " was ",
             number_text(100 * power.power, 3), " % (Monte Carlo standard error ",
             number_text(100 * power.error, 2), " %)",
             target ? "; no smaller study reached " + percent(*target) : "", "."})};
  if (!power.pilot_sizes.empty()) {
    sentences.emplace_back("This leaves out the uncertainty of the pilot itself.");
  }
  return as_paragraph(sentences);
}

/// Up to one failure in a hundred moves the power by less than its usual error, and passes.
inline bool has_many_failures(const Power& power) { return 100 * power.failures > power.samples; }

inline Note failed_studies(const Power& power) {
  return note("failed_studies",
              {power.failures, " of ", power.samples,
               (" simulated studies could not be analysed, and count as finding nothing; "
                "in the first, "),
               power.failure});
}

/// Whether the power would fall by over 0.2 without its quiet points, as from 80 to under 60 %.
inline bool is_owed_to_quiet_points(const Power& power) {
  return size_of(power.quiet_points) == power.grid.size() &&
         power.power - power.power_elsewhere > 0.2;
}

inline Note power_of_quiet_points(const Power& power) {
  return note("quiet_points",
              {"the power of ", fixed_format(power.power, 2),
               " is owed to points where the curves have next to no spread, at ",
               places_of(power.grid, power.quiet_points), "; without them it is ",
               fixed_format(power.power_elsewhere, 2),
               ". A real effect is seldom as large there, so say where you expect it with ",
               mark::keyword("stretch")});
}

}  // namespace detail

/// For residuals of this kind from a pilot with so few curves at some usable point.
inline Notes warnings(ResidualKind kind, Index fewest) {
  if (kind != ResidualKind::resampled || fewest >= fewest_to_resample) return {};
  return {detail::note("few_to_resample",
                       {"resampling as few as ", fewest,
                        " curves overstates the false positive rate, even of Gaussian curves; "
                        "compare with ",
                        detail::mark::choice("residuals", ResidualKind::gaussian)})};
}

inline Notes warnings(const Variation& variation) {
  return warnings(variation.kind, variation.fewest);
}

inline Notes warnings(const Pilot& pilot) {
  Notes notes;
  for (const Band& band : pilot.bands) {
    for (const Note& note : warnings(band)) notes.push_back(note);
  }
  for (const Note& note : warnings(pilot.variation)) notes.push_back(note);
  return notes;
}

inline Notes warnings(const Power& power) {
  Notes notes;
  if (detail::has_many_failures(power)) notes.push_back(detail::failed_studies(power));
  if (detail::is_owed_to_quiet_points(power)) notes.push_back(detail::power_of_quiet_points(power));
  return notes;
}

inline Summary summary(const Power& power, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  power.validate();
  const detail::Axis axis(power.grid, naming.grid, spelling);
  Summary result = detail::power_facts("Power by simulation", power, /*shows_result=*/true, axis);
  if (power.intervals.size() < 2) return result;
  Summary::Table table = {{"interval", "power"}};
  for (const IntervalPower& interval : power.intervals) {
    table.push_back({axis.ends(interval.start, interval.stop),
                     detail::with_error(interval.power, interval.error)});
  }
  result.tables.push_back(table);
  return result;
}

/// For one scenario at several sizes, of which there must be at least one.
inline Summary summary(const std::vector<Power>& curve, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  if (curve.empty()) detail::fail(ErrorCode::invalid_data, "give the power of at least one size");
  const Power& first = curve[0];
  first.validate();
  const detail::Axis axis(first.grid, naming.grid, spelling);
  Summary result = detail::power_facts("Power by simulation", first, /*shows_result=*/false, axis);
  result.tables.push_back(detail::size_table(first, curve, axis));
  return result;
}

inline Summary summary(const SampleSize& size, const Naming& naming = {},
                       const Spelling& spelling = {}) {
  size.validate();
  const detail::Axis axis(size.grid, naming.grid, spelling);
  const std::string title = "Sample size for a power of " + detail::percent(size.target);
  Summary result = detail::power_facts(title, size, /*shows_result=*/true, axis);
  result.tables.push_back(detail::size_table(size, size.curve, axis));
  return result;
}

/// For a protocol or a paper.
inline std::string paragraph(const Power& power, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  return detail::power_paragraph(power, std::nullopt, naming, spelling);
}

inline std::string paragraph(const SampleSize& size, const Naming& naming = {},
                             const Spelling& spelling = {}) {
  return detail::power_paragraph(size, size.target, naming, spelling);
}

}  // namespace fairband
