// Slopes, correlations and angles through the C++ interface. tests/method checks their statistics.
#include <cmath>

#include "check.hpp"
#include "fairband/angles.hpp"
#include "fairband/model_bands.hpp"
#include "fairband/relation_bands.hpp"

namespace {

using namespace fairband;

void a_slope_on_numbers_is_a_regression() {
  const Plan plan(even_grid(9));
  const RowMatrix y = check::curves(16, 9, 1);
  const Vector dose = Vector::LinSpaced(16, 0, 3);
  const Vector age = check::curves(16, 2, 2).col(0);
  Matrix design(16, 3);
  design << Vector::Ones(16), dose, age;
  const Band regression = regression_band(y, design, Vector::Unit(3, 1), plan);
  CHECK(slope_band(y, dose, plan, {age}).upper.isApprox(regression.upper, 1e-9));
  CHECK_THROWS(slope_band(y, dose, plan, {dose}), not_estimable, "follows from the covariates");
}

void a_correlation_of_curves_is_symmetric() {
  const Plan plan(even_grid(9));
  const RowMatrix x = check::curves(16, 9, 3);
  const RowMatrix y = x + check::curves(16, 9, 4);
  const Band band = correlation_band(y, x, plan);
  CHECK(band.estimate.isApprox(correlation_band(x, y, plan).estimate, 1e-12));
  CHECK_CLOSE(band.estimate[4] * band.estimate[4],
              slope_band(y, x, plan).estimate[4] * slope_band(x, y, plan).estimate[4], 1e-12);
  CHECK(band.upper.maxCoeff() < 1);
}

void unwrapping_undoes_a_wrap() {
  const RowMatrix angles = 5 * check::curves(10, 9, 5);
  RowMatrix wrapped = angles;
  wrapped.row(3).array() += 360;
  wrapped(6, 2) -= 720;
  const Unwrapped result = unwrap(wrapped);
  CHECK(result.curves.isApprox(angles, 1e-12) && warnings(result).empty());
  const RowMatrix higher = angles.array() + 360;
  CHECK(unwrap(wrapped, higher).curves.isApprox(higher, 1e-12));
  CHECK_THROWS(unwrap(wrapped, 0), invalid_option, "period");
}

}  // namespace

void test_relations() {
  a_slope_on_numbers_is_a_regression();
  a_correlation_of_curves_is_symmetric();
  unwrapping_undoes_a_wrap();
}
