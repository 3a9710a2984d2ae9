// The figure of each kind of result.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "fairband/detail/gateway/panel.hpp"
#include "fairband/detail/text/phrases.hpp"
#include "fairband/power_results.hpp"
#include "fairband/study.hpp"
#include "fairband/text/power_text.hpp"

namespace fairband::detail::gateway {

// From Okabe and Ito's palette for colour-blind readers, as in Python's figures.
inline constexpr const char* blue = "#0072B2";
inline constexpr const char* orange = "#E69F00";
inline constexpr const char* vermillion = "#D55E00";
inline constexpr const char* green = "#009E73";
inline constexpr const char* black = "#000000";
inline constexpr std::array<const char*, 7> group_colors = {vermillion, blue,      green, "#CC79A7",
                                                            orange,     "#56B4E9", black};
inline constexpr const char* grey = "#777777";
inline constexpr const char* violet = "#5D3A9B";  ///< For differences. No group has it.

inline constexpr double bold = 2;  ///< The width of a panel's main line.

/// What the user chose about the figure of a band.
struct BandLook {
  std::string color = blue;
  std::string label{};  ///< The estimate's name in the legend.
  Matrix curves{};      ///< To draw behind, one a row.
};

inline Panel panel_over(const Vector& grid, const Naming& naming, const char* y_label) {
  return {"",
          naming.grid.empty() ? "position" : printable(naming.grid),
          y_label,
          {grid[0], last(grid)}};
}

inline void mark_knots(const Vector& knots, Panel& panel) {
  for (Index j = 1; j + 1 < knots.size(); ++j) {
    panel.add_rule(knots[j], {grey, "dotted"}, "interval boundaries");
  }
}

template <class Regions>
void shade_significant(const Regions& regions, Panel& panel) {
  for (const auto& region : regions) {
    panel.add_span(region.start, region.stop, {orange, "solid", 1, 0.22}, "significant");
  }
}

inline const char* quantity_of(const Band& band) {
  if (band.is_effect_size()) return "Cohen's d";
  if (band.is_relation()) return band.is_correlation() ? "correlation" : "slope";
  switch (band.design) {
    case Design::mean:
      return "mean";
    case Design::paired:
    case Design::difference:
      return "difference";
    case Design::regression:
      return "contrast";
    case Design::prediction:
      return "value";
    case Design::estimate:
      break;
  }
  return "estimate";
}

inline void draw_curves(const Matrix& curves, const Vector& grid, Panel& panel) {
  if (curves.size() == 0) return;
  check_points(curves, grid.size(), mark::option("curves"));
  // The more curves there are, the fainter they are drawn. They make one line with gaps.
  Layer all{"line",
            {},
            {},
            {grey, "solid", 0.6, std::clamp(2 / std::sqrt(real(curves.rows())), 0.1, 0.8)},
            ""};
  for (Index i = 0; i < curves.rows(); ++i) {
    for (Index k = 0; k <= grid.size(); ++k) {
      const bool is_drawn = k < grid.size() && std::isfinite(curves(i, k));
      all.x.push_back(is_drawn ? grid[k] : not_a_number);
      all.y.push_back(is_drawn ? curves(i, k) : not_a_number);
    }
  }
  panel.add(all);
}

/// An area for each stretch that has limits: along the lower one, and back along the upper.
inline void fill_band(const Band& band, const std::string& color, Panel& panel) {
  const Flags has_limits =
      flags_where(band.size(), [&](Index k) { return is_number(band.lower[k]); });
  const std::string label = general_format(100 * band.confidence_level, 6) + " % band";
  for (const Run run : runs_of(has_limits)) {
    Layer area{"area", {}, {}, {color, "solid", 1, 0.25}, label};
    if (run.first == run.last) area = {"line", {}, {}, {color, "solid", 3, 0.5}, ""};
    for (Index k = run.first; k <= run.last; ++k) {
      area.x.push_back(band.grid[k]);
      area.y.push_back(band.lower[k]);
    }
    for (Index k = run.last; k >= run.first; --k) {
      area.x.push_back(band.grid[k]);
      area.y.push_back(band.upper[k]);
    }
    panel.add(area);
  }
}

/// A slope or a correlation may also lack a value because x does not vary.
inline std::string lack_label(const Band& band) {
  if (band.is_relation()) return words({"no ", quantity_of(band)});
  return words({"too few ", unit_of(band), "s"});
}

/// Draws over what the panel has already.
inline void draw_band(const Band& band, const BandLook& look, Panel& panel) {
  Vector estimate = band.estimate;
  const Flags lacks_curves =
      flags_where(band.size(), [&](Index k) { return band.status[k] == too_few_curves; });
  for (const Run run : runs_of(lacks_curves)) {
    // The grey reaches to the neighbouring points, where the band ends.
    panel.add_span(band.grid[std::max<Index>(run.first - 1, 0)],
                   band.grid[std::min(run.last + 1, band.size() - 1)], {grey, "solid", 1, 0.15},
                   lack_label(band));
    for (Index k = run.first; k <= run.last; ++k) estimate[k] = not_a_number;
  }
  mark_knots(band.partition.knots, panel);
  draw_curves(look.curves, band.grid, panel);
  fill_band(band, look.color, panel);
  const Style edge{look.color, "solid", 0.8};
  if (band.alternative != Alternative::less) panel.add_line(band.grid, band.lower, edge, "");
  if (band.alternative != Alternative::greater) panel.add_line(band.grid, band.upper, edge, "");
  panel.add_line(band.grid, estimate, {look.color, "solid", bold},
                 look.label.empty() ? "estimate" : printable(look.label));
}

inline Panel panel_of(const Band& band, const Naming& naming, const BandLook& look) {
  Panel panel = panel_over(band.grid, naming, quantity_of(band));
  draw_band(band, look, panel);
  return panel;
}

inline Panel panel_of(const Band& band, const TestResult& test, const Naming& naming,
                      const BandLook& look) {
  check_belongs_to(band, test);
  Panel panel = panel_over(band.grid, naming, quantity_of(band));
  shade_significant(test.regions, panel);
  draw_band(band, look, panel);
  panel.add_line(band.grid, test.null, {black, "dashed"}, "null");
  return panel;
}

inline Panel panel_of(const Band& band, const EquivalenceResult& test, const Naming& naming,
                      const BandLook& look) {
  check_belongs_to(band, test);
  Panel panel = panel_over(band.grid, naming, quantity_of(band));
  for (const Run run : runs_of(points_with(Verdict::equivalent, test))) {
    panel.add_span(band.grid[run.first], band.grid[run.last], {green, "solid", 1, 0.18},
                   "equivalent");
  }
  draw_band(band, look, panel);
  panel.add_line(band.grid, test.margin, {black, "dashed"}, "margin");
  panel.add_line(band.grid, -test.margin, {black, "dashed"}, "margin");
  return panel;
}

/// What lies behind the statistic and the threshold of an effect or of an exact test.
template <class Test>
Panel backdrop_of(const Test& test, const Naming& naming, const char* y_label) {
  Panel panel = panel_over(test.grid, naming, y_label);
  shade_significant(test.regions, panel);
  mark_knots(test.partition.knots, panel);
  panel.add({"line", panel.x_limits, {0, 0}, {grey, "solid", 0.6}, ""});
  return panel;
}

inline Panel panel_of(const Effect& effect, const Naming& naming) {
  Panel panel = backdrop_of(effect, naming, "F");
  panel.title = words({printable(effect.name), ": ", p_clause(effect.pvalue, effect.alpha())});
  const std::string label = "threshold at " + level_text(effect.alpha());
  // The threshold of a permutation test follows each point's df, which steps would make ragged.
  if (effect.shape == Shape::step && effect.method != Method::permutation) {
    panel.add_steps(effect.grid, effect.critical, {black, "dashed"}, label);
  } else {
    panel.add_line(effect.grid, effect.critical, {black, "dashed"}, label);
  }
  panel.add_line(effect.grid, effect.statistic, {violet, "solid", bold}, "F");
  return panel;
}

/// The threshold is drawn on each side that is tested. A score of normality has only the upper one.
inline Panel panel_of(const ExactTest& test, const Naming& naming) {
  const bool is_score = test.tests_normality();
  Panel panel = backdrop_of(test, naming, is_score ? "departure from normality" : "t");
  const std::string label = "threshold at " + level_text(test.alpha());
  if (test.alternative != Alternative::less) {
    panel.add_line(test.grid, test.critical, {black, "dashed"}, label);
  }
  if (test.alternative != Alternative::greater && !is_score) {
    panel.add_line(test.grid, -test.critical, {black, "dashed"}, label);
  }
  panel.add_line(test.grid, test.statistic, {violet, "solid", bold}, is_score ? "score" : "t");
  return panel;
}

inline void check_panel_count(Index count) {
  constexpr Index most_panels = 36;
  if (count <= most_panels) return;
  fail(ErrorCode::invalid_option, count, " panels are past the limit of ", most_panels,
       "; plot the bands, tests or effects singly");
}

/// Each level of the last factor has a colour, and the dashes tell the other factors apart. If
/// there are too few colours or dashes for that, the means take all the colours in turn.
inline Style style_of_condition(std::size_t position, std::size_t count,
                                const Variables& variables) {
  constexpr std::array<const char*, 4> dashes = {"solid", "dashed", "dotted", "dotdash"};
  const std::vector<Factor>& factors =
      variables.within.empty() ? variables.between : variables.within;
  std::size_t colors = factors.empty() ? 1 : factors.back().levels.size();
  if (colors > group_colors.size() || count > colors * dashes.size()) colors = group_colors.size();
  return {group_colors.at(position % colors), dashes.at(position / colors % dashes.size()), 1.5};
}

/// The means by condition for each component, and then each effect.
inline Figure figure_of(const Study& study, const Naming& naming) {
  constexpr std::size_t most_in_legend = 12;
  const Texts& components = study.design().components;
  check_panel_count(study.experiment().components() + size_of(study.effects()));
  const std::vector<ConditionMean> means = study.condition_means();
  const std::size_t conditions = means.size() / std::max<std::size_t>(components.size(), 1);
  Figure figure;
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (i % conditions == 0) {
      Panel& next = figure.panels.emplace_back(panel_over(study.plan().grid(), naming, "mean"));
      next.title = components.empty() ? "means" : "means, " + printable(components[i / conditions]);
    }
    const bool is_in_legend = i < conditions && conditions > 1 && conditions <= most_in_legend;
    figure.panels.back().add_line(
        study.plan().grid(), means[i].values,
        style_of_condition(i % conditions, conditions, study.design().variables),
        is_in_legend ? printable(spoken(means[i].label)) : "");
  }
  const Index first_effect = size_of(figure.panels);
  for (const Effect& effect : study.effects()) figure.panels.push_back(panel_of(effect, naming));
  figure.share_legend(first_effect);
  return figure;
}

