// The array types and constants that every header shares.
#pragma once

// <windows.h> defines these unless NOMINMAX is set, and no C++ library can work beside them.
#undef min
#undef max

#include <Eigen/Core>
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

namespace detail {

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double sqrt2 = 1.41421356237309504880;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Values at successive grid points. One type for all, so that Eigen compiles its expressions once.
using Span = Eigen::Map<Eigen::ArrayXd>;
using ConstSpan = Eigen::Map<const Eigen::ArrayXd>;

inline Span span(Vector& values) { return {values.data(), values.size()}; }
inline ConstSpan view(const Vector& values) { return {values.data(), values.size()}; }

constexpr double square(double x) { return x * x; }
constexpr double real(Index count) { return static_cast<double>(count); }

}  // namespace detail
}  // namespace fairband
