// The values of a dynamically typed language, such as R or MATLAB, in a form that belongs to none.
//
// A package turns its arguments into Values, passes them to `answer` in calls.hpp, and turns the
// Value that comes back into its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fairband/detail/rows.hpp"
#include "fairband/detail/text/words.hpp"

namespace fairband::detail::gateway {

struct Value {
  /// Packed results store these numbers, so a new type goes at the end.
  enum class Type : std::uint8_t {
    nothing,
    numbers,  ///< An array of up to three axes, of which the first varies fastest.
    counts,   ///< The same, of whole numbers.
    flags,    ///< The same, of 0 and 1.
    text,     ///< The one item of `texts`.
    texts,
    factor,   ///< The numbers count from 1 through `texts`, which are its levels in their order.
    list,     ///< Its items may have names.
    record,   ///< Its items have names that any language can use for a field.
    table,    ///< A record of columns.
    foreign,  ///< Nothing that fairband can use. `texts` says what it is, and how to convert it.
  };

  Type type = Type::nothing;
  std::string name{};        ///< As an item of another value.
  bool is_internal = false;  ///< The item must be kept, but users need not see it.
  std::string kind{};        ///< For a record that is a result: "band", "test" and so on.

  Index rows = 0, columns = 1, pages = 1;  ///< A vector has one column, or one row.
  std::vector<double> owned{};
  const void* borrowed = nullptr;  ///< In place of `owned`: the caller's array, read in place.
  bool is_single = false;          ///< Whether that array holds floats.

  Texts texts{};
  /// Each is empty, or has a label for every position along its axis.
  Texts row_labels{}, column_labels{}, page_labels{};
  std::vector<Value> items{};

  Index size() const { return rows * columns * pages; }
  bool is_vector() const { return pages == 1 && (rows == 1 || columns == 1); }
  bool is_numeric() const { return type == Type::numbers || type == Type::counts; }
  /// Flags too are kept as numbers. A factor's codes do not count.
  bool holds_numbers() const { return is_numeric() || type == Type::flags; }
  bool is_text() const { return type == Type::text || type == Type::texts; }
  bool has_named_items() const { return type == Type::record || type == Type::table; }

  /// Those of a vector, whichever way it lies.
  const Texts& vector_labels() const {
    return columns > 1 || row_labels.empty() ? column_labels : row_labels;
  }

  const void* data() const { return borrowed != nullptr ? borrowed : owned.data(); }

  double operator[](Index position) const {
    if (is_single) return static_cast<const float*>(data())[position];
    return static_cast<const double*>(data())[position];
  }

  /// Null if there is no item of that name.
  const Value* find(std::string_view wanted) const {
    for (const Value& item : items) {
      if (item.name == wanted) return &item;
    }
    return nullptr;
  }

  /// The item of that name; nothing if there is none.
  const Value& at(std::string_view wanted) const {
    static const Value none;
    const Value* const found = find(wanted);
    return found != nullptr ? *found : none;
  }

  Value& add(std::string_view item_name, Value item) {
    Value& added = items.emplace_back(std::move(item));
    added.name = item_name;
    return added;
  }

  void add_internal(std::string_view item_name, Value item) {
    add(item_name, std::move(item)).is_internal = true;
  }

  /// The item keeps its place among the others.
  void replace(std::string_view wanted, Value item) {
    item.name = wanted;
    for (Value& old : items) {
      if (old.name == wanted) old = item;
    }
  }
};

using Type = Value::Type;

inline Value array_value(Type type, std::vector<double> numbers) {
  Value value{type};
  value.rows = size_of(numbers);
  value.owned = std::move(numbers);
  return value;
}

inline Value texts_value(Texts texts, Type type = Type::texts) {
  Value value{type};
  value.rows = size_of(texts);
  value.texts = std::move(texts);
  return value;
}

inline Value text_value(std::string text) { return texts_value({std::move(text)}, Type::text); }

/// As in foreign_value("a sparse matrix", "convert it with full"). The remedy may be empty.
inline Value foreign_value(std::string what, std::string remedy = "") {
  return texts_value({std::move(what), std::move(remedy)}, Type::foreign);
}

}  // namespace fairband::detail::gateway
