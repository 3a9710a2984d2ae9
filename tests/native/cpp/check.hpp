// The few assertions that the C++ tests need, and curves to feed them.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <string>

#include "fairband/detail/numerics/random.hpp"
#include "fairband/error.hpp"

#define CHECK(condition) check::record((condition), #condition, __LINE__)
#define CHECK_CLOSE(got, want, tolerance) check::close((got), (want), (tolerance), #got, __LINE__)
#define CHECK_THROWS(expression, code, text) \
  check::throws([&] { (void)(expression); }, fairband::ErrorCode::code, text, __LINE__)

namespace check {

inline int passed = 0;
inline int failed = 0;

inline bool record(bool holds, const char* what, int line) {
  if (!holds) std::printf("line %d: %s\n", line, what);
  ++(holds ? passed : failed);
  return holds;
}

/// The tolerance is relative.
inline void close(double got, double want, double tolerance, const char* what, int line) {
  if (!record(std::abs(got - want) <= tolerance * std::abs(want), what, line)) {
    std::printf("  got %.17g, want %.17g\n", got, want);
  }
}

template <class Action>
void throws(Action action, fairband::ErrorCode code, const char* text, int line) {
  try {
    action();
    record(false, "nothing was thrown", line);
  } catch (const fairband::Error& error) {
    record(error.code() == code && std::string(error.what()).find(text) != std::string::npos,
           error.what(), line);
  }
}

inline int report() {
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed == 0 && passed > 0 ? 0 : 1;
}

/// Random sums of sines that speed up along the grid, so that the critical values slope.
inline fairband::RowMatrix curves(fairband::Index count, fairband::Index points,
                                  std::uint64_t seed) {
  fairband::detail::Random random(seed);
  fairband::RowMatrix x = fairband::RowMatrix::Zero(count, points);
  for (fairband::Index i = 0; i < count; ++i) {
    for (int wave = 1; wave <= 6; ++wave) {
      double weights[2];
      random.normals(weights, 2);
      for (fairband::Index k = 0; k < points; ++k) {
        const double t = static_cast<double>(k) / static_cast<double>(points - 1);
        const double angle = wave * (t + 2 * t * t);
        x(i, k) += weights[0] * std::cos(angle) + weights[1] * std::sin(angle);
      }
    }
  }
  return x;
}

}  // namespace check