/// A band that is not for a mean is shown against 0.
inline Figure figure_of(const Family& family, const Naming& naming) {
  check_panel_count(size_of(family.members));
  Figure figure{{}, printable(family.title)};
  for (const FamilyMember& member : family.members) {
    const Band& band = member.band;
    Panel panel = band.design == Design::mean
                      ? panel_of(band, naming, {})
                      : panel_of(band, test(band, Vector::Zero(band.size())), naming, {violet});
    panel.title = printable(spoken(member.label));
    figure.panels.push_back(panel);
  }
  figure.share_legend(0);
  return figure;
}

inline Figure figure_of(const PairwiseTests& family, const Naming& naming) {
  check_panel_count(size_of(family.members));
  Figure figure{{}, printable(family.title)};
  for (const PairwiseTest& member : family.members) {
    Panel& panel = figure.panels.emplace_back(panel_of(member.test, naming));
    panel.title = printable(spoken(member.label));
  }
  figure.share_legend(0);
  return figure;
}

/// Faint lines at a power of 0 and 1, which also set the view.
inline void frame_powers(Panel& panel) {
  for (const double power : {0.0, 1.0}) {
    panel.add({"line", panel.x_limits, {power, power}, {grey, "solid", 0.6, 0.5}, ""});
  }
}

