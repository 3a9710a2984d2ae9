// The cells of a planned experiment, from a table with a row for each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/factors.hpp"
#include "fairband/detail/gateway/labels.hpp"

namespace fairband::detail::gateway {

/// The same factor, with its levels in the order in which they first appear.
inline Factor in_order_of_appearance(const Factor& sorted) {
  Factor factor{sorted.name, {}, {}};
  std::vector<Index> seen;
  for (const Index code : sorted.codes) {
    const Index position = std::find(seen.begin(), seen.end(), code) - seen.begin();
    if (position == size_of(seen)) {
      seen.push_back(code);
      factor.levels.push_back(level_name(sorted, code));
    }
    factor.codes.push_back(position);
  }
  return factor;
}

/// Some factors of a table of cells, and the combination of their levels in each row.
struct CrossedFactors {
  CrossedFactors(const Value& table, const Texts& names, Index rows)
      : combinations(static_cast<std::size_t>(rows)) {
    for (const Factor& sorted : factors_of(table, names)) {
      if (size_of(sorted.codes) != rows) {
        fail(ErrorCode::shape_mismatch, mark::option("effect"), " has ", counted(rows, "row"),
             " but ", mark::option("cells"), " has ", sorted.codes.size(),
             "; give both a row for each cell");
      }
      count *= size_of(sorted.levels);
      if (count > max_cells) {
        fail(ErrorCode::invalid_option, mark::option("cells"), " is past the limit of ", max_cells,
             " groups or conditions; take fewer factors or levels");
      }
      const Factor& factor = factors.emplace_back(in_order_of_appearance(sorted));
      for (std::size_t row = 0; row < combinations.size(); ++row) {
        combinations[row] = combinations[row] * size_of(factor.levels) + factor.codes[row];
      }
    }
  }

  /// The name of each combination, as R's `split` would give it: "fast", or "fast.left".
  Texts names() const {
    Texts all = {""};
    for (const Factor& factor : factors) {
      Texts longer;
      for (const std::string& start : all) {
        for (const std::string& level : factor.levels) {
          longer.push_back(words({start, start.empty() ? "" : ".", level}));
        }
      }
      all = std::move(longer);
    }
    return all;
  }

  /// For an argument with a part for each combination. The parts follow the table, and the core has
  /// the last factor vary fastest, so both orders must agree. So must any names of the parts.
  void check_order_of(const LabelsOf& parts) const {
    check_same_order("levels", parts, {"cells", names()});
    Index newest = -1;
    for (const Index combination : combinations) {
      if (combination > newest + 1) {
        fail(ErrorCode::invalid_option, mark::option(parts.argument),
             " has a part for each combination ", "of levels, so sort ", mark::option("cells"),
             " by ", printable(factors[0].name), " first, with ", printable(factors.back().name),
             " varying fastest");
      }
      newest = std::max(newest, combination);
    }
  }

  std::vector<Factor> factors;
  std::vector<Index> combinations;
  Index count = 1;
};

/// The rows of `means`, which follow the table, in the order of the core.
inline Matrix in_cell_order(const Matrix& means, const CrossedFactors& between,
                            const CrossedFactors& within) {
  std::vector<Index> cells;
  for (std::size_t row = 0; row < between.combinations.size(); ++row) {
    cells.push_back(between.combinations[row] * within.count + within.combinations[row]);
  }
  if (means.rows() != between.count * within.count || has_repeats(as_texts(cells))) {
    fail(ErrorCode::invalid_option, mark::option("cells"), " must have each of the ",
         between.count * within.count, " combinations of its levels exactly once");
  }
  Matrix sorted(means.rows(), means.cols());
  for (Index row = 0; row < means.rows(); ++row) {
    for (Index k = 0; k < means.cols(); ++k) sorted(cells.data()[row], k) = means(row, k);
  }
  return sorted;
}

/// The name of the cell in each row of the table, as in "patient.fast".
inline Texts names_of_rows(const CrossedFactors& between, const CrossedFactors& within) {
  const Texts groups = between.names();
  const Texts conditions = within.names();
  const char* const dot = between.factors.empty() || within.factors.empty() ? "" : ".";
  Texts names;
  for (std::size_t row = 0; row < between.combinations.size(); ++row) {
    names.push_back(words({groups.data()[between.combinations[row]], dot,
                           conditions.data()[within.combinations[row]]}));
  }
  return names;
}

/// The table for one between factor, "group". Its levels are the `names`, or else count from 1.
inline Value table_of_groups(Texts names, Index count) {
  for (Index group = size_of(names); group < count; ++group) names.push_back(words({group + 1}));
  Value table{Type::table, "cells"};
  table.add("group", texts_value(std::move(names)));
  return table;
}

}  // namespace fairband::detail::gateway
