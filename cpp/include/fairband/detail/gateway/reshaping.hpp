// The calls that give curves for an analysis: angles on one turn, and visits on one grid.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "fairband/angles.hpp"
#include "fairband/detail/gateway/factors.hpp"
#include "fairband/detail/gateway/labels.hpp"
#include "fairband/detail/visits/default_grid.hpp"
#include "fairband/schedule.hpp"
#include "fairband/text/visits_advice.hpp"

namespace fairband::detail::gateway {

/// Adds the curves to an array of numbers, as its next page.
inline void append_page(const RowMatrix& curves, Value& array) {
  array.pages = array.owned.empty() ? 1 : array.pages + 1;
  array.rows = curves.rows();
  array.columns = curves.cols();
  for (Index k = 0; k < curves.cols(); ++k) {
    for (Index i = 0; i < curves.rows(); ++i) array.owned.push_back(curves(i, k));
  }
}

/// Curves, which may have components. A vector is one curve.
inline Value angles_of(Value given) {
  join_points(given);
  if (given.is_numeric() && given.is_vector() && given.rows > 1) {
    std::swap(given.rows, given.columns);
    std::swap(given.row_labels, given.column_labels);
  }
  make_curves(given, /*most_axes=*/3);
  return given;
}

/// The argument `near` as curves with the components of x.
inline Value target_of(const Value& given, const Value& x) {
  if (given.is_numeric() && given.size() == 1) {
    Value constant{Type::numbers};
    const RowMatrix curve = RowMatrix::Constant(1, x.columns, given[0]);
    for (Index page = 0; page < x.pages; ++page) append_page(curve, constant);
    return constant;
  }
  Value target = angles_of(given);
  if (target.pages != x.pages) {
    fail(ErrorCode::shape_mismatch, "x has ", counted(x.pages, "component"), " and ",
         mark::option("near"), " has ", target.pages,
         "; give a number, or curves with the components of x");
  }
  check_points_match(x, target);
  check_same_order("components", {x.name, x.page_labels}, {target.name, target.page_labels});
  return target;
}

inline double period_of(const Value* given) {
  if (given == nullptr) return 360;
  if (given->size() <= 1) return number_of(*given);
  fail(ErrorCode::invalid_option, mark::option("period"), " must be a number, but is ",
       description(*given), "; unwrap a second sample by itself, with the first as ",
       mark::keyword("near"));
}

/// The numbers come in the order of those of x, so a package only has to give them its shape.
inline Value call_unwrap(Call& call) {
  const Value x = angles_of(call.required("x"));
  const double period = period_of(call.optional("period"));
  std::optional<Value> target;
  if (const Value* const given = call.optional("near")) target = target_of(*given, x);
  call.refuse_rest();

  Value angles{Type::numbers};
  for (Index page = 0; page < x.pages; ++page) {
    const Unwrapped found = target ? unwrap(page_of(x, page), page_of(*target, page), period)
                                   : unwrap(page_of(x, page), period);
    call.warn(warnings(found));
    append_page(found.curves, angles);
  }
  return angles;
}

/// Each subject's id as it was given: a number stays a number.
inline Value ids_of(const Factor& subjects, const Value& given) {
  if (!given.holds_numbers()) return texts_value(subjects.levels);
  Value ids = array_value(given.type, std::vector<double>(subjects.levels.size()));
  for (Index i = 0; i < given.size(); ++i) ids.owned.data()[subjects.codes.data()[i]] = given[i];
  return ids;
}

/// The ids of visits that are each of another subject.
inline Value own_ids(Index visits) {
  std::vector<double> ids(static_cast<std::size_t>(visits));
  std::iota(ids.begin(), ids.end(), 1.0);
  return array_value(Type::counts, std::move(ids));
}

struct CurvesOnGrid {
  Vector grid;
  RowMatrix curves;
};

/// `grid` is null, or has the points, or asks for the schedule.
inline CurvesOnGrid joined_visits(Call& call, const Factor& subjects, const Vector& times,
                                  const Vector& values, const Value* grid) {
  const Eigen::Map<const Eigen::Matrix<Index, Eigen::Dynamic, 1>> whose(subjects.codes.data(),
                                                                        size_of(subjects.codes));
  if (grid != nullptr && grid->is_text()) {
    if (grid->texts != Texts{"schedule"}) refuse(*grid, "numbers or 'schedule'");
    Schedule schedule = on_schedule(whose, times, values);
    return {std::move(schedule.grid), std::move(schedule.curves)};
  }
  const Vector points =
      grid != nullptr ? vector_of(*grid) : default_grid(times, size_of(subjects.levels));
  CurvesOnGrid joined{points, from_long(whose, times, values, points)};
  if (grid != nullptr) return joined;
  if (const std::optional<Schedule> schedule = find_schedule(whose, times, values)) {
    call.warn(warnings_off_schedule(*schedule));
  }
  return joined;
}

inline Value call_from_long(Call& call) {
  const Value* const given_ids = call.optional("ids");
  const Vector times = vector_of(call.required("times"));
  const Vector values = vector_of(call.required("values"));
  const Value* const grid = call.optional("grid");
  call.refuse_rest();
  const Value ids = given_ids != nullptr ? *given_ids : own_ids(times.size());
  const Factor subjects = factor_of(ids);
  const CurvesOnGrid joined = joined_visits(call, subjects, times, values, grid);

  Value fields{Type::record};
  append_page(joined.curves, fields.add("curves", Value{Type::numbers}));
  fields.add("grid", exported(joined.grid));
  fields.add("ids", ids_of(subjects, ids));
  return fields;
}

}  // namespace fairband::detail::gateway
