// From MATLAB's arrays to the gateway's Values. No call here leaves by a jump.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <fairband/detail/gateway/value.hpp>
#include <string>
#include <utility>

#include "mex.h"
#include "packing.hpp"
#include "unicode.hpp"

namespace fairband::matlab {

/// Null if the function fails. Its answer lasts until the gateway returns.
inline const mxArray* answer_of(const char* function, const mxArray* argument = nullptr) {
  mxArray* input = const_cast<mxArray*>(argument);
  mxArray* output = nullptr;
  const int inputs = argument != nullptr ? 1 : 0;
  return mexCallMATLABWithTrap(1, &output, inputs, &input, function) == nullptr ? output : nullptr;
}

template <class Number>
void copy_numbers(const mxArray* array, Value& value) {
  const auto* const numbers = static_cast<const Number*>(mxGetData(array));
  value.owned.resize(mxGetNumberOfElements(array));
  std::transform(numbers, numbers + value.owned.size(), value.owned.begin(),
                 [](Number number) { return static_cast<double>(number); });
}

inline void copy_integers(const mxArray* array, Value& value) {
  switch (mxGetClassID(array)) {
    case mxINT8_CLASS:
      return copy_numbers<std::int8_t>(array, value);
    case mxUINT8_CLASS:
      return copy_numbers<std::uint8_t>(array, value);
    case mxINT16_CLASS:
      return copy_numbers<std::int16_t>(array, value);
    case mxUINT16_CLASS:
      return copy_numbers<std::uint16_t>(array, value);
    case mxINT32_CLASS:
      return copy_numbers<std::int32_t>(array, value);
    case mxUINT32_CLASS:
      return copy_numbers<std::uint32_t>(array, value);
    case mxINT64_CLASS:
      return copy_numbers<std::int64_t>(array, value);
    default:
      return copy_numbers<std::uint64_t>(array, value);
  }
}

/// Doubles and singles are read in place.
inline Value numbers_from(const mxArray* array) {
  const mwSize axes = mxGetNumberOfDimensions(array);
  if (axes > 3) return gateway::foreign_value("an array with more than three axes");
  const mwSize* const extents = mxGetDimensions(array);
  if (extents[0] == 0 && extents[1] == 0) return {};
  Value value{Type::numbers};
  value.rows = static_cast<Index>(extents[0]);
  value.columns = static_cast<Index>(extents[1]);
  if (axes == 3) value.pages = static_cast<Index>(extents[2]);
  if (mxIsDouble(array) || mxIsSingle(array)) {
    value.is_single = mxIsSingle(array);
    value.borrowed = mxGetData(array);
    return value;
  }
  if (mxIsLogical(array)) {
    value.type = Type::flags;
    copy_numbers<mxLogical>(array, value);
    return value;
  }
  value.type = Type::counts;
  copy_integers(array, value);
  const auto may_be_rounded = [](double count) { return std::abs(count) >= 0x1p53; };
  if (std::none_of(value.owned.begin(), value.owned.end(), may_be_rounded)) return value;
  return gateway::foreign_value("of integers that a double cannot hold",
                                "give such labels as text");
}

/// A character matrix has a label in each row, which blanks may pad.
inline Value text_from(const mxArray* array) {
  if (mxIsEmpty(array)) return {};
  const std::size_t rows = mxGetM(array);
  const auto* const units = static_cast<const mxChar*>(mxGetData(array));
  if (rows == 1) return gateway::text_value(to_utf8(units, mxGetN(array)));
  Texts labels;
  for (std::size_t row = 0; row < rows; ++row) {
    std::string& label = labels.emplace_back(to_utf8(units + row, mxGetN(array), rows));
    label.erase(label.find_last_not_of(' ') + 1);
  }
  return gateway::texts_value(std::move(labels));
}

inline Value from_matlab(const mxArray* array, int depth = 0);

/// Cells that all hold a text, or all one number, are a vector of those. An empty one is missing.
inline Value cells_from(const mxArray* array, int depth) {
  Value list{Type::list};
  for (std::size_t i = 0; i < mxGetNumberOfElements(array); ++i) {
    list.add("", from_matlab(mxGetCell(array, static_cast<mwIndex>(i)), depth + 1));
  }
  if (list.items.empty()) return {};
  Texts texts;
  std::vector<double> numbers;
  for (const Value& item : list.items) {
    if (item.type == Type::text) texts.push_back(item.texts[0]);
    if (item.holds_numbers() && item.size() == 1) numbers.push_back(item[0]);
    if (item.type != Type::nothing) continue;
    texts.emplace_back();
    numbers.push_back(detail::not_a_number);
  }
  if (texts.size() == list.items.size()) return gateway::texts_value(std::move(texts));
  if (numbers.size() != list.items.size()) return list;
  return gateway::array_value(Type::numbers, std::move(numbers));
}

/// fairband.internal.plain turns a categorical array into a struct with these two fields.
inline Value as_factor_if_marked(Value record) {
  const Value& codes = record.at("fairband_codes");
  if (codes.type != Type::numbers) return record;
  Value factor = codes;
  factor.type = Type::factor;
  factor.texts = record.at("fairband_levels").texts;
  return factor;
}

inline Value fields_from(const mxArray* array, int depth) {
  Value record{Type::record};
  for (int field = 0; field < mxGetNumberOfFields(array); ++field) {
    record.add(mxGetFieldNameByNumber(array, field),
               from_matlab(mxGetFieldByNumber(array, 0, field), depth + 1));
  }
  return as_factor_if_marked(std::move(record));
}

inline bool is_packed(const mxArray* array) {
  return mxGetClassID(array) == mxUINT64_CLASS && !mxIsEmpty(array) &&
         *static_cast<const Word*>(mxGetData(array)) == packed_mark;
}

inline Value from_matlab(const mxArray* array, int depth) {
  constexpr int deepest = 12;       // No argument comes near it.
  if (array == nullptr) return {};  // A cell or a field that was never set.
  if (depth > deepest) return gateway::foreign_value("deeply nested");
  if (mxIsNumeric(array) || mxIsLogical(array)) {
    if (mxIsSparse(array)) return gateway::foreign_value("sparse", "convert it with full");
    if (mxIsComplex(array))
      return gateway::foreign_value("complex", "take its real part or its abs");
    if (!is_packed(array)) return numbers_from(array);
    return Unpacker(static_cast<const Word*>(mxGetData(array)), mxGetNumberOfElements(array))
        .read();
  }
  if (mxIsChar(array)) return text_from(array);
  if (mxIsCell(array)) return cells_from(array, depth);
  if (mxIsStruct(array) && mxGetNumberOfElements(array) == 1) return fields_from(array, depth);
  // Only MATLAB itself can look into an object, such as a table or a string.
  const mxArray* const plain = answer_of("fairband.internal.plain", array);
  if (plain != nullptr) return from_matlab(plain, depth + 1);
  return gateway::foreign_value(std::string("of class ") + mxGetClassName(array),
                                "convert it to numbers or text");
}

}  // namespace fairband::matlab
