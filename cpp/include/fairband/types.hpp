// The array types and constants that every header shares.
#pragma once

// <windows.h> defines these unless NOMINMAX is set, and no C++ library can work beside them.
#undef min
#undef max

#include <Eigen/Core>
#include <cmath>
#include <functional>
#include <limits>

namespace fairband {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using VectorRef = Eigen::Ref<const Vector>;

/// Called now and then during long work, on the calling thread. It may throw to stop the work.
using Heartbeat = std::function<void()>;

/// Called as a Heartbeat is, with the fraction of the work that is done.
using Progress = std::function<void(double)>;

namespace detail {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double sqrt2 = 1.41421356237309504880;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A view of doubles that lie next to each other in memory. Columns, vectors and parts of them all
/// take this one type, so that Eigen compiles each expression once.
using Span = Eigen::Map<Eigen::ArrayXd>;
using ConstSpan = Eigen::Map<const Eigen::ArrayXd>;

inline Span column(Matrix& values, Index k) {
  return {values.data() + k * values.rows(), values.rows()};
}
inline ConstSpan column(const Matrix& values, Index k) {
  return {values.data() + k * values.rows(), values.rows()};
}

/// Whether `test` holds for every entry of a matrix or vector whose entries lie next to each other
/// in memory. It compiles in a fraction of the time of Eigen's comparisons.
template <class Entries, class Test>
bool every(const Entries& entries, Test test) {
  for (Index i = 0; i < entries.size(); ++i) {
    if (!test(entries.data()[i])) return false;
  }
  return true;
}

/// Whether `test` holds for at least one entry.
template <class Entries, class Test>
bool some(const Entries& entries, Test test) {
  for (Index i = 0; i < entries.size(); ++i) {
    if (test(entries.data()[i])) return true;
  }
  return false;
}

inline constexpr auto is_finite = [](double x) { return std::isfinite(x); };
inline constexpr auto is_number = [](double x) { return !std::isnan(x); };

constexpr auto equal_to(double value) {
  return [value](double x) { return x == value; };
}

constexpr double square(double x) { return x * x; }

/// A count as a double, for use in a formula.
constexpr double real(Index count) { return static_cast<double>(count); }

}  // namespace detail
}  // namespace fairband
