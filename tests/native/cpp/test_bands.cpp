// The C++ interface: kernels in every layout, each design and method, and threads.
#include <array>
#include <cmath>
#include <stdexcept>
#include <thread>
#include <vector>

#include "check.hpp"
#include "fairband/fairband.hpp"

namespace {

using namespace fairband;

bool same(const Band& a, const Band& b, double tolerance = 1e-9) {
  return a.lower.isApprox(b.lower, tolerance) && a.upper.isApprox(b.upper, tolerance);
}

void moments_match_their_definition(const Curves& view, const Matrix& x) {
  Moments moments;
  moments.assign(view);
  Matrix centred = x;
  double worst = 0;
  const auto compare = [&](double got, double want) {
    worst = std::fmax(worst, std::isnan(got) ? 1 : std::abs(got - want));
  };
  for (Index k = x.cols() - 1; k >= 0; --k) {
    const double mean = detail::column(x, k).mean();
    detail::column(centred, k) -= mean;
    std::array<double, 4> sums{};  // of products at lags 0 to 2, and of cubes
    for (Index i = 0; i < x.rows(); ++i) {
      for (Index lag = 0; lag <= 2 && k + lag < x.cols(); ++lag)
        sums.data()[lag] += centred(i, k) * centred(i, k + lag);
      sums[3] += centred(i, k) * centred(i, k) * centred(i, k);
    }
    compare(moments.mean(k), mean);
    compare(moments.scatter(k), sums[0]);
    for (Index lag = 1; lag <= 2 && k + lag < x.cols(); ++lag)
      compare(moments.cross(k, lag), sums.data()[lag]);
    compare(moments.cubes(k), sums[3]);
  }
  CHECK(worst < 1e-10 && moments.complete() && moments.curves() == x.rows());
}

// Every remainder of the kernels' blocks and packs, on buffers that end where the data end.
void kernels() {
  for (Index n = 1; n <= 17; ++n) {
    for (Index m = 2; m <= (n == 9 ? 1034 : 14); m = m == 14 ? 1023 : m + 1) {
      const Eigen::MatrixXf single = check::curves(n, m, 1).cast<float>();
      const Eigen::Matrix<float, -1, -1, Eigen::RowMajor> single_rows = single;
      const Matrix x = single.cast<double>();
      const RowMatrix rows = x;
      moments_match_their_definition(x, x);
      moments_match_their_definition(rows, x);
      moments_match_their_definition(single, x);
      moments_match_their_definition(single_rows, x);
      moments_match_their_definition(rows.rightCols(m - 1), x.rightCols(m - 1));
      moments_match_their_definition({&rows(n - 1, m - 1), n, m, -m, -1}, x.reverse());
    }
  }
}

void each_interval_spends_its_share() {
  Options options;
  options.intervals = 5;
  const Band band = mean_band(check::curves(12, 51, 2), Plan(even_grid(51), options));
  const StandardLaw law(Dist::student, 11);
  for (Index j = 0; j < 5; ++j) {
    const auto part = [&](const Vector& values) { return values.segment(10 * j, 11); };
    CHECK_CLOSE(expected_euler(law, part(band.critical), part(band.roughness), part(band.grid)),
                0.005, 1e-8);
  }
  const double whole = expected_euler(law, band.critical, band.roughness, band.grid, 0.37);
  CHECK_CLOSE(band.price_of_fairness, 0.05 - 2 * whole, 1e-7);
  CHECK_CLOSE(band.local_level(0.1, 0.4), 0.98, 1e-12);
}

void designs_agree() {
  const RowMatrix x = check::curves(20, 31, 3);
  const Plan plan(even_grid(31));
  const Band band = mean_band(x);
  Matrix design = Matrix::Ones(20, 2);
  design.col(1).tail(12).setZero();
  CHECK(same(regression_band(x, design, Eigen::Vector2d(0, 1), plan),
             difference_band(x.topRows(8), x.bottomRows(12), plan, Variances::pooled)));
  CHECK(same(paired_band(x, Matrix(Matrix::Zero(20, 31)), plan), band));
  CHECK(prediction_band(x, plan).standard_error.isApprox(band.standard_error * std::sqrt(21.0)));
  const Matrix covariance = fragment_covariance(x, 2).covariance / 19;
  CHECK(same(band_from_covariance(band.estimate, covariance, plan, 19), band));

  Accumulator accumulator(31);
  for (Index i = 0; i < 20; ++i) accumulator.update(x.row(i));
  RowMatrix bad = x;
  bad(7, 3) = detail::infinity;
  CHECK_THROWS(accumulator.update(bad), invalid_data, "curve 7 at point 3");
  Workspace workspace;
  CHECK(same(mean_band(accumulator.moments(), plan, workspace), band));
}

void pvalues_match_the_band() {
  const RowMatrix x = check::curves(24, 31, 4).array() + 2;
  for (const auto name : detail::names<Method>) {
    Options options;
    options.method = from_name<Method>(name, "method");
    if (options.method == Method::permutation) continue;  // It gives no band.
    if (resamples(options.method)) options.n_resamples = 500;
    const Plan plan(even_grid(31), options);
    const bool means = detail::has(options.method, detail::ability::means);
    const Band band = means ? mean_band(x, plan) : prediction_band(RowMatrix(x.array() + 7), plan);
    const TestResult result = test(band, Vector::Zero(31));
    CHECK(((result.pvalues.array() <= 0.05) == (band.lower.array() > 0)).all());
    CHECK(result.reject == !band.contains(Vector::Zero(31)));
  }
  CHECK(interval_wise_test(x, Vector::Zero(31)).pvalues.minCoeff() < 0.05);
}

void threads() {
  std::vector<RowMatrix> samples;
  for (std::uint64_t seed = 0; seed < 40; ++seed) samples.push_back(check::curves(9, 21, seed));
  const Plan plan(even_grid(21));
  const auto sample = [&](Index i) { return Curves(samples[static_cast<std::size_t>(i)]); };
  const auto uppers = [&](Index workers, const Heartbeat& heartbeat = {}) {
    RowMatrix out(40, 21);
    mean_bands(
        40, sample, plan, [&](Index i, const Band& band) { out.row(i) = band.upper; }, workers,
        heartbeat);
    return out;
  };
  const RowMatrix alone = uppers(1);
  CHECK(uppers(4) == alone);

  RowMatrix beside;
  std::thread other([&] { beside = uppers(2); });
  CHECK(uppers(2) == alone);
  other.join();
  CHECK(beside == alone);

  bool stopped = false;
  try {
    uppers(1, [] { throw std::logic_error("stop"); });
  } catch (const std::logic_error&) {
    stopped = true;
  }
  CHECK(stopped);
  samples[31](0, 0) = samples[17](2, 5) = detail::infinity;
  CHECK_THROWS(uppers(4), invalid_data, "sample 17: ");
}

#ifdef __GLIBC__
// The products of this method put more on the stack than the 128 KiB that musl gives a thread.
void workers_outlast_a_small_default_stack() {
  pthread_attr_t usual, narrow;
  pthread_getattr_default_np(&usual);
  pthread_attr_init(&narrow);
  pthread_attr_setstacksize(&narrow, 128 * 1024);
  CHECK(pthread_setattr_default_np(&narrow) == 0);
  Options options;
  options.method = Method::multiplier;
  options.n_resamples = 200;
  const Plan plan(even_grid(101), options);
  const RowMatrix x = check::curves(80, 101, 5);
  RowMatrix out(6, 101);
  mean_bands(
      6, [&](Index) { return Curves(x); }, plan,
      [&](Index i, const Band& band) { out.row(i) = band.upper; }, 3);
  CHECK(out.row(0) == out.row(5));
  pthread_setattr_default_np(&usual);
  pthread_attr_destroy(&usual);
  pthread_attr_destroy(&narrow);
}
#endif

// Points on the threshold of one level have that level as their p-value.
void a_threshold_needs_no_band() {
  const Vector grid = even_grid(21);
  const Partition partition = make_partition(grid, {});
  const Vector roughness = 3 + 9 * grid.array();
  const StandardLaw law(Dist::student, 9);
  detail::Mesh mesh;
  mesh.assign(grid, roughness, partition.knots);
  const detail::Problem problem{Method::fair, law, mesh, partition, {}, {}};
  Threshold threshold, stricter;
  detail::solve(problem, {0.05, 1, 0.5}, Shape::linear, threshold);
  detail::solve(problem, {0.01, 1, 0.5}, Shape::linear, stricter);
  Vector heights, found(21);
  stricter.evaluate(partition.knots, grid, heights);
  std::vector<detail::TestedPoint> points;
  for (Index k = 0; k < 21; ++k) points.push_back({k, grid[k], heights[k], true});
  detail::pvalues_by_law(problem, {0.05, 1, 0.5}, threshold, points, {}, found);
  for (Index k = 0; k < 21; ++k) CHECK_CLOSE(found[k], 0.01, 1e-6);
}

}  // namespace

void test_bands() {
  kernels();
  each_interval_spends_its_share();
  designs_agree();
  pvalues_match_the_band();
  a_threshold_needs_no_band();
#ifdef __GLIBC__
  workers_outlast_a_small_default_stack();  // first, as glibc reuses the stacks of ended threads
#endif
  threads();
}
