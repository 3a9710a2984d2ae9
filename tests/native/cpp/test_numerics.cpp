// Quadrature, root finding, special functions, crossing rates and the solvers' parts.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

#include "check.hpp"
#include "fairband/curves.hpp"
#include "fairband/detail/inference/runs.hpp"
#include "fairband/detail/thresholds/maxima.hpp"
#include "fairband/detail/thresholds/narrowest.hpp"
#include "fairband/elliptical.hpp"
#include "fairband/gamma.hpp"
#include "fairband/roots.hpp"

namespace {

using namespace fairband;
using detail::infinity;
using detail::not_a_number;
using detail::pi;

template <class Rule>
void rule_has_its_degrees(int gauss_degree, int kronrod_degree) {
  for (int degree = 0; degree <= kronrod_degree + 1; degree += 1) {
    const auto sum = detail::apply_rule<Rule>([&](double x) { return std::pow(x, degree); }, -1, 1);
    const double exact = degree % 2 == 0 ? 2.0 / (degree + 1) : 0;
    CHECK((std::abs(sum.value - exact) < 2e-15) == (degree <= kronrod_degree));
    CHECK((sum.error < 2e-15) == (degree <= gauss_degree || degree % 2 == 1));
  }
}

template <class Rule, class Function>
void estimate_bounds_the_error(Function f, double from, double to, double exact) {
  for (const double tolerance : {1e-4, 1e-6, 1e-8}) {
    const Integral integral = integrate<Rule>(f, {from, to}, {tolerance, 0});
    CHECK(integral.status == Status::converged);
    CHECK(integral.error <= tolerance * std::abs(integral.value));
    CHECK(std::abs(integral.value - exact) <= integral.error + 1e-15 * std::abs(exact));
  }
}

template <class Rule>
void quadrature() {
  estimate_bounds_the_error<Rule>([](double x) { return std::exp(x); }, 0, 3, std::expm1(3));
  estimate_bounds_the_error<Rule>([](double x) { return std::sqrt(x); }, 0, 1, 2.0 / 3);
  estimate_bounds_the_error<Rule>([](double x) { return std::log(x); }, 0, 1, -1);
  estimate_bounds_the_error<Rule>([](double x) { return 1 / (1e-4 + x * x); }, -1, 1,
                                  200 * std::atan(100));
  estimate_bounds_the_error<Rule>([](double x) { return std::sin(x); }, pi, 0, -2);
  CHECK(integrate<Rule>([](double x) { return 1 / x; }, {0, 1}).status == Status::limit_reached);
  CHECK(integrate<Rule>([](double x) { return std::sqrt(x); }, {-1, 1}).status ==
        Status::not_finite);
  const Integral kinked = integrate<Rule>([](double x) { return std::abs(x); }, {-1, 0, 2});
  CHECK_CLOSE(kinked.value, 2.5, 1e-15);
}

template <class Function>
void brent_finds(Function f, double from, double to, double root, int most_calls) {
  int calls = 0;
  const Root found = brent([&](double x) { return ++calls, f(x); }, {from, f(from)}, {to, f(to)});
  CHECK(found.status == Status::converged);
  CHECK_CLOSE(found.x, root, 3e-14);
  CHECK(calls <= most_calls);
}

void root_finding() {
  brent_finds([](double x) { return x * x - 2; }, 0, 2, std::sqrt(2), 10);
  brent_finds([](double x) { return std::cos(x) - x; }, 1, 0, 0.7390851332151607, 8);
  brent_finds([](double x) { return std::pow(x - 1, 9); }, 0, 3, 1, 200);
  brent_finds([](double x) { return x < 0.3 ? -infinity : infinity; }, 0, 1, 0.3, 55);
  brent_finds([](double x) { return x - 1; }, 1, 2, 1, 0);

  const auto falling = [](double x) { return 1e6 - x * x * x; };
  CHECK(brent(falling, {0, 1e6}, {1, falling(1)}).status == Status::no_bracket);
  CHECK(brent([](double) { return not_a_number; }, {0, -1}, {1, 1}).status == Status::not_finite);
  CHECK(brent(falling, {0, 1e6}, {1e3, falling(1e3)}, {1e-14, 0, 0, 2}).status ==
        Status::limit_reached);
  for (const double start : {0.0, 99.0, 1e9}) {
    const Root root = solve_decreasing(falling, {start, falling(start)}, 1e-6, 0, 1e12);
    CHECK(root.status == Status::converged);
    CHECK_CLOSE(root.x, 100, 3e-14);
  }
  const Root beyond = solve_decreasing(falling, {0, 1e6}, 1, 0, 50);
  CHECK(beyond.status == Status::no_bracket && beyond.x == 50);
  CHECK(solve_decreasing([](double) { return not_a_number; }, {0, 1}, 1, 0, 9).status ==
        Status::not_finite);
}

struct Tail {
  double parameter, x, probability;
};

// The tables were computed with mpmath at 60 digits. The peak error budget is 1e-12.
void student_t() {
  const Tail table[] = {
      {1.01, 0.3, 0.40703606211132092},      {1.01, 1.2, 0.22038617887484168},
      {1.01, 1e+90, 4.0151670350742827e-92}, {2.5, 1.5, 0.12391822654314813},
      {2.5, 1.7, 0.10280610857994193},       {2.5, 1e+06, 7.1933971908142385e-16},
      {5, 2.2, 0.039546948951591174},        {5, 2.3, 0.034886234666018665},
      {17, 0.01, 0.496068852073126},         {17, 4, 0.00046360298641051568},
      {31.9, 2.44, 0.010213259895787312},    {32.1, 2.46, 0.0097304776303072385},
      {99, 60, 5.9093030361101453e-80},      {1000, 30, 7.6873437220217411e-142},
      {1e+07, 1, 0.15865526602999297},       {1e+07, 2.5, 0.0062096732682892351},
      {1e+07, 35, 1.1679819650419667e-268},  {1e+15, 5, 2.8665157187924223e-7},
  };
  for (const Tail& row : table) {
    const StudentT t(row.parameter);
    CHECK_CLOSE(t.tail(row.x), row.probability, 1e-12);
    CHECK_CLOSE(t.tail(-row.x), 1 - row.probability, 1e-12);
    CHECK_CLOSE(t.quantile(row.probability), row.x, 1e-11);
  }
  CHECK_CLOSE(StudentT(1).density(2), 1 / (5 * pi), 1e-14);
  CHECK_CLOSE(StudentT(infinity).quantile(0.025), 1.959963984540054, 1e-13);
  CHECK_CLOSE(StudentT(infinity).quantile(0.975), -1.959963984540054, 1e-13);
  CHECK(StudentT(1.5).quantile(1e-290) == infinity);
  for (const double df : {2.0, 7.3, 150.0, 1e7, infinity}) {
    const StudentT t(df);
    for (double p = 0.4; p > 1e-290; p *= p / 0.5) CHECK_CLOSE(t.tail(t.quantile(p)), p, 1e-10);
    const auto beyond = [&](double v) { return t.tail(1.5 / v) * 1.5 / (v * v); };
    CHECK_CLOSE(t.mean_excess(1.5), integrate(beyond, {0, 1}).value, 1e-10);
  }
}

void gamma_law() {
  const Tail table[] = {
      {0.5, 0.01, 0.88753708398171511},    {0.5, 1.92, 0.050043521248705103},
      {0.5, 500, 1.7958327848007262e-219}, {3.7, 4.6, 0.27237060991533681},
      {3.7, 4.8, 0.24390314808773206},     {40, 25, 0.99655643127057293},
      {40, 200, 4.6264659615098172e-44},   {2000, 2100, 0.013647467683370377},
  };
  for (const Tail& row : table) {
    CHECK_CLOSE(gamma_tail(row.parameter, row.x), row.probability, 1e-11);
    CHECK_CLOSE(gamma_quantile(row.parameter, row.probability), row.x, 1e-10);
  }
}

template <class Law>
void laws_agree(const Law& law, const StandardLaw& closed) {
  for (const double u : {-1.0, 0.0, 0.01, 2.0, 3.5, 9.0}) {
    CHECK_CLOSE(law.tail(u), closed.tail(u), 1e-8);
    for (const double slope : {-30.0, -1.0, 0.0, 0.3, 2.0, 8.0}) {
      for (const double roughness : {0.0, 1.0, 12.0}) {
        CHECK_CLOSE(law.rate(u, slope, roughness), closed.rate(u, slope, roughness), 1e-8);
      }
    }
  }
}

void crossing_rates() {
  const auto exp = [](double x) { return std::exp(x); };
  laws_agree(Elliptical(exp, exp), StandardLaw());
  laws_agree(ScaleMixture(Vector::Ones(2), Eigen::Vector2d(1, 3)), StandardLaw());
  for (const double df : {1.5, 4.0, 60.0}) {
    laws_agree(Elliptical([df](double x) { return std::pow(1 - 2 * x / df, -df / 2); },
                          [df](double x) { return std::pow(1 - 2 * x / df, -df / 2 - 1); }),
               StandardLaw(Dist::elliptical_t, df));
    // Worsley's rate for a level threshold, and the "student" law as a rougher "elliptical-t".
    const StandardLaw student(Dist::student, df);
    CHECK_CLOSE(student.rate(3, 0, 5), 5 / (2 * pi) * std::pow(1 + 9 / df, -(df - 1) / 2), 1e-13);
    CHECK_CLOSE(student.rate(3, 2, 5),
                StandardLaw(Dist::elliptical_t, df).rate(3, 2, 5 * std::sqrt(1 + 9 / df)), 1e-11);
  }
  CHECK_THROWS(StandardLaw(Dist::student, 1), invalid_option, "df must be greater than 1");
  CHECK_THROWS(Elliptical(exp, [](double x) { return 2 * std::exp(x); }), invalid_option,
               "mgf_derivative");
}

// Of 19 draws, one may exceed the threshold on each of two intervals. Only if that is the same draw
// on both is some of alpha left unspent.
void a_draw_that_exceeds_twice_is_the_price() {
  Options options;
  options.intervals = 2;
  const Partition partition = make_partition(even_grid(3), options);
  for (const bool same_draw : {true, false}) {
    Matrix maxima(19, 2);
    for (Index i = 0; i < 19; ++i) {
      maxima(i, 0) = detail::real(i);
      maxima(i, 1) = detail::real(same_draw ? i : 18 - i);
    }
    Threshold threshold;
    const double price =
        detail::solve_maxima(maxima, {19, false, 2}, partition, 0.2, threshold).price;
    CHECK(threshold.start[0] == 17 && threshold.stop[1] == 17);
    CHECK(price == (same_draw ? 1.0 / 19 : 0));
  }
}

void each_point_takes_the_largest_count_of_its_runs() {
  constexpr Index points = 6;
  for (Index row = 0; row <= points; ++row) {
    for (Index col = 0; col <= points; ++col) {
      const bool wraps = row < col;
      if (row == col) continue;
      Matrix counts = Matrix::Zero(points + 1, points + 1);
      counts(row, col) = 1;
      const Vector largest = detail::largest_counts(counts);
      for (Index k = 0; k < points; ++k) {
        const bool between_ends = std::min(row, col) <= k && k < std::max(row, col);
        const bool in_run = wraps ? !between_ends : between_ends;
        CHECK(largest[k] == (in_run ? 1 : 0));
      }
    }
  }
}

// The search for a tiny p-value asks for this. What is spent then falls over 1000 times as fast as
// the height rises, in logs.
void the_narrowest_threshold_holds_a_tiny_level() {
  const StandardLaw normal;
  detail::Mesh mesh;
  mesh.assign(even_grid(5), Vector::Constant(5, 4), even_grid(2));
  Vector costs(2);
  costs << 0.2, 0.8;
  Threshold threshold;
  detail::solve_narrowest(normal, mesh, costs, 1e-280, threshold);
  const detail::Line line{threshold.start[0], threshold.stop[0]};
  CHECK(line.from > line.to);
  CHECK_CLOSE(normal.tail(line.from) + detail::crossings(normal, mesh, 0, line), 1e-280, 1e-6);
}

struct FlagsFromOne : Spelling {
  std::string option(const std::string& name) const override { return "--" + name; }
  std::string index(std::ptrdiff_t position) const override { return std::to_string(position + 1); }
};

template <class Action>
bool fails_with_words(const char* words, Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.note().text(FlagsFromOne()).find(words) != std::string::npos;
  }
  return false;
}

void checks_leave_the_spelling_to_the_front_end() {
  Vector values = even_grid(4);
  values[2] = infinity;
  Options options;
  options.knots = values;
  CHECK(fails_with_words("--intervals (the knots) must be finite (within 1e100), but position 3",
                         [&] { make_partition(even_grid(4), options); }));
  CHECK(fails_with_words("--margin must be finite, but position 3",
                         [&] { detail::check_finite(values, detail::mark::option("margin")); }));
  CHECK(fails_with_words("x holds inf in curve 3 at point 1",
                         [&] { detail::check_values(values, "x"); }));
}

}  // namespace

void test_numerics() {
  rule_has_its_degrees<Kronrod5>(3, 7);
  rule_has_its_degrees<Kronrod15>(13, 23);
  quadrature<Kronrod5>();
  quadrature<Kronrod15>();
  root_finding();
  student_t();
  gamma_law();
  crossing_rates();
  a_draw_that_exceeds_twice_is_the_price();
  each_point_takes_the_largest_count_of_its_runs();
  the_narrowest_threshold_holds_a_tiny_level();
  checks_leave_the_spelling_to_the_front_end();
}
