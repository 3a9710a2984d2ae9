// A reused workspace allocates nothing. Eigen calls malloc directly, so that is what is counted;
// operator new ends there too. Needs glibc, which lets a program replace malloc.
#include <atomic>
#include <cstddef>
#include <utility>
#include <vector>

#include "check.hpp"
#include "fairband/sample_bands.hpp"

namespace {
std::atomic<long> allocations{0};
}  // namespace

extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}
void* calloc(std::size_t count, std::size_t size) noexcept {
  ++allocations;
  return __libc_calloc(count, size);
}
void* realloc(void* block, std::size_t size) noexcept {
  ++allocations;
  return __libc_realloc(block, size);
}
}

void test_allocations() {
  using namespace fairband;
  std::vector<RowMatrix> samples;
  for (std::uint64_t seed = 0; seed < 20; ++seed) samples.push_back(check::curves(100, 101, seed));
  // Later samples take other paths than the first: holes, a flat stretch, fewer curves.
  samples[5].block(0, 0, 30, 40).setConstant(detail::not_a_number);
  samples[6].leftCols(30).setZero();
  samples[7] = check::curves(4, 101, 7);

  for (const auto& [shape, tight] : {std::pair(Shape::step, false), std::pair(Shape::linear, false),
                                     std::pair(Shape::linear, true)}) {
    Options options;
    options.tight = tight;
    if (shape == Shape::step) options.shape = shape;
    if (shape == Shape::step) options.skew = true;
    const Plan plan(even_grid(101), options);
    Workspace workspace;
    const long at_start = allocations;
    CHECK(mean_band(samples[0], plan, workspace).threshold.shape == shape);
    CHECK(allocations > at_start);  // the counter works

    const long after_first = allocations;
    for (const RowMatrix& x : samples) CHECK(mean_band(x, plan, workspace).upper.allFinite());
    CHECK(allocations == after_first);

    const RowMatrix& y = samples[19];
    const auto compare = [&](const RowMatrix& x) {
      if (x.rows() == y.rows()) CHECK(paired_band(x, y, plan, workspace).upper.allFinite());
      CHECK(difference_band(x, y, plan, workspace).upper.allFinite());
    };
    compare(samples[0]);
    const long after_comparing = allocations;
    for (std::size_t i = 1; i < 19; ++i) compare(samples[i]);
    CHECK(allocations == after_comparing);
  }
}
