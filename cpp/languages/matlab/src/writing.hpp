// From the gateway's Values to MATLAB's arrays. MATLAB leaves by a jump if it runs out of memory,
// so no function here owns anything.
#pragma once

#include <cstddef>
#include <fairband/detail/gateway/value.hpp>
#include <string>
#include <type_traits>
#include <vector>

#include "mex.h"
#include "packing.hpp"
#include "unicode.hpp"

namespace fairband::matlab {

inline mxArray* text_to_matlab(const std::string& text) {
  const std::size_t length = from_utf8<mxChar>(text, nullptr);
  const mwSize extents[] = {static_cast<mwSize>(length > 0), static_cast<mwSize>(length)};
  mxArray* const array = mxCreateCharArray(2, extents);
  from_utf8(text, static_cast<mxChar*>(mxGetData(array)));
  return array;
}

template <class Number>
mxArray* filled(mxArray* array, const Value& value, Index first) {
  auto* const numbers = static_cast<Number*>(mxGetData(array));
  const auto count = static_cast<Index>(mxGetNumberOfElements(array));
  for (Index i = 0; i < count; ++i) {
    if constexpr (std::is_same_v<Number, double>) {
      numbers[i] = value[first + i];
    } else {
      numbers[i] = value[first + i] != 0;
    }
  }
  return array;
}

/// So many rows and columns of the value's numbers, from the one at `first` on.
inline mxArray* numbers_to_matlab(const Value& value, Index rows, Index columns, Index first = 0) {
  const auto m = static_cast<mwSize>(rows);
  const auto n = static_cast<mwSize>(columns);
  if (value.type == Type::flags)
    return filled<mxLogical>(mxCreateLogicalMatrix(m, n), value, first);
  return filled<double>(mxCreateDoubleMatrix(m, n, mxREAL), value, first);
}

/// A struct array with an element for each row.
inline mxArray* table_to_matlab(const Value& table) {
  mxArray* const rows = mxCreateStructMatrix(1, static_cast<mwSize>(table.rows), 0, nullptr);
  for (const Value& column : table.items) {
    const int field = mxAddField(rows, column.name.c_str());
    for (Index row = 0; field >= 0 && row < table.rows; ++row) {
      mxSetFieldByNumber(rows, static_cast<mwIndex>(row), field,
                         numbers_to_matlab(column, 1, 1, row));
    }
  }
  return rows;
}

inline mxArray* packed_to_matlab(const Value& result) {
  const auto count = static_cast<mwSize>(Packer(result, nullptr).count());
  mxArray* const words = mxCreateNumericMatrix(1, count, mxUINT64_CLASS, mxREAL);
  Packer(result, mxGetData(words));
  return words;
}

inline mxArray* to_matlab(const Value& value);

inline mxArray* record_to_matlab(const Value& record) {
  mxArray* const fields = mxCreateStructMatrix(1, 1, 0, nullptr);
  for (const Value& item : record.items) {
    const int field = item.is_internal ? -1 : mxAddField(fields, item.name.c_str());
    if (field >= 0) mxSetFieldByNumber(fields, 0, field, to_matlab(item));
  }
  return fields;
}

template <class Item>
mxArray* cells_to_matlab(const std::vector<Item>& items, mxArray* (*convert)(const Item&)) {
  mxArray* const cells = mxCreateCellMatrix(1, static_cast<mwSize>(items.size()));
  mwIndex position = 0;
  for (const Item& item : items) mxSetCell(cells, position++, convert(item));
  return cells;
}

/// A vector becomes a row, as a curve is one.
inline mxArray* to_matlab(const Value& value) {
  if (!value.kind.empty()) return packed_to_matlab(value);
  if (value.holds_numbers()) {
    if (value.is_vector()) return numbers_to_matlab(value, 1, value.size());
    return numbers_to_matlab(value, value.rows, value.columns * value.pages);
  }
  if (value.type == Type::text) return text_to_matlab(value.texts[0]);
  if (value.type == Type::texts) return cells_to_matlab(value.texts, &text_to_matlab);
  if (value.type == Type::list) return cells_to_matlab(value.items, &to_matlab);
  if (value.type == Type::table) return table_to_matlab(value);
  if (value.type == Type::record) return record_to_matlab(value);
  return mxCreateDoubleMatrix(0, 0, mxREAL);
}

}  // namespace fairband::matlab
