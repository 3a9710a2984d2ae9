// From the columns of a table to factors and covariates.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/conversions.hpp"
#include "fairband/detail/text/variables.hpp"

namespace fairband::detail::gateway {

/// The label at a position of a column, which is empty if it is missing.
inline std::string label_at(const Value& column, Index position) {
  if (column.is_text()) return column.texts[static_cast<std::size_t>(position)];
  const double number = column[position];
  if (std::isnan(number)) return "";
  if (column.type == Type::flags) return number != 0 ? "true" : "false";
  if (column.type != Type::factor) return general_format(number, is_whole(number) ? 17 : 15);
  const bool is_level = number >= 1 && number <= real(size_of(column.texts));
  return is_level ? column.texts[static_cast<std::size_t>(number) - 1] : "";
}

inline bool holds_labels(const Value& column) {
  const bool has_type = column.holds_numbers() || column.is_text() || column.type == Type::factor;
  return has_type && column.is_vector() && column.size() > 0;
}

/// A factor keeps the order of its levels that occur. Other labels are sorted.
inline Factor factor_of(const Value& column) {
  if (!holds_labels(column)) refuse(column, "a vector of labels", ErrorCode::invalid_data);
  const auto precedes = [&](Index a, Index b) {
    return column.is_text() ? column.texts.data()[a] < column.texts.data()[b]
                            : column[a] < column[b];
  };
  const auto refuse_blank = [&](Index position) {
    fail(ErrorCode::invalid_data, mark::option(plain(column.name)),
         " is missing or blank at position ", mark::index(position), "; drop or label that row");
  };
  for (Index i = 0; i < column.size(); ++i) {
    if (!column.is_text() && std::isnan(column[i])) refuse_blank(i);
  }
  Rows order = first_rows(column.size());
  std::stable_sort(order.begin(), order.end(), precedes);

  Factor factor{column.name, {}, std::vector<Index>(order.size())};
  Index previous = order[0];
  for (const Index position : order) {
    if (factor.levels.empty() || precedes(previous, position)) {
      factor.levels.push_back(label_at(column, position));
      if (factor.levels.back().find_first_not_of(" \t") == std::string::npos)
        refuse_blank(position);
    }
    factor.codes.data()[position] = size_of(factor.levels) - 1;
    previous = position;
  }
  return factor;
}

inline const Value& column_of(const Value& table, const std::string& name) {
  if (!table.has_named_items()) refuse(table, "a table with named columns");
  if (const Value* const found = table.find(name)) return *found;
  Texts names;
  for (const Value& column : table.items) names.push_back(column.name);
  fail(ErrorCode::invalid_option, mark::option(table.name), " has no column '", shortened(name),
       "'; it has ", names.empty() ? "none" : listed(names, 20));
}

inline std::vector<Factor> factors_of(const Value& table, const Texts& names) {
  std::vector<Factor> factors;
  factors.reserve(names.size());
  for (const std::string& name : names) factors.push_back(factor_of(column_of(table, name)));
  return factors;
}

inline Covariate covariate_of(const Value& column) {
  if (column.is_text() || column.type == Type::factor) {
    fail(ErrorCode::invalid_data, "the covariate '", shortened(column.name),
         "' must hold numbers; labels belong in ", mark::keyword("between"), " or ",
         mark::keyword("within"));
  }
  return {column.name, vector_of(column)};
}

/// `names` are those of all columns that an analysis uses.
inline void check_one_role_each(const Texts& names) {
  for (const std::string& name : names) {
    if (name == "intercept") {
      fail(ErrorCode::invalid_option,
           "'intercept' is the name of the overall mean; leave that column out, or rename it");
    }
    if (std::count(names.begin(), names.end(), name) == 1) continue;
    fail(ErrorCode::invalid_option, "'", shortened(name),
         "' is named twice; give each column one role");
  }
}

}  // namespace fairband::detail::gateway
