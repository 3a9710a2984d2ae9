// The bare C++ core beside Eigen's own mean and standard deviation, as a Markdown table.
//
//     cmake -S . -B build && cmake --build build --target core_benchmark && build/core_benchmark
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>
#include <random>
#include <vector>

#include "fairband/inference.hpp"
#include "fairband/model_bands.hpp"
#include "fairband/sample_bands.hpp"

namespace {

using namespace fairband;
using Work = std::function<double(const RowMatrix&, const RowMatrix&)>;

constexpr Index points = 101;

/// The "gait" curves of fairband.simulate: white noise, smoothed on a clock that runs fast at
/// first.
std::vector<RowMatrix> samples(Index curves, double missing) {
  std::mt19937_64 random(1);
  std::vector<RowMatrix> all(32, RowMatrix::Zero(curves, points));
  RowMatrix bumps(51, points);
  for (Index k = 0; k < points; ++k) {
    const double t = static_cast<double>(k) / (points - 1),
                 clock = 6 * (1 - std::exp(-8 * t)) + 6 * t;
    for (int j = 0; j < 51; ++j) bumps(j, k) = std::exp(-std::pow(0.4 * (j - 10) - clock, 2));
  }
  for (RowMatrix& x : all) {
    for (Index i = 0; i < curves; ++i) {
      for (int j = 0; j < 51; ++j)
        x.row(i) += std::normal_distribution<double>()(random) * bumps.row(j);
      for (Index k = 0; k < points; ++k) {
        if (std::bernoulli_distribution(missing)(random)) x(i, k) = std::nan("");
      }
    }
  }
  return all;
}

double summaries(const RowMatrix& x, const RowMatrix& /*unused*/) {
  const Eigen::RowVectorXd mean = x.colwise().mean();
  const Eigen::RowVectorXd spread = (x.rowwise() - mean).colwise().norm();
  return mean[7] + spread[7];
}

/// The two take turns, and cycle through the samples.
void race(const char* name, Index curves, const Work& work, double missing = 0) {
  const std::vector<RowMatrix> data = samples(curves, missing);
  std::vector<double> times[2];
  volatile double sink = 0;
  for (int round = 0; round < 100; ++round) {
    for (int side = 0; side < 2; ++side) {
      const auto start = std::chrono::steady_clock::now();
      for (std::size_t i = 0; i < data.size(); ++i) {
        const RowMatrix& next = data[(i + 1) % data.size()];
        sink = sink + (side == 0 ? work(data[i], next) : summaries(data[i], next));
      }
      const std::chrono::duration<double, std::micro> taken =
          std::chrono::steady_clock::now() - start;
      times[side].push_back(taken.count() / static_cast<double>(data.size()));
    }
  }
  for (auto& own : times) std::sort(own.begin(), own.end());
  std::printf("| %s | %ld | %.1f µs | %.1f µs | %.1f |\n", name, static_cast<long>(curves),
              times[0][50], times[1][50], times[0][50] / times[1][50]);
}

}  // namespace

int main() {
  const Plan plan(even_grid(points));
  const Vector zero = Vector::Zero(points);
  const Matrix design = Matrix::Random(12, 3);
  Workspace workspace;
  const Work mean = [&](auto& x, auto&) { return mean_band(x, plan, workspace).upper[7]; };
  std::printf(
      "| work | curves | time | Eigen's mean and spread | ratio |\n|---|--:|--:|--:|--:|\n");
  for (const Index curves : {100, 12, 5}) race("`mean_band`", curves, mean);
  race("the same with 5 % holes", 12, mean, 0.05);
  race("`paired_band`", 12,
       [&](auto& x, auto& y) { return paired_band(x, y, plan, workspace).upper[7]; });
  race("`difference_band`", 12,
       [&](auto& x, auto& y) { return difference_band(x, y, plan, workspace).upper[7]; });
  race("`regression_band`, 3 columns", 12, [&](auto& x, auto&) {
    return regression_band(x, design, Eigen::Vector3d(0, 1, 0), plan, workspace).upper[7];
  });
  race("`mean_band` and `test`", 12,
       [&](auto& x, auto&) { return test(mean_band(x, plan, workspace), zero).pvalue; });
}
