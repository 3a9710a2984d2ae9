// What the labels of rows and columns say: the grid, and whether two arguments are in one order.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

#include "fairband/detail/gateway/call.hpp"

namespace fairband::detail::gateway {

/// The labels along one axis of an argument.
struct LabelsOf {
  std::string argument;
  Texts labels;
};

/// Arguments are matched by position, so the same labels in another order are a mistake. Labels
/// that differ altogether say nothing. `what` they label is a plural, such as "curves".
inline void check_same_order(const char* what, LabelsOf first, LabelsOf second) {
  if (first.labels == second.labels) return;
  std::sort(first.labels.begin(), first.labels.end());
  std::sort(second.labels.begin(), second.labels.end());
  if (first.labels != second.labels) return;
  fail(ErrorCode::invalid_data, mark::option(first.argument), " and ",
       mark::option(second.argument), " name the same ", what,
       " in different orders, but are matched by position; put them in ",
       "one order, or if they already match, remove the names");
}

inline void check_curves_match(const Value& first, const Value& second) {
  check_same_order("curves", {first.name, first.row_labels}, {second.name, second.row_labels});
}

inline void check_points_match(const Value& first, const Value& second) {
  check_same_order("points", {first.name, first.column_labels},
                   {second.name, second.column_labels});
}

/// The numbers in labels such as "12.5" or "X12.5". A label without a digit gives NaN.
struct NumberedLabels {
  explicit NumberedLabels(const Texts& labels) : numbers(size_of(labels)) {
    std::istringstream stream;
    stream.imbue(std::locale::classic());
    const auto read = [&](const std::string& text) {
      stream.clear();
      stream.str(text);
      double number = 0;
      return stream >> number ? number : not_a_number;
    };
    Index k = 0;
    for (const std::string& label : labels) {
      double number = read(label);
      if (std::isnan(number) || !stream.eof()) {
        are_plain_numbers = false;
        number = read(label.substr(std::min(label.find_first_of("0123456789"), label.size())));
      }
      if (std::isnan(number)) without_number.push_back(label);
      numbers[k++] = number;
    }
  }

  bool rise_evenly() const {
    constexpr double rounding = 0.05;  // Labels such as 0.33, 0.67 and 1 count as even.
    const double step = (last(numbers) - numbers[0]) / real(numbers.size() - 1);
    for (Index k = 1; k < numbers.size(); ++k) {
      if (std::abs(numbers[k] - numbers[k - 1] - step) > rounding * step) return false;
    }
    return true;
  }

  Vector numbers;
  Texts without_number;
  bool are_plain_numbers = true;
};

/// Labels that are numbers give the grid. Numbers inside names may only count the points, so they
/// never do. Then the grid is even from 0 to 1.
inline Vector grid_of_labels(Call& call, const std::string& name, const Texts& labels) {
  const NumberedLabels found(labels);
  if (found.are_plain_numbers) {
    check_increasing(found.numbers, phrase({"the grid in the names of ", mark::option(name)}),
                     ErrorCode::invalid_grid);
    return found.numbers;
  }
  const std::size_t strays = found.without_number.size();
  if (strays > 0 && 2 * strays < labels.size()) {
    fail(ErrorCode::invalid_data, "most points of ", mark::option(name),
         " have numbered names, but one is called '", shortened(found.without_number[0]),
         "'; drop id and covariate columns, or give ", mark::keyword("grid"));
  }
  if (strays == 0 && !found.rise_evenly()) {
    call.warn(
        {note("uneven_labels",
              {"the points of ", mark::option(name), " are called '", shortened(labels[0]),
               "' to '", shortened(labels.back()), "', but are taken as evenly spaced and ",
               "in order; to use the numbers in their names, give ", mark::keyword("grid")})});
  }
  return even_grid(size_of(labels));
}

/// The argument `grid`, else the one that the `labels` of the points of `sample` give.
inline Vector grid_of(Call& call, const Value& sample, const Texts& labels, Index points) {
  if (const Value* const given = call.optional("grid")) return vector_of(*given);
  if (labels.size() < 2) return even_grid(points);
  return grid_of_labels(call, sample.name, labels);
}

/// That of a matrix with a column for each point.
inline Vector grid_of(Call& call, const Value& curves) {
  return grid_of(call, curves, curves.column_labels, curves.columns);
}

/// That of two samples, whose labels must not give different grids.
inline Vector grid_of(Call& call, const Value& x, const Value& y) {
  if (x.columns != y.columns) {
    fail(ErrorCode::shape_mismatch, mark::option(x.name), " has ", x.columns,
         " points a curve and ", mark::option(y.name), " has ", y.columns,
         ", but they must share one grid; ",
         x.rows == y.rows ? "curves are rows, so transpose both" : "interpolate them onto one");
  }
  check_points_match(x, y);
  if (x.column_labels.empty()) return grid_of(call, y);
  const Vector grid = grid_of(call, x);
  if (y.column_labels.empty() || y.column_labels == x.column_labels) return grid;
  if (grid_of(call, y) == grid) return grid;
  fail(ErrorCode::invalid_grid, "the names of the points of ", mark::option(x.name), " and ",
       mark::option(y.name), " give different grids; interpolate them onto one, or give ",
       mark::keyword("grid"), " if the points do correspond");
}

}  // namespace fairband::detail::gateway
