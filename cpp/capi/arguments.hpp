// From C arguments to the core's types. Pointers, sizes and strides are checked here, before
// anything is read through them; the core checks the values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

#include "barrier.hpp"
#include "fairband/sample_bands.hpp"
#include "sizes.hpp"

namespace fairband::capi {

/// Far beyond any real grid, and far below a negative count that was cast to size_t.
inline constexpr std::size_t max_points = 100'000'000;
/// The same for visits, subjects and other items.
inline constexpr std::size_t max_items = 1'000'000'000;
/// The same for the covariates of a slope or a correlation.
inline constexpr std::size_t max_regressors = 10'000;

[[noreturn]] inline void misuse(fairband_status status, const char* name,
                                const std::string& complaint) {
  throw Misuse(status, name + complaint);
}

inline void check_address(const void* address, std::size_t alignment, const char* name) {
  if (address == nullptr) misuse(FAIRBAND_NULL_POINTER, name, " must not be NULL");
  if (reinterpret_cast<std::uintptr_t>(address) % alignment != 0) {
    misuse(FAIRBAND_INVALID_LAYOUT, name, " is not aligned for its type; copy it to an array");
  }
}

template <class Type>
Type& required(Type* pointer, const char* name) {
  check_address(static_cast<const void*>(pointer), alignof(Type), name);
  return *pointer;
}

inline Index checked_points(std::size_t points) {
  if (points < 2 || points > max_points) {
    detail::fail(ErrorCode::invalid_grid, "points must lie between 2 and ", max_points, ", got ",
                 points);
  }
  return static_cast<Index>(points);
}

inline void check_length(std::size_t length, Index points, const char* name) {
  if (length == static_cast<std::size_t>(points)) return;
  detail::fail(ErrorCode::shape_mismatch, name, " has length ", length, " but the grid has ",
               points, " points; give one value for each grid point");
}

inline Eigen::Map<const Vector> input(const double* data, std::size_t length, Index points,
                                      const char* name) {
  check_address(data, alignof(double), name);
  check_length(length, points, name);
  return {data, points};
}

inline Eigen::Map<Vector> output(double* data, std::size_t length, Index points, const char* name) {
  check_address(data, alignof(double), name);
  check_length(length, points, name);
  return {data, points};
}

/// An array of `length` items, which may be NULL if that is 0.
template <class Item>
Item* items(Item* data, std::size_t length, std::size_t most, const char* name) {
  if (length > most)
    detail::fail(ErrorCode::shape_mismatch, name, " has length ", length, ", but can have ", most,
                 " at most");
  if (length > 0) required(data, name);
  return data;
}

/// An integer of C as an Index, which may be narrower. One that does not fit stays out of range.
inline Index index_of(std::int64_t value) {
  return static_cast<Index>(std::clamp<std::int64_t>(value, PTRDIFF_MIN, PTRDIFF_MAX));
}

/// A count for which 0 stands for the default.
inline std::optional<Index> optional_count(std::int64_t value) {
  if (value == 0) return std::nullopt;
  return index_of(value);
}

inline std::string text_of(const char* text, const char* name) { return &required(text, name); }

inline std::string optional_text(const char* text) { return text != nullptr ? text : ""; }

inline std::vector<std::string> texts_of(const char* const* texts, std::size_t length,
                                         std::size_t most, const char* name) {
  items(texts, length, most, name);
  std::vector<std::string> all;
  for (std::size_t i = 0; i < length; ++i) {
    if (texts[i] == nullptr) misuse(FAIRBAND_NULL_POINTER, name, " must not hold NULL");
    all.emplace_back(texts[i]);
  }
  return all;
}

/// A copy of an array that may be left out, as NULL with a length of 0.
inline Vector optional_input(const double* data, std::size_t length, Index most, const char* name) {
  if (data == nullptr && length == 0) return {};
  check_address(data, alignof(double), name);
  if (length == 0 || length > static_cast<std::size_t>(most)) {
    detail::fail(ErrorCode::shape_mismatch, name, " has length ", length, " but can have 1 to ",
                 most, " values; to leave it out, pass NULL and 0");
  }
  return Eigen::Map<const Vector>(data, static_cast<Index>(length));
}

template <class Scalar>
Curves typed_curves(const fairband_matrix& matrix, const char* name) {
  constexpr std::size_t most = PTRDIFF_MAX / sizeof(Scalar);
  if (std::max({matrix.length, matrix.rows, matrix.columns}) > most) {
    misuse(FAIRBAND_INVALID_LAYOUT, name,
           " has a length or shape beyond any memory; was a negative number cast to size_t?");
  }
  const auto* const data = static_cast<const Scalar*>(matrix.data);
  const auto rows = static_cast<Index>(matrix.rows);
  const auto columns = static_cast<Index>(matrix.columns);
  if (rows == 0 || columns == 0) return {data, rows, columns, 0, 0};
  if (data == nullptr) misuse(FAIRBAND_NULL_POINTER, name, ".data must not be NULL");
  check_address(data, alignof(Scalar), name);

  std::size_t room = matrix.length;  // from the furthest entry so far to the end of the buffer
  std::size_t origin = 0;            // of entry (0, 0)
  const auto checked_stride = [&](std::size_t count, std::ptrdiff_t stride) -> Index {
    const auto bits = static_cast<std::size_t>(stride);
    const std::size_t step = stride < 0 ? 0 - bits : bits;
    if (count > 1 && step == 0) {
      misuse(FAIRBAND_INVALID_LAYOUT, name, " has a stride of 0; set row_stride and column_stride");
    }
    if (room == 0 || (count > 1 && step > (room - 1) / (count - 1))) {
      misuse(FAIRBAND_INVALID_LAYOUT, name,
             " reaches past its length of " + std::to_string(matrix.length) +
                 "; check its shape, and that its strides count elements, not bytes");
    }
    room -= step * (count - 1);
    if (stride < 0) origin += step * (count - 1);
    return count > 1 ? stride : 1;
  };
  const Index row_stride = checked_stride(matrix.rows, matrix.row_stride);
  const Index column_stride = checked_stride(matrix.columns, matrix.column_stride);
  return {data + origin, rows, columns, row_stride, column_stride};
}

inline Curves curves_of(const fairband_matrix* pointer, const char* name) {
  const fairband_matrix& matrix = required(pointer, name);
  if (matrix.type == FAIRBAND_FLOAT64) return typed_curves<double>(matrix, name);
  if (matrix.type == FAIRBAND_FLOAT32) return typed_curves<float>(matrix, name);
  misuse(FAIRBAND_INVALID_LAYOUT, name,
         ".type must be FAIRBAND_FLOAT64 or FAIRBAND_FLOAT32, got " + std::to_string(matrix.type));
}

/// An array of matrices, which may be NULL if `count` is 0.
inline std::vector<Curves> each_curves_of(const fairband_matrix* matrices, std::size_t count,
                                          std::size_t most, const char* name) {
  items(matrices, count, most, name);
  std::vector<Curves> views;
  views.reserve(count);
  for (std::size_t i = 0; i < count; ++i) views.push_back(curves_of(matrices + i, name));
  return views;
}

inline Matrix copy_of(const Curves& view) {
  Matrix copy(view.rows(), view.cols());
  for (Index k = 0; k < copy.cols(); ++k) {
    for (Index i = 0; i < copy.rows(); ++i) copy(i, k) = view(i, k);
  }
  return copy;
}

/// This release's form of a struct from any release. Fields that the caller lacks are zero, and
/// those that the library lacks must be.
template <class Struct>
Struct current_form(const Struct* given, const char* name) {
  check_address(given, alignof(Struct), name);
  std::size_t size = 0;
  std::memcpy(&size, given, sizeof size);
  if (!is_plausible_size<Struct>(size)) {
    misuse(FAIRBAND_INVALID_LAYOUT, name,
           ".size is " + std::to_string(size) + "; initialise the struct with its sizeof");
  }
  const auto* const bytes = reinterpret_cast<const unsigned char*>(given);
  const std::size_t known = std::min(size, sizeof(Struct));
  if (std::any_of(bytes + known, bytes + size, [](unsigned char byte) { return byte != 0; })) {
    misuse(FAIRBAND_UNSUPPORTED, name, " sets a field of a later release; update the library");
  }
  Struct copy{};
  std::memcpy(&copy, given, known);
  return copy;
}

/// The C constants count from 1 through the core's enumerators.
template <class Enum>
std::optional<Enum> choice(std::int32_t value, const char* name) {
  constexpr std::size_t count = detail::names<Enum>.size();
  if (value == FAIRBAND_DEFAULT) return std::nullopt;
  if (value < 0 || static_cast<std::size_t>(value) > count) {
    detail::fail(ErrorCode::invalid_option, detail::mark::option(name),
                 " must be one of its constants in fairband.h, ", "from 1 to ", count,
                 ", or 0 for the default; got ", value);
  }
  return static_cast<Enum>(value - 1);
}

inline Variances variances_of(std::int32_t value) {
  return choice<Variances>(value, "variances").value_or(Variances::welch);
}

/// An argument that is 1 or 0.
inline bool flag_of(std::int64_t value, const char* name) {
  if (value != 0 && value != 1) {
    detail::fail(ErrorCode::invalid_option, name, " must be 0 or 1, got ", value);
  }
  return value == 1;
}

/// An option that is on, off, or left to its default. `constants` names the first two.
inline std::optional<bool> switch_of(std::int32_t value, const char* name, const char* constants) {
  constexpr std::int32_t on = 1;
  constexpr std::int32_t off = 2;
  static_assert(FAIRBAND_SKEW_BEND == on && FAIRBAND_SKEW_IGNORE == off);
  static_assert(FAIRBAND_TIGHT_ON == on && FAIRBAND_TIGHT_OFF == off);
  if (value == FAIRBAND_DEFAULT) return std::nullopt;
  if (value != on && value != off) {
    detail::fail(ErrorCode::invalid_option, detail::mark::option(name), " must be ", constants,
                 " or 0 for the default; got ", value);
  }
  return value == on;
}

inline Options options_of(const fairband_options* pointer, Index points,
                          Method default_method = Method::fair) {
  Options options;
  options.method = default_method;
  if (pointer == nullptr) return options;
  const fairband_options given = current_form(pointer, "options");
  options.confidence_level = given.confidence_level;
  options.intervals = optional_count(given.intervals);
  options.min_count = optional_count(given.min_count);
  options.n_resamples = optional_count(given.n_resamples);
  if (given.seed != 0) options.seed = given.seed;
  options.knots =
      optional_input(given.knots, given.knots_length, max_intervals + 1, "options.knots");
  options.shares =
      optional_input(given.shares, given.shares_length, max_intervals, "options.shares");
  if (given.known_roughness != nullptr || given.known_roughness_length != 0) {
    options.known_roughness = input(given.known_roughness, given.known_roughness_length, points,
                                    "options.known_roughness");
  }
  options.shape = choice<Shape>(given.shape, "shape");
  options.alternative =
      choice<Alternative>(given.alternative, "alternative").value_or(options.alternative);
  options.dist = choice<Dist>(given.dist, "dist");
  options.roughness = choice<Roughness>(given.roughness, "roughness");
  options.fragments = choice<Fragments>(given.fragments, "fragments").value_or(options.fragments);
  options.method = choice<Method>(given.method, "method").value_or(options.method);
  options.skew = switch_of(given.skew, "skew", "FAIRBAND_SKEW_BEND, FAIRBAND_SKEW_IGNORE");
  options.tight = switch_of(given.tight, "tight", "FAIRBAND_TIGHT_ON, FAIRBAND_TIGHT_OFF");
  options.workers = optional_count(given.workers);
  if (given.reserved != 0) {
    misuse(FAIRBAND_UNSUPPORTED, "options", " sets a field of a later release; update the library");
  }
  return options;
}

}  // namespace fairband::capi
