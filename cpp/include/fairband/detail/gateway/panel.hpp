// A figure as plain lines, dots and areas, which any language can draw in a few lines of its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/rows.hpp"
#include "fairband/detail/text/numbers.hpp"
#include "fairband/record.hpp"

namespace fairband::detail::gateway {

using Numbers = std::vector<double>;

inline Numbers numbers_in(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

struct Style {
  std::string color;             ///< As in "#0072B2".
  std::string dashes = "solid";  ///< Or "dashed", "dotted" or "dotdash".
  double width = 1;
  double opacity = 1;
};

/// A line has a gap at each NaN. An infinite y stands for the lower or the upper edge of the panel.
struct Layer {
  std::string type;  ///< "line", "dots", or "area" for a filled polygon.
  Numbers x, y;
  Style style;
  std::string label;  ///< For the legend; empty if it has no entry there.
};

/// Its layers are drawn in order.
struct Panel {
  std::string title, x_label, y_label;
  Numbers x_limits{};
  std::vector<Layer> layers{};

  /// Only the first layer with a label gets an entry in the legend.
  void add(Layer layer) {
    const auto has_its_label = [&](const Layer& other) { return other.label == layer.label; };
    if (std::any_of(layers.begin(), layers.end(), has_its_label)) layer.label.clear();
    layers.push_back(std::move(layer));
  }

  /// A point between two gaps, which the line would not show, gets a dot.
  void add_line(const Vector& x, const Vector& y, const Style& style, const std::string& label) {
    add({"line", numbers_in(x), numbers_in(y), style, label});
    for (const Run run : runs_of(flags_where(y.size(), [&](Index k) { return is_number(y[k]); }))) {
      if (run.first == run.last) add({"dots", {x[run.first]}, {y[run.first]}, style, ""});
    }
  }

  /// Each value holds halfway to its neighbours. One that is not finite leaves a gap.
  void add_steps(const Vector& x, const Vector& y, const Style& style, const std::string& label) {
    Layer steps{"line", {}, {}, style, label};
    for (Index k = 0; k < x.size(); ++k) {
      for (const Index neighbour : {std::max<Index>(k - 1, 0), std::min(k + 1, x.size() - 1)}) {
        steps.x.push_back((x[k] + x[neighbour]) / 2);
        steps.y.push_back(std::isfinite(y[k]) ? y[k] : not_a_number);
      }
    }
    add(std::move(steps));
  }

  void add_rule(double x, const Style& style, const std::string& label) {
    add({"line", {x, x}, {-infinity, infinity}, style, label});
  }

  void add_span(double start, double stop, const Style& style, const std::string& label) {
    add({"area",
         {start, stop, stop, start},
         {-infinity, -infinity, infinity, infinity},
         style,
         label});
  }

  Index legend_entries() const {
    return std::count_if(layers.begin(), layers.end(),
                         [](const Layer& layer) { return !layer.label.empty(); });
  }

  void drop_legend() {
    for (Layer& layer : layers) layer.label.clear();
  }

  /// They hold every finite value, with a small margin.
  Numbers y_limits() const {
    ValueRange range;
    for (const Layer& layer : layers) {
      for (const double y : layer.y) {
        if (std::isfinite(y)) range.add(y);
      }
    }
    if (std::isnan(range.low)) return {0, 1};
    const double margin = range.high > range.low ? 0.04 * (range.high - range.low) : 1;
    return {range.low - margin, range.high + margin};
  }
};

struct Figure {
  std::vector<Panel> panels;
  std::string title{};  ///< It stands above several panels.

  /// The panels from `first` on are alike, so only the one with the most to explain keeps its
  /// legend.
  void share_legend(Index first) {
    const auto explains_less = [](const Panel& a, const Panel& b) {
      return a.legend_entries() < b.legend_entries();
    };
    const auto kept = std::max_element(panels.begin() + first, panels.end(), explains_less);
    for (auto panel = panels.begin() + first; panel != panels.end(); ++panel) {
      if (panel != kept) panel->drop_legend();
    }
  }

  /// A single row up to three panels, and then about a square.
  Index columns() const {
    const Index count = size_of(panels);
    return count <= 3 ? count : static_cast<Index>(std::ceil(std::sqrt(real(count))));
  }

  Index rows() const { return (size_of(panels) + columns() - 1) / columns(); }
};

}  // namespace fairband::detail::gateway

namespace fairband {

template <>
struct RecordOf<detail::gateway::Layer> {
  template <class Self, class Visit>
  static void fields(Self& layer, Visit&& visit) {
    visit(Field("type"), layer.type);
    visit(Field("x"), layer.x);
    visit(Field("y"), layer.y);
    visit(Field("color"), layer.style.color);
    visit(Field("dashes"), layer.style.dashes);
    visit(Field("width"), layer.style.width);
    visit(Field("opacity"), layer.style.opacity);
    visit(Field("label"), layer.label);
  }
};

template <>
struct RecordOf<detail::gateway::Panel> {
  template <class Visit>
  static void fields(const detail::gateway::Panel& panel, Visit&& visit) {
    visit(Field("title"), panel.title);
    visit(Field("x_label"), panel.x_label);
    visit(Field("y_label"), panel.y_label);
    visit(Field("x_limits"), panel.x_limits);
    visit(Field("y_limits"), panel.y_limits());
    visit(Field("layers"), panel.layers);
  }
};

template <>
struct RecordOf<detail::gateway::Figure> {
  template <class Visit>
  static void fields(const detail::gateway::Figure& figure, Visit&& visit) {
    visit(Field("title"), figure.title);
    visit(Field("rows"), figure.rows());
    visit(Field("columns"), figure.columns());
    visit(Field("panels"), figure.panels);
  }
};

}  // namespace fairband
