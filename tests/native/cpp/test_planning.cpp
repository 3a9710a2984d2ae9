// Effect sizes, sparse visits and simulated studies. tests/method checks their statistics.
#include <algorithm>
#include <cmath>
#include <vector>

#include "check.hpp"
#include "fairband/fairband.hpp"

namespace {

using namespace fairband;

void effect_sizes() {
  const detail::NoncentralT law(9);
  CHECK_CLOSE(law.tail(2.5, 0), StudentT(9).tail(2.5), 1e-9);
  CHECK_CLOSE(law.tail(0, -7), std::erfc(7 / detail::sqrt2) / 2, 1e-9);
  for (const double t : {-1e9, -3.0, 0.0, 40.0})
    CHECK_CLOSE(law.tail(t, law.lowest_delta(t, 1e-4, 3.7)), 1e-4, 1e-7);

  const RowMatrix x = check::curves(10, 7, 1).array() + 3, y = check::curves(12, 7, 2);
  const Plan plan(even_grid(7));
  const Band band = effect_size_band(x, y, plan);
  const Band plain = difference_band(x, y, plan, Variances::pooled);
  CHECK(band.estimate.isApprox(plain.estimate.cwiseQuotient(plain.deviation)));
  CHECK_CLOSE(pvalues(band, band.lower)[0], 0.05, 1e-6);
  CHECK(effect_size_band(x, plan).lower.allFinite());
}

void dropout_in_cells() {
  // The second of two cells lies far higher, and is followed for less long by design.
  RowMatrix y = check::curves(60, 7, 3);
  std::vector<Index> cells(60, 0);
  std::fill(cells.begin() + 30, cells.end(), 1);
  const std::vector<Index> subjects = detail::first_rows(60);
  for (Index i = 30; i < 60; ++i) {
    for (Index k = 0; k < 7; ++k) y(i, k) += k < 5 ? 50 : detail::not_a_number;
  }
  CHECK(!detail::dropout_within_cells(y, cells, subjects).is_evident);

  for (Index i = 0; i < 60; ++i) {
    if (y(i, 2) < (i < 30 ? 1 : 51)) continue;
    for (Index k = 3; k < 7; ++k) y(i, k) = detail::not_a_number;
  }
  const Dropout dropout = detail::dropout_within_cells(y, cells, subjects);
  CHECK(dropout.is_evident && dropout.is_high && dropout.first_end == 2);
  // The same curves say little if they are all trials of one subject.
  CHECK(!detail::dropout_within_cells(y, cells, std::vector<Index>(60, 0)).is_evident);
}

void visits() {
  detail::Random random(1);
  Eigen::Matrix<Index, Eigen::Dynamic, 1> subjects(120);
  Vector times(120);
  for (Index i = 0; i < times.size(); ++i) {
    subjects[i] = i / 3;
    times[i] = random.uniform();
  }
  const Vector values = times.array().square();
  const std::vector<Visits> groups = {{subjects, times, values}};
  const Band band = visits_band(groups, Plan(visits_grid(groups, 9)), 0.2);
  CHECK(band.estimate.isApprox(band.grid.cwiseAbs2(), 1e-9));
  CHECK(visits_band(groups, Plan(band.grid)).bandwidth < 0.2);
  CHECK_THROWS(visits_band(groups, Plan(band.grid), -1.0), invalid_option, "bandwidth");
}

void visits_on_a_schedule() {
  const Eigen::Vector4d weeks(0, 4, 12, 24);
  Eigen::Matrix<Index, Eigen::Dynamic, 1> subjects(120);
  Vector times(120);
  for (Index i = 0; i < 120; ++i) {
    subjects[i] = i / 4;
    times[i] = weeks[i % 4] + std::sin(detail::real(i * i)) / 5;
  }
  // A visit between two others is carried to its round along a parabola, which is exact here.
  const Schedule schedule = on_schedule(subjects, times, times.array().square().matrix());
  if (!CHECK(schedule.grid.size() == 4 && schedule.curves.rows() == 30)) return;
  CHECK((schedule.grid - weeks).cwiseAbs().maxCoeff() < 0.2 && !schedule.is_exact);
  CHECK_CLOSE(schedule.curves(7, 2), schedule.grid[2] * schedule.grid[2], 1e-12);

  for (Index i = 0; i < 120; ++i) times[i] = detail::real(i * 37 % 101);
  CHECK(!find_schedule(subjects, times, times));
  CHECK_THROWS(on_schedule(subjects, times, times), invalid_data, "no common schedule");
}

void a_smoothness_stands_for_a_pilot() {
  const Plan plan(even_grid(11));
  Scenario scenario;
  scenario.effect = Matrix::Constant(1, 11, 0.5);
  const auto power_at = [&](double fwhm) {
    scenario.variations = {variation_of_smoothness(fwhm, plan.grid())};
    return simulate_power(scenario, plan, {12}, 400);
  };
  // Rough curves have more chances to show an effect that is everywhere.
  const Power rough = power_at(0.1);
  CHECK(rough.fwhm == 0.1 && rough.power > power_at(2).power + 0.1);
  CHECK_THROWS(power_at(20), invalid_option, "in the units of grid");
}

void simulated_studies() {
  Vector normals(4000);
  detail::Random(1).packed_normals(normals.data(), normals.size());
  CHECK(std::abs(normals.mean()) < 0.05 && std::abs(normals.squaredNorm() / 4000 - 1) < 0.07);

  const Plan plan(even_grid(5));
  const std::vector<Population> groups = {
      {9, Vector::Constant(5, 2), check::curves(3, 5, 1), false, {}}};
  const Rejections one = simulate_bands(groups, plan, {1, 0, 12, 1, {}});
  const Rejections two = simulate_bands(groups, plan, {1, 4, 8, 2, {}});
  CHECK(one.rejected.bottomRows(8) == two.rejected);
  CHECK(one.rejected.maxCoeff() == 1 && one.rejected.minCoeff() == 0 && one.failures == 0);
  CHECK_THROWS(simulate_bands(groups, Plan(even_grid(4)), {}), shape_mismatch, "mean");
}

}  // namespace

void test_planning() {
  effect_sizes();
  dropout_in_cells();
  visits();
  visits_on_a_schedule();
  a_smoothness_stands_for_a_pilot();
  simulated_studies();
}
