// Copies the core's structs to and from Values by their records, so that no field is named here.
//
// An enumerator becomes its name, and a list of flat records, such as regions, becomes a table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "fairband/detail/gateway/conversions.hpp"
#include "fairband/effect.hpp"
#include "fairband/power_results.hpp"

namespace fairband::detail::gateway {

template <class Item>
inline constexpr bool is_table_row =
    std::is_same_v<Item, Region> || std::is_same_v<Item, IntervalTest> ||
    std::is_same_v<Item, EffectRegion> || std::is_same_v<Item, IntervalPower>;

template <class Number>
inline constexpr Type array_type = std::is_same_v<Number, bool>       ? Type::flags
                                   : std::is_floating_point_v<Number> ? Type::numbers
                                                                      : Type::counts;

template <class Member>
Value exported(const Member& member, const Spelling& spelling = {});

template <class Struct>
Value stored_fields(const Struct& record, const Spelling& spelling = {}) {
  Value value{Type::record};
  each_field(record, [&](const Field& field, const auto& member) {
    value.add(field.name, exported(member, spelling)).is_internal = field.is_internal;
  });
  return value;
}

template <class Struct>
void add_derived_fields(const Struct& record, Value& value) {
  each_derived_field(record, [&](const Field& field, auto compute) {
    value.add(field.name, exported(compute()));
  });
}

template <class Row>
Value exported_table(const std::vector<Row>& rows) {
  Value table = stored_fields(Row{});
  table.type = Type::table;
  table.rows = size_of(rows);
  for (Value& column : table.items) {
    column.rows = table.rows;
    column.owned.clear();
  }
  for (const Row& row : rows) {
    auto column = table.items.begin();
    each_field(row, [&](const Field& /*field*/, auto number) {
      (column++)->owned.push_back(static_cast<double>(number));
    });
  }
  return table;
}

template <class Item>
Value exported_list(const std::vector<Item>& items, const Spelling& spelling) {
  if constexpr (is_table_row<Item>) {
    return exported_table(items);
  } else if constexpr (std::is_arithmetic_v<Item>) {
    return array_value(array_type<Item>, {items.begin(), items.end()});
  } else if constexpr (is_record<Item>) {
    Value list{Type::list};
    for (const Item& item : items) list.add("", exported(item, spelling));
    return list;
  } else {
    Texts texts;
    for (const Item& item : items) texts.push_back(exported(item, spelling).texts[0]);
    return texts_value(std::move(texts));
  }
}

template <class Member>
Value exported(const Member& member, const Spelling& spelling) {
  if constexpr (std::is_enum_v<Member>) {
    return text_value(std::string(name_of(member)));
  } else if constexpr (std::is_arithmetic_v<Member>) {
    return array_value(array_type<Member>, {static_cast<double>(member)});
  } else if constexpr (std::is_same_v<Member, std::string>) {
    return text_value(member);
  } else if constexpr (std::is_same_v<Member, Note>) {
    return text_value(member.text(spelling));
  } else if constexpr (is_array<Member>) {
    Value array = array_value(array_type<typename Member::Scalar>,
                              {member.data(), member.data() + member.size()});
    array.rows = member.rows();
    array.columns = member.cols();
    return array;
  } else if constexpr (is_optional<Member>) {
    return member ? exported(*member, spelling) : Value();
  } else if constexpr (is_list<Member>) {
    return exported_list(member, spelling);
  } else {
    Value record = stored_fields(member, spelling);
    add_derived_fields(member, record);
    return record;
  }
}

/// Overwrites the stored fields of another value of the same type, in that Value's own memory. It
/// serves the members that a band has.
template <class Member>
void refill(Value& value, const Member& member) {
  if constexpr (std::is_enum_v<Member>) {
    value.texts[0] = name_of(member);
  } else if constexpr (std::is_arithmetic_v<Member>) {
    value.owned[0] = static_cast<double>(member);
  } else if constexpr (is_array<Member>) {
    value.owned.assign(member.data(), member.data() + member.size());
    value.rows = member.rows();
    value.columns = member.cols();
  } else {
    auto item = value.items.begin();
    each_field(member, [&](const Field& /*field*/, const auto& own) { refill(*item++, own); });
    value.items.erase(item, value.items.end());  // Those were added later.
  }
}

template <class Member>
Member imported(const Value& value);

/// A field that the value lacks keeps its default, as in a result of an earlier release.
template <class Struct>
Struct imported_record(const Value& value) {
  if (!value.has_named_items()) refuse(value, "a list of named fields");
  Struct record{};
  each_field(record, [&](const Field& field, auto& member) {
    const Value* const found = value.find(field.name);
    if (found != nullptr) member = imported<std::decay_t<decltype(member)>>(*found);
  });
  return record;
}

template <class Row>
std::vector<Row> imported_table(const Value& table) {
  if (table.type != Type::table) refuse(table, "a table");
  std::vector<Row> rows(static_cast<std::size_t>(table.rows));
  Index position = 0;
  for (Row& row : rows) {
    Value cells{Type::record};
    for (const Value& column : table.items) {
      const bool is_whole_column = column.holds_numbers() && column.size() == table.rows;
      if (!is_whole_column) refuse(column, "a column of numbers");
      cells.add(column.name, array_value(column.type, {column[position]}));
    }
    row = imported_record<Row>(cells);
    ++position;
  }
  return rows;
}

template <class Item>
std::vector<Item> imported_list(const Value& value) {
  std::vector<Item> items;
  if constexpr (is_table_row<Item>) {
    items = imported_table<Item>(value);
  } else if constexpr (std::is_integral_v<Item>) {
    items = counts_of(value);
  } else if constexpr (std::is_floating_point_v<Item>) {
    const Vector numbers = vector_of(value);
    items.assign(numbers.data(), numbers.data() + numbers.size());
  } else if constexpr (is_record<Item>) {
    for (const Value& item : value.items) items.push_back(imported<Item>(item));
  } else {
    for (const std::string& text : texts_of(value))
      items.push_back(imported<Item>(text_value(text)));
  }
  return items;
}

inline PointStatuses imported_statuses(const Value& value) {
  const std::vector<Index> codes = counts_of(value);
  PointStatuses statuses(size_of(codes));
  Index k = 0;
  for (const Index code : codes) {
    if (code < usable || code > too_few_curves) refuse(value, "codes from 0 to 2");
    statuses[k++] = static_cast<std::uint8_t>(code);
  }
  return statuses;
}

template <class Member>
Member imported(const Value& value) {
  if constexpr (std::is_enum_v<Member>) {
    return from_name<Member>(plain(text_of(value)), value.name.c_str());
  } else if constexpr (std::is_same_v<Member, bool>) {
    return flag_of(value);
  } else if constexpr (std::is_floating_point_v<Member>) {
    return number_of(value);
  } else if constexpr (std::is_integral_v<Member>) {
    const Index count = count_of(value);
    if (std::is_unsigned_v<Member> && count < 0) refuse(value, "a whole number from 0");
    return static_cast<Member>(count);
  } else if constexpr (std::is_same_v<Member, std::string>) {
    return text_of(value);
  } else if constexpr (std::is_same_v<Member, Note>) {
    return phrase({text_of(value)});
  } else if constexpr (std::is_same_v<Member, Vector>) {
    return value.is_numeric() && value.size() == 0 ? Vector() : vector_of(value);
  } else if constexpr (std::is_same_v<Member, Matrix>) {
    return matrix_of(value);
  } else if constexpr (std::is_same_v<Member, PointStatuses>) {
    return imported_statuses(value);
  } else if constexpr (is_optional<Member>) {
    if (value.type == Type::nothing) return std::nullopt;
    return imported<typename Member::value_type>(value);
  } else if constexpr (is_list<Member>) {
    return imported_list<typename Member::value_type>(value);
  } else {
    return imported_record<Member>(value);
  }
}

}  // namespace fairband::detail::gateway
