// From R's objects to the gateway's Values, and back.
#pragma once

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdio>
#include <fairband/detail/gateway/value.hpp>
#include <string>
#include <vector>

#define RCPP_USE_UNWIND_PROTECT
#include <Rcpp/Lightest>

namespace fairband::r {

namespace gateway = detail::gateway;
using detail::Texts;
using gateway::Type;
using gateway::Value;

/// R leaves a function by a long jump at an error or an interrupt, which would skip destructors.
/// Here such a jump becomes an exception, and END_RCPP resumes it. `work` must own nothing itself.
template <class Work>
void without_jump(Work work) {
  Rcpp::unwindProtect(
      [](void* given) {
        (*static_cast<Work*>(given))();
        return R_NilValue;
      },
      &work);
}

/// In UTF-8. NA becomes a blank, and anything but a character vector gives none.
inline Texts texts_from(SEXP object) {
  if (TYPEOF(object) != STRSXP) return {};
  std::vector<const char*> strings(static_cast<std::size_t>(XLENGTH(object)));
  without_jump([&] {
    R_xlen_t i = 0;
    for (const char*& string : strings) {
      SEXP item = STRING_ELT(object, i++);
      string = item == NA_STRING ? "" : Rf_translateCharUTF8(item);
    }
  });
  return {strings.begin(), strings.end()};
}

/// Doubles are read in place. Integers and logicals are copied, with NaN for NA.
inline void read_numbers(SEXP object, Value& value) {
  const void* data = nullptr;
  without_jump([&] { data = DATAPTR_RO(object); });
  if (TYPEOF(object) == REALSXP) {
    value.borrowed = data;
    return;
  }
  const int* const integers = static_cast<const int*>(data);
  value.owned.resize(static_cast<std::size_t>(XLENGTH(object)));
  std::transform(integers, integers + XLENGTH(object), value.owned.begin(), [](int integer) {
    return integer == NA_INTEGER ? detail::not_a_number : static_cast<double>(integer);
  });
}

inline Value array_from(SEXP object) {
  SEXP extents = Rf_getAttrib(object, R_DimSymbol);
  const int axes = Rf_length(extents);
  if (axes > 3) return gateway::foreign_value("an array with more than three axes");
  Value value{TYPEOF(object) == LGLSXP ? Type::flags : Type::numbers};
  read_numbers(object, value);
  if (axes < 2) {
    value.rows = XLENGTH(object);
    value.row_labels = texts_from(Rf_getAttrib(object, R_NamesSymbol));
    return value;
  }
  value.rows = INTEGER_ELT(extents, 0);
  value.columns = INTEGER_ELT(extents, 1);
  if (axes == 3) value.pages = INTEGER_ELT(extents, 2);
  SEXP labels = Rf_getAttrib(object, R_DimNamesSymbol);
  if (labels != R_NilValue) {
    value.row_labels = texts_from(VECTOR_ELT(labels, 0));
    value.column_labels = texts_from(VECTOR_ELT(labels, 1));
    if (axes == 3) value.page_labels = texts_from(VECTOR_ELT(labels, 2));
  }
  return value;
}

inline Value from_r(SEXP object, int depth = 0);

inline void add_items(SEXP list, int depth, Value& value) {
  const Texts names = texts_from(Rf_getAttrib(list, R_NamesSymbol));
  for (R_xlen_t i = 0; i < XLENGTH(list); ++i) {
    value.add(names.empty() ? "" : names.data()[i], from_r(VECTOR_ELT(list, i), depth + 1));
  }
}

/// A result's classes end in "fairband_<kind>" and "fairband_result".
inline void read_result(SEXP object, int depth, Value& value) {
  const Texts classes = texts_from(Rf_getAttrib(object, R_ClassSymbol));
  const std::string prefix = "fairband_";
  const auto own = std::find_if(classes.begin(), classes.end(), [&](const std::string& name) {
    return name.compare(0, prefix.size(), prefix) == 0;
  });
  value.kind = own->substr(prefix.size());
  SEXP internal = R_NilValue;
  without_jump([&] { internal = Rf_getAttrib(object, Rf_install("internal")); });
  const std::size_t shown = value.items.size();
  if (TYPEOF(internal) == VECSXP) add_items(internal, depth, value);
  for (std::size_t i = shown; i < value.items.size(); ++i) value.items[i].is_internal = true;
}

/// Row numbers count too, since sorting a data frame carries them along.
inline Texts row_names_of(SEXP frame) {
  SEXP names = R_NilValue;
  without_jump([&] {
    names = Rf_coerceVector(PROTECT(Rf_getAttrib(frame, R_RowNamesSymbol)), STRSXP);
    UNPROTECT(1);
  });
  const Rcpp::Shield<SEXP> kept(names);
  return texts_from(kept);
}

inline Value list_from(SEXP object, int depth) {
  constexpr int deepest = 12;  // No argument or result comes near it.
  if (depth > deepest) return gateway::foreign_value("a deeply nested list");
  Value value{Rf_getAttrib(object, R_NamesSymbol) == R_NilValue ? Type::list : Type::record};
  add_items(object, depth, value);
  if (Rf_inherits(object, "fairband_result")) read_result(object, depth, value);
  if (Rf_inherits(object, "data.frame")) {
    value.type = Type::table;
    value.row_labels = row_names_of(object);
    value.rows = detail::size_of(value.row_labels);
  }
  return value;
}

inline Value foreign_from(SEXP object, const char* remedy) {
  const Texts classes = texts_from(Rf_getAttrib(object, R_ClassSymbol));
  if (classes.empty())
    return gateway::foreign_value(std::string("of type ") + Rf_type2char(TYPEOF(object)));
  return gateway::foreign_value("of class " + detail::shortened(classes[0]), remedy);
}

inline Value from_r(SEXP object, int depth) {
  if (Rf_isS4(object)) return foreign_from(object, "convert it with as.matrix()");
  // The numbers inside these are not what their users see.
  for (const char* const name : {"Date", "POSIXt", "difftime", "integer64"}) {
    if (Rf_inherits(object, name)) return foreign_from(object, "convert it with as.numeric()");
  }
  switch (TYPEOF(object)) {
    case NILSXP:
      return {};
    case STRSXP:
      return gateway::texts_value(texts_from(object),
                                  XLENGTH(object) == 1 ? Type::text : Type::texts);
    case VECSXP:
      return list_from(object, depth);
    case REALSXP:
    case INTSXP:
    case LGLSXP:
      break;
    default:
      return foreign_from(object, "");
  }
  Value value = array_from(object);
  if (Rf_isFactor(object) && value.type == Type::numbers) {
    value.type = Type::factor;
    value.texts = texts_from(Rf_getAttrib(object, R_LevelsSymbol));
  }
  return value;
}

// The functions from here on may jump, so they own nothing, and run inside without_jump.

inline SEXP string_to_r(const std::string& text) { return Rf_mkCharCE(text.c_str(), CE_UTF8); }

inline SEXP texts_to_r(const Texts& texts) {
  SEXP strings = PROTECT(Rf_allocVector(STRSXP, detail::size_of(texts)));
  R_xlen_t i = 0;
  for (const std::string& text : texts) SET_STRING_ELT(strings, i++, string_to_r(text));
  UNPROTECT(1);
  return strings;
}

inline SEXPTYPE storage_of(const Value& array) {
  if (array.type == Type::flags) return LGLSXP;
  if (array.type != Type::counts) return REALSXP;
  const auto fits = [](double count) { return std::abs(count) <= INT_MAX; };
  return std::all_of(array.owned.begin(), array.owned.end(), fits) ? INTSXP : REALSXP;
}

inline SEXP array_to_r(const Value& value) {
  const SEXPTYPE storage = storage_of(value);
  const int rows = static_cast<int>(value.rows), columns = static_cast<int>(value.columns);
  SEXP array = R_NilValue;
  if (value.pages != 1) {
    array = Rf_alloc3DArray(storage, rows, columns, static_cast<int>(value.pages));
  } else {
    array =
        columns != 1 ? Rf_allocMatrix(storage, rows, columns) : Rf_allocVector(storage, value.rows);
  }
  const double* const numbers = static_cast<const double*>(value.data());
  if (storage == REALSXP) {
    std::copy_n(numbers, value.size(), REAL(array));
  } else {
    std::transform(
        numbers, numbers + value.size(), storage == LGLSXP ? LOGICAL(array) : INTEGER(array),
        [](double number) { return std::isnan(number) ? NA_INTEGER : static_cast<int>(number); });
  }
  return array;
}

inline SEXP to_r(const Value& value);

/// The internal items, or the others.
inline SEXP items_to_r(const Value& value, bool internal) {
  const auto is_wanted = [&](const Value& item) { return item.is_internal == internal; };
  const R_xlen_t count = std::count_if(value.items.begin(), value.items.end(), is_wanted);
  SEXP list = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  R_xlen_t i = 0;
  for (const Value& item : value.items) {
    if (!is_wanted(item)) continue;
    SET_STRING_ELT(names, i, string_to_r(item.name));
    SET_VECTOR_ELT(list, i++, to_r(item));
  }
  const bool has_names = value.has_named_items() || (count > 0 && !value.items[0].name.empty());
  if (has_names) Rf_setAttrib(list, R_NamesSymbol, names);
  UNPROTECT(2);
  return list;
}

inline void make_data_frame(SEXP list, Index rows) {
  SEXP row_numbers = PROTECT(Rf_allocVector(INTSXP, 2));  // R's short form for 1 to `rows`.
  INTEGER(row_numbers)[0] = NA_INTEGER;
  INTEGER(row_numbers)[1] = -static_cast<int>(rows);
  Rf_setAttrib(list, R_RowNamesSymbol, row_numbers);
  Rf_setAttrib(list, R_ClassSymbol, PROTECT(Rf_mkString("data.frame")));
  UNPROTECT(2);
}

inline void make_result(SEXP list, const Value& value) {
  char own_class[64];
  std::snprintf(own_class, sizeof own_class, "fairband_%s", value.kind.c_str());
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar(own_class));
  SET_STRING_ELT(classes, 1, Rf_mkChar("fairband_result"));
  SEXP internal = PROTECT(items_to_r(value, /*internal=*/true));
  if (XLENGTH(internal) > 0) Rf_setAttrib(list, Rf_install("internal"), internal);
  Rf_setAttrib(list, R_ClassSymbol, classes);
  UNPROTECT(2);
}

inline SEXP to_r(const Value& value) {
  if (value.is_text()) return texts_to_r(value.texts);
  if (value.holds_numbers()) return array_to_r(value);
  if (value.type != Type::list && !value.has_named_items()) return R_NilValue;
  SEXP list = PROTECT(items_to_r(value, /*internal=*/false));
  if (value.type == Type::table) make_data_frame(list, value.rows);
  if (!value.kind.empty()) make_result(list, value);
  UNPROTECT(1);
  return list;
}

}  // namespace fairband::r
