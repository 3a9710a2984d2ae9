// Prints the lower limit, the upper limit and the p-value against zero at each grid point.
//
//     mean_band < ../curves.txt
#include <cstdio>
#include <exception>
#include <fairband/pvalues.hpp>
#include <fairband/sample_bands.hpp>
#include <iostream>
#include <stdexcept>
#include <string>

namespace {

Eigen::MatrixXd read_curves() {
  Eigen::Index curves = 0;
  Eigen::Index points = 0;
  if (!(std::cin >> curves >> points) || curves < 0 || points < 0) {
    throw std::runtime_error("the input must start with the numbers of curves and points");
  }
  Eigen::MatrixXd x(curves, points);
  std::string word;
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    if (!(std::cin >> word)) throw std::runtime_error("the input has too few values");
    x(j / points, j % points) = std::stod(word);  // unlike >>, this reads NaN
  }
  return x;
}

}  // namespace

int main() try {
  const Eigen::MatrixXd x = read_curves();  // a curve a row, NaN where missing

  fairband::Options options;
  options.intervals = 3;
  const fairband::Plan plan(fairband::even_grid(x.cols()), options);
  const fairband::Band band = fairband::mean_band(x, plan);
  const Eigen::VectorXd pvalues = fairband::pvalues(band, Eigen::VectorXd::Zero(band.size()));

  for (Eigen::Index k = 0; k < band.size(); ++k) {
    std::printf("%.10g %.10g %.10g\n", band.lower[k], band.upper[k], pvalues[k]);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
