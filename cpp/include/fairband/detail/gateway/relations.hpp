// The calls for slopes and correlations. Their x and each covariate are regressors: a number or a
// curve for each curve of y.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/bands.hpp"
#include "fairband/relation_bands.hpp"

namespace fairband::detail::gateway {

inline void check_regressor_shape(const Value& regressor, const Value& y) {
  const bool has_width = regressor.columns == 1 || regressor.columns == y.columns;
  if (regressor.rows == y.rows && has_width && regressor.pages == 1) return;
  Note remedy = phrase({"give one number, or one curve on the same grid, for each curve of y"});
  if (regressor.rows == y.columns && regressor.columns == y.rows) {
    remedy = phrase({"curves are rows, so transpose it"});
  } else if (regressor.name == "x" && regressor.rows == y.rows) {
    extend(remedy, {", and further variables in ", mark::option("covariates")});
  }
  fail(ErrorCode::shape_mismatch, mark::option(regressor.name), " is ", description(regressor),
       ", but y has ", y.rows, " curves of ", y.columns, " points; ", remedy);
}

/// A column of numbers, or a matrix in the shape of y. Flags count as 0 and 1.
inline Value regressor_of(Value given, const Value& y) {
  join_points(given);
  if (given.is_text() || given.type == Type::factor) {
    fail(ErrorCode::invalid_data, mark::option(given.name), " must hold numbers, but is ",
         description(given), "; code a group as 0 and 1, or as false and true");
  }
  if (!given.holds_numbers()) {
    refuse(given, "a number or a curve for each curve of y", ErrorCode::invalid_data);
  }
  if (given.rows == 1 && given.columns == y.rows) {
    std::swap(given.rows, given.columns);
    std::swap(given.row_labels, given.column_labels);
  }
  check_regressor_shape(given, y);
  check_curves_match(y, given);
  if (given.columns > 1) check_points_match(y, given);
  return given;
}

/// Whether each column of a matrix is a covariate of its own, and no point of a curve.
inline bool has_covariates_in_columns(const Value& matrix, const Value& y) {
  // A table of numbers rarely has more unnamed columns than this, and a curve rarely fewer points.
  constexpr Index most_columns = 10;
  constexpr Index spare_curves = 4;  // A band needs so many more curves than covariates.
  if (!matrix.holds_numbers() || matrix.rows != y.rows || matrix.pages != 1) return false;
  const Texts& labels = matrix.column_labels;
  const bool is_named = !labels.empty() && !NumberedLabels(labels).are_plain_numbers;
  const bool looks_like_table = is_named || matrix.columns <= most_columns;
  if (matrix.columns != y.columns) return looks_like_table;

  const bool has_points_of_y = !labels.empty() && labels == y.column_labels;
  if (!looks_like_table || has_points_of_y || matrix.columns + spare_curves > y.rows) return false;
  fail(ErrorCode::invalid_data, mark::option(matrix.name),
       " has the shape of y, so it may be one curve for each subject or ", matrix.columns,
       " numbers; give a list without names, or a cell array, with each covariate as one item");
}

inline Value columns_of(const Value& matrix) {
  Value list{Type::list};
  for (Index k = 0; k < matrix.columns; ++k) {
    Value& column = list.add("", Value{Type::numbers});
    column.rows = matrix.rows;
    for (Index i = 0; i < matrix.rows; ++i) column.owned.push_back(matrix[k * matrix.rows + i]);
  }
  return list;
}

/// The argument `covariates` as a list or a record, with an item for each covariate.
inline Value listed_covariates(Value given, const Value& y) {
  const auto is_column = [](const Value& item) { return item.is_numeric() && item.is_vector(); };
  const bool may_be_curves = given.has_named_items() && size_of(given.items) == y.columns &&
                             std::all_of(given.items.begin(), given.items.end(), is_column);
  if (may_be_curves) join_points(given);
  check_curves_match(y, given);
  if (given.type == Type::list || given.has_named_items()) return given;
  if (has_covariates_in_columns(given, y)) return columns_of(given);
  Value list{Type::list};
  list.add("", std::move(given));
  return list;
}

inline std::vector<Value> covariates_of(Call& call, const Value& y) {
  const Value* const given = call.optional("covariates");
  if (given == nullptr) return {};
  std::vector<Value> covariates = listed_covariates(*given, y).items;
  Index position = 0;
  for (Value& covariate : covariates) {
    covariate.name = covariate.name.empty()
                         ? "covariate " + call.language().index(position)
                         : words({"the covariate '", shortened(plain(covariate.name)), "'"});
    covariate = regressor_of(std::move(covariate), y);
    ++position;
  }
  return covariates;
}

/// The labels of y give the grid, or else those of the first regressor that is a labelled curve.
inline Vector grid_of(Call& call, const Value& y, const Value& x,
                      const std::vector<Value>& covariates) {
  const auto has_labelled_points = [](const Value& regressor) {
    return regressor.columns > 1 && !regressor.column_labels.empty();
  };
  if (has_labelled_points(x)) return grid_of(call, y, x);
  const auto found = std::find_if(covariates.begin(), covariates.end(), has_labelled_points);
  return found != covariates.end() ? grid_of(call, y, *found) : grid_of(call, y);
}

inline Value call_relation_band(Call& call, Relation relation) {
  const Value& given = call.required("y");
  if (given.holds_numbers() && given.is_vector()) {
    fail(ErrorCode::invalid_data, "y must be a curve for each subject, but is ", description(given),
         "; to relate curves to a number, give the curves as y and the numbers as x");
  }
  const Value& y = sample(call, "y");
  const Value x = regressor_of(call.required("x"), y);
  call.language().x_labels = x.row_labels;
  const std::vector<Value> covariates = covariates_of(call, y);
  const Naming naming = naming_of(call);
  const Plan plan = call.plan(grid_of(call, y, x, covariates));

  std::vector<Curves> views;
  views.reserve(covariates.size());
  for (const Value& covariate : covariates) views.push_back(page_of(covariate));
  return deliver(call, relation_band(relation, page_of(y), page_of(x), views, plan), naming);
}

inline Value call_slope_band(Call& call) { return call_relation_band(call, Relation::slope); }

inline Value call_correlation_band(Call& call) {
  return call_relation_band(call, Relation::correlation);
}

}  // namespace fairband::detail::gateway
