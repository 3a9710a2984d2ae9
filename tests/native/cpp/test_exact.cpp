// Exact tests through the C++ interface. Their workers also run under the thread sanitizer here.
#include <optional>
#include <stdexcept>

#include "check.hpp"
#include "fairband/normality.hpp"
#include "fairband/permutation.hpp"

namespace {

using namespace fairband;

Plan permuting(Index workers, Index draws) {
  Options options;
  options.method = Method::permutation;
  options.workers = workers;
  options.n_resamples = draws;
  return Plan(even_grid(13), options);
}

void only_the_data_and_their_mirror_image_are_as_extreme() {
  const RowMatrix x = check::curves(4, 13, 1).array() + 100;
  const RowMatrix y = check::curves(4, 13, 2);
  const ExactTest test = permutation_test(x, y, Vector::Zero(13), permuting(1, 100));
  CHECK(test.exhaustive && test.resamples == 70 && test.partition.size() == 1);
  CHECK_CLOSE(test.pvalue, 2.0 / 70, 1e-12);
  CHECK_THROWS(mean_band(x, permuting(1, 100)), unsupported, "gives a test and no band");
}

void workers_leave_exact_tests_as_they_are() {
  const RowMatrix x = check::curves(14, 13, 3);
  const RowMatrix y = check::curves(9, 13, 4);
  const Vector null = Vector::Zero(13);
  const Plan alone = permuting(1, 2500);
  const Plan together = permuting(3, 2500);
  CHECK(permutation_test(x, null, alone).critical == permutation_test(x, null, together).critical);
  CHECK(permutation_test(x, y, null, alone).critical ==
        permutation_test(x, y, null, together).critical);
  CHECK(normality_test(y, std::nullopt, alone).critical ==
        normality_test(y, std::nullopt, together).critical);
}

void a_heartbeat_stops_the_draws() {
  bool stopped = false;
  try {
    permutation_test(check::curves(30, 13, 5), Vector::Zero(13), permuting(2, 1000000),
                     [] { throw std::domain_error("stop"); });
  } catch (const std::domain_error&) {
    stopped = true;
  }
  CHECK(stopped);
}

}  // namespace

void test_exact() {
  only_the_data_and_their_mirror_image_are_as_extreme();
  workers_leave_exact_tests_as_they_are();
  a_heartbeat_stops_the_draws();
}
