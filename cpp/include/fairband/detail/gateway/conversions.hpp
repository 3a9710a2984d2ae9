// From a Value to the number, text or array that an argument must be, or to a clear refusal.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "fairband/curves.hpp"
#include "fairband/detail/gateway/value.hpp"
#include "fairband/grid.hpp"

namespace fairband::detail::gateway {

inline std::string array_description(const Value& value) {
  if (value.size() == 0) return "empty";
  if (value.pages > 1) {
    return words({"an array of ", value.rows, " by ", value.columns, " by ", value.pages});
  }
  if (!value.is_vector()) return words({"a matrix of ", value.rows, " by ", value.columns});
  if (value.size() > 1) return words({"a vector of ", value.size(), " values"});
  return std::isnan(value[0]) ? "a missing value" : general_format(value[0], 10);
}

/// It follows "but is".
inline std::string description(const Value& value) {
  switch (value.type) {
    case Type::nothing:
      return "missing or empty";
    case Type::numbers:
    case Type::counts:
      return array_description(value);
    case Type::flags:
      return value.size() == 1 && !std::isnan(value[0]) ? "true or false"
                                                        : array_description(value) + " of flags";
    case Type::text:
      return words({"the text '", shortened(value.texts[0]), "'"});
    case Type::texts:
    case Type::factor:
      return counted(value.rows, "label");
    case Type::table:
      return "a table";
    case Type::foreign:
      return value.texts[0] + (value.texts[1].empty() ? "" : "; " + value.texts[1]);
    case Type::list:
    case Type::record:
      break;
  }
  return value.kind.empty() ? "a list" : "a result of the kind " + plain(value.kind);
}

[[noreturn]] inline void refuse(const Value& value, NotePart name, const char* wanted,
                                ErrorCode code = ErrorCode::invalid_option) {
  fail(code, name, " must be ", wanted, ", but is ", description(value));
}

/// Refuses an argument or a field by its own name.
[[noreturn]] inline void refuse(const Value& value, const char* wanted,
                                ErrorCode code = ErrorCode::invalid_option) {
  refuse(value, mark::option(plain(value.name)), wanted, code);
}

inline double number_of(const Value& value) {
  if (!value.is_numeric() || value.size() != 1) refuse(value, "a number");
  return value[0];
}

inline bool is_whole(double number) {
  constexpr double largest = 0x1p53;  // Up to here, a double holds every whole number.
  return std::abs(number) <= largest && number == std::floor(number);
}

inline Index count_of(const Value& value) {
  const bool is_count = value.is_numeric() && value.size() == 1 && is_whole(value[0]);
  if (!is_count) refuse(value, "a whole number");
  return static_cast<Index>(value[0]);
}

inline bool flag_of(const Value& value) {
  const bool is_scalar = value.holds_numbers() && value.size() == 1;
  if (!is_scalar || (value[0] != 0 && value[0] != 1)) refuse(value, "true or false");
  return value[0] == 1;
}

inline const std::string& text_of(const Value& value) {
  if (!value.is_text() || value.texts.size() != 1) refuse(value, "one name or text");
  return value.texts[0];
}

/// Nothing counts as none.
inline const Texts& texts_of(const Value& value) {
  if (!value.is_text() && value.type != Type::nothing) refuse(value, "one or more names");
  return value.texts;
}

/// All the numbers, in the order in which they are stored.
inline Vector entries_of(const Value& value) {
  Vector entries(value.size());
  for (Index i = 0; i < entries.size(); ++i) entries[i] = value[i];
  return entries;
}

inline Vector vector_of(const Value& value) {
  if (!value.is_numeric() || !value.is_vector() || value.size() == 0) {
    refuse(value, "a vector of numbers");
  }
  return entries_of(value);
}

inline std::vector<Index> counts_of(const Value& value) {
  if (!value.is_numeric()) refuse(value, "whole numbers");
  std::vector<Index> counts;
  for (Index i = 0; i < value.size(); ++i) {
    if (!is_whole(value[i])) refuse(value, "whole numbers");
    counts.push_back(static_cast<Index>(value[i]));
  }
  return counts;
}

/// The columns of a table side by side, with their names as labels. A column may be a matrix.
inline Value side_by_side(const Value& table) {
  Value matrix{Type::numbers, table.name};
  matrix.columns = 0;
  matrix.row_labels = table.row_labels;
  for (const Value& column : table.items) {
    // R reads a column without any value as flags.
    if (!column.holds_numbers() || column.pages != 1) {
      fail(ErrorCode::invalid_data, mark::option(table.name), " must hold only numbers, but its ",
           "column '", shortened(column.name), "' is ", description(column),
           "; leave that column out, or convert it");
    }
    const Index width = column.is_vector() ? 1 : column.columns;
    const Index height = column.is_vector() ? column.size() : column.rows;
    if (matrix.columns > 0 && height != matrix.rows) {
      fail(ErrorCode::shape_mismatch, "the columns of ", mark::option(table.name),
           " must be equally long, but '", shortened(column.name), "' has ", height,
           " values and the one before it ", matrix.rows);
    }
    matrix.rows = height;
    matrix.columns += width;
    matrix.column_labels.resize(static_cast<std::size_t>(matrix.columns), column.name);
    for (Index i = 0; i < column.size(); ++i) matrix.owned.push_back(column[i]);
  }
  return matrix;
}

/// Makes a matrix of a table that has a column for each grid point.
inline void join_points(Value& value) {
  if (!value.has_named_items() || !value.kind.empty()) return;
  for (const Value& column : value.items) {
    if (column.type != Type::numbers || column.is_vector() || value.items.size() == 1) continue;
    fail(ErrorCode::invalid_data, mark::option(value.name), " has the matrix '",
         shortened(column.name), "' beside other columns; give only the matrix of curves");
  }
  const bool is_one_matrix = value.items.size() == 1 && !value.items[0].is_vector();
  const Texts own_labels = is_one_matrix ? value.items[0].column_labels : Texts();
  value = side_by_side(value);
  if (is_one_matrix) value.column_labels = own_labels;
}

/// A single number stands for a constant curve.
inline Vector curve_of(Value value, Index points) {
  join_points(value);
  if (!value.is_numeric() || !value.is_vector()) {
    refuse(value, "a number, or a value for each grid point");
  }
  if (value.size() == 1) return Vector::Constant(points, value[0]);
  check_length(value.size(), points, mark::option(value.name));
  return entries_of(value);
}

inline Matrix matrix_of(const Value& value) {
  if (!value.is_numeric() || value.pages != 1) refuse(value, "a matrix of numbers");
  Matrix matrix(value.rows, value.columns);
  for (Index i = 0; i < matrix.size(); ++i) matrix.data()[i] = value[i];
  return matrix;
}

/// A view of one page of an array of numbers.
inline Curves page_of(const Value& value, Index page = 0) {
  const auto view = [&](const auto* numbers) {
    return Curves(numbers + page * value.rows * value.columns, value.rows, value.columns, 1,
                  value.rows);
  };
  if (value.is_single) return view(static_cast<const float*>(value.data()));
  return view(static_cast<const double*>(value.data()));
}

/// Makes a matrix of a table, and refuses all that cannot be curves. `most_axes` is 2 or 3.
inline void make_curves(Value& value, int most_axes = 2) {
  join_points(value);
  if (value.type == Type::counts) {
    // Such data often stand for other numbers, as those of an image or of a converter do.
    fail(ErrorCode::invalid_data, mark::option(value.name),
         " is stored as integers, which cannot mark a missing value; convert it to double");
  }
  const bool has_shape =
      value.size() > 0 && value.columns > 1 && (value.pages == 1 || most_axes > 2);
  if (value.type != Type::numbers || !has_shape) {
    refuse(value, "a matrix of numbers with a curve in each row", ErrorCode::invalid_data);
  }
}

}  // namespace fairband::detail::gateway