inline Panel panel_of(const Power& power, const Naming& naming) {
  Panel panel = panel_over(power.grid, naming, "power");
  frame_powers(panel);
  for (const IntervalPower& interval : power.intervals) {
    panel.add({"line",
               {interval.start, interval.stop},
               {interval.power, interval.power},
               {vermillion, "dashed", 1.5},
               "in this interval"});
  }
  panel.add_line(power.grid, power.pointwise, {blue, "solid", bold}, "at this point");
  return panel;
}

inline std::string what_is_counted(const SampleSize& size) {
  const std::string unit = size.design == PlannedDesign::paired ? "pairs" : "subjects";
  if (size.sizes.size() == 1) return unit;
  return unit + (has_equal_groups(size) ? " in each group" : " in the first group");
}

/// The power by the size of the study.
inline Panel panel_of(const SampleSize& size, const Naming& /*naming*/) {
  const Numbers limits = {real(size.curve.front().sizes[0] - 1),
                          real(size.curve.back().sizes[0] + 1)};
  Panel panel{"", what_is_counted(size), "power", limits};
  frame_powers(panel);
  panel.add({"line", limits, {size.target, size.target}, {grey, "dashed"}, percent(size.target)});
  panel.add_rule(real(size.sizes[0]), {vermillion, "dotdash"}, words({"n = ", size.sizes[0]}));
  Layer curve{"line", {}, {}, {blue, "solid", 1.5}, "power +/- 2 Monte Carlo errors"};
  for (const Power& power : size.curve) {
    const double n = real(power.sizes[0]);
    curve.x.push_back(n);
    curve.y.push_back(power.power);
    panel.add({"line",
               {n, n},
               {power.power - 2 * power.error, power.power + 2 * power.error},
               {blue},
               ""});
  }
  panel.add(curve);
  panel.add({"dots", curve.x, curve.y, {blue}, ""});
  return panel;
}

}  // namespace fairband::detail::gateway
