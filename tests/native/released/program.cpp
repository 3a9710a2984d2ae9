// The C++ API of release 0.1.0, used as a program would use it. It is compiled but never run.
//
// The test may not instantiate a function template unless it needs the result type. So a check in a
// template has to stand in its signature, or the template has to return auto.
#include <fairband/fairband.hpp>
#include <type_traits>

using namespace fairband;

// Each argument has this very type.
template <class Type, class... Found>
std::enable_if_t<(std::is_same_v<Type, Found> && ...)> are(const Found&...);

// The enumerators keep their values, counted from 0.
template <auto... values>
auto in_order() {
  static_assert([] {
    int next = 0;
    return ((static_cast<int>(values) == next++) && ...);
  }());
}

void enumerators() {
  in_order<Shape::linear, Shape::step>();
  in_order<Alternative::two_sided, Alternative::greater, Alternative::less>();
  in_order<Dist::student, Dist::elliptical_t, Dist::normal>();
  in_order<Roughness::central, Roughness::adjacent>();
  in_order<Fragments::local, Fragments::paper>();
  in_order<Method::fair, Method::narrowest, Method::multiplier, Method::parametric,
           Method::ellipsoid, Method::gkf, Method::pointwise>();
  in_order<Design::mean, Design::paired, Design::difference, Design::regression, Design::prediction,
           Design::estimate>();
  in_order<usable, no_spread, PointStatus::too_few_curves>();
  in_order<Variances::welch, Variances::pooled>();
  in_order<Verdict::inconclusive, Verdict::equivalent, Verdict::different>();
  in_order<Status::converged, Status::limit_reached, Status::not_finite, Status::no_bracket>();
  in_order<ErrorCode::invalid_option, ErrorCode::invalid_grid, ErrorCode::invalid_data,
           ErrorCode::shape_mismatch, ErrorCode::too_little_data, ErrorCode::not_estimable,
           ErrorCode::unsupported, ErrorCode::no_solution, ErrorCode::no_convergence>();

  static_assert(resamples(Method::multiplier) && has_local_guarantee(Method::fair));
  static_assert(name_of(Shape::step) == "step" && name_of(Alternative::two_sided) == "two-sided" &&
                name_of(Dist::elliptical_t) == "elliptical-t" && name_of(Method::gkf) == "gkf" &&
                name_of(Roughness::central) == "central" && name_of(Fragments::paper) == "paper" &&
                name_of(Design::paired) == "paired" && name_of(Verdict::different) == "different");
  are<Method>(from_name<Method>("fair", "method"));
}

void basics(const float* singles, const double* doubles, const Matrix& matrix) {
  static_assert(sizeof FAIRBAND_VERSION > 1 && max_intervals >= 1000 && max_resamples >= 10000000);
  are<Eigen::Index>(Index{});
  are<Eigen::VectorXd>(Vector(), even_grid(9), even_grid(9, 0.0, 100.0));
  are<Eigen::MatrixXd>(matrix);
  are<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>(RowMatrix());
  are<Eigen::Matrix<std::uint8_t, Eigen::Dynamic, 1>>(Statuses());
  are<std::function<void()>>(Heartbeat());

  const Error error(ErrorCode::unsupported, std::string("why"));
  static_assert(std::is_convertible_v<Error*, std::runtime_error*>);
  are<ErrorCode>(error.code());

  const Curves x = matrix;
  are<Curves>(Curves(singles, 3, 9, 9, 1), Curves(doubles, 3, 9, 1, 3));
  are<Index>(x.rows(), x.cols());
  are<double>(x(0, 0), x.coarseness(), x.visit([](const auto& view) { return view(0, 0); }));
}

void plans(Options options, const Vector& v, Vector& heights) {
  are<double>(options.confidence_level);
  are<std::optional<Index>>(options.intervals, options.min_count, options.n_resamples);
  are<Vector>(options.knots, options.shares, options.known_roughness);
  are<std::optional<Shape>>(options.shape);
  are<Alternative>(options.alternative);
  are<std::optional<Dist>>(options.dist);
  are<AnyLaw>(options.law);
  are<std::optional<Roughness>>(options.roughness);
  are<Fragments>(options.fragments);
  are<Method>(options.method);
  are<std::optional<std::uint64_t>>(options.seed);
  // Braces and designated initialisers rest on the order of the fields.
  options = {0.9,
             2,
             v,
             v,
             Shape::step,
             Alternative::less,
             Dist::normal,
             AnyLaw(),
             Roughness::central,
             v,
             Fragments::paper,
             5,
             Method::fair,
             100,
             1};

  const Plan plan(v, options);
  const Partition partition{v, v};
  are<Plan>(Plan(v));
  are<Options>(plan.options());
  are<Partition>(plan.partition(), make_partition(v, options));
  are<Vector>(plan.grid(), partition.knots, partition.shares);
  are<Index>(plan.points(), partition.size());
  are<bool>(partition.equal_shares());

  Threshold threshold{Shape::step, v, v};
  threshold.reset(threshold.shape, 4);
  threshold.evaluate(v, v, heights);
  are<Vector>(threshold.start, threshold.stop);
  are<double>(partition.share_of(0.0, 0.5), threshold.at(v, 0, 0.5));
}

void designs(const Curves& x, const Moments& moments, const Plan& plan, const VectorRef& v,
             const Matrix& design) {
  Workspace work;
  const Heartbeat beat = work.heartbeat = [] {};
  const Variances pooled = Variances::pooled;
  are<Band>(mean_band(x), mean_band(design), mean_band(x, plan), paired_band(x, x, plan),
            difference_band(x, x, plan), difference_band(x, x, plan, pooled));
  are<const Band*>(&mean_band(x, plan, work), &paired_band(x, x, plan, work),
                   &difference_band(x, x, plan, work), &difference_band(x, x, plan, work, pooled),
                   &mean_band(moments, plan, work), &mean_band(moments, plan, work, Design::paired),
                   &difference_band(moments, moments, plan, work),
                   &difference_band(moments, moments, plan, work, pooled));
  are<Band>(regression_band(x, design, v, plan), regression_band(x, design, v, plan, beat),
            prediction_band(x, plan), prediction_band(x, design, v, plan),
            prediction_band(x, design, v, plan, beat));
  are<Band>(band_from_covariance(v, x, plan), band_from_covariance(v, x, plan, 9.5, beat),
            band_from_standard_error(v, v, plan), band_from_standard_error(v, v, plan, 9.5),
            band_from_replicates(v, x, plan), band_from_replicates(v, x, plan, 9.5, beat));
  are<Vector>(critical_values(plan), critical_values(plan, 9.5), estimate_roughness(x, v),
              estimate_roughness(x, v, Roughness::adjacent));

  const auto sample = [&](Index) { return x; };
  const auto take = [](Index, const Band&) {};
  mean_bands(3, sample, plan, take);
  mean_bands(3, sample, plan, take, 2, beat);
}

void samples(const Curves& x, const VectorRef& v,
             const Eigen::Matrix<Index, Eigen::Dynamic, 1>& ids) {
  Moments moments, other(9);
  moments.clear(9);
  moments.assign(x);
  moments.assign(x, "x");
  moments.assign_differences(x, x);
  moments.merge(other);
  moments.restore(other.state(), 3, 0);
  are<Index>(moments.points(), moments.curves(), moments.empty());
  are<bool>(moments.complete());
  are<double>(moments.count(0), moments.pairs(0, 1), moments.mean(0), moments.scatter(0),
              moments.cross(0, 1));

  Accumulator accumulator(9);
  accumulator.update(x);
  accumulator.update_differences(x, x);
  accumulator.merge(accumulator);
  accumulator.merge(moments);
  are<Moments>(accumulator.moments());

  const FragmentCovariance fragments = fragment_covariance(x);
  are<FragmentCovariance>(fragment_covariance(x, 2), fragment_covariance(x, std::nullopt));
  are<Vector>(fragments.mean, time_normalize(v, 101));
  are<RowMatrix>(fragments.covariance, fragments.counts, from_long(ids, v, v, v),
                 average_by(x, Labels(ids)));

  const IntervalWiseOptions options{1000, 1, true, Heartbeat()};
  const IntervalWiseResult result = interval_wise_test(x, v);
  are<IntervalWiseResult>(interval_wise_test(x, v, options), interval_wise_test(x, x, v),
                          interval_wise_test(x, x, v, options));
  are<Index>(options.n_resamples, result.draws);
  are<std::uint64_t>(options.seed);
  are<bool>(options.wrap);
  are<Heartbeat>(options.heartbeat);
  are<Vector>(result.pvalues, result.unadjusted);
}

void results(const Band& band, const VectorRef& v, const Heartbeat& beat) {
  are<Band>(Band(), Band(band));
  are<Vector>(band.grid, band.estimate, band.standard_error, band.lower, band.upper, band.critical,
              band.roughness, band.local_df, band.deviation);
  are<double>(band.df, band.confidence_level, band.price_of_fairness, band.gamma_shape,
              band.alpha(), band.local_level(0.0, 0.5));
  are<Index>(band.curves, band.dropped, band.size());
  are<bool>(band.exhaustive, band.is_usable(0), band.contains(v));
  are<int>(band.side(0, 0.5));
  are<Statuses>(band.status);
  are<Partition>(band.partition);
  are<Threshold>(band.threshold);
  are<Alternative>(band.alternative);
  are<Method>(band.method);
  are<Dist>(band.dist);
  are<AnyLaw>(band.law);
  are<Design>(band.design);
  are<Matrix>(band.maxima);
  band.check_curve(v, "curve");
  band.validate();

  const TestResult result = test(band, v);
  are<TestResult>(test(band, v, beat));
  are<Vector>(result.pvalues, result.statistics, statistics(band, v), pvalues(band, v),
              pvalues(band, v, beat));
  are<std::vector<Region>>(result.regions);
  are<std::vector<IntervalTest>>(result.intervals);
  are<std::vector<Stretch>>(stretches(band, v));
  are<std::vector<Verdict>>(equivalence(band, v));

  const Region& region = result.regions[0];
  const Stretch& stretch = region;
  const IntervalTest& interval = result.intervals[0];
  are<double>(result.pvalue, stretch.start, stretch.stop, region.level, region.pvalue, region.peak,
              region.peak_estimate, region.mean_estimate, region.cohens_d, interval.start,
              interval.stop, interval.share, interval.level, interval.pvalue);
  are<int>(stretch.sign);
  are<Index>(stretch.first, stretch.last);
  are<bool>(result.reject, interval.reject);
}

// All that a law of the user's own has to supply.
struct OwnLaw {
  double tail(double height) const;
  double rate(double height, double slope, double roughness) const;
};

template <class Law>
auto use_law(const Law& law, const VectorRef& v) {
  const AnyLaw any = law;
  are<bool>(static_cast<bool>(any));
  are<double>(law.tail(2.0), law.rate(2.0, 0.5, 1.0), expected_euler(law, v, v, v),
              expected_euler(law, v, v, v, 0.5));
}

void laws(const Vector& v, double (*f)(double)) {
  use_law(OwnLaw(), v);
  use_law(AnyLaw(), v);
  use_law(StandardLaw(Dist::student, 9.5), v);
  use_law(Elliptical(f, f), v);
  use_law(ScaleMixture(v, v), v);
  are<StandardLaw>(StandardLaw(), StandardLaw(Dist::normal));

  const StudentT t(9.5);
  are<bool>(t.is_normal());
  are<double>(t.df(), t.kernel(0.5, 1.0), t.peak(), t.density(0.5), t.tail(0.5), t.mean_excess(0.5),
              t.quantile(0.5), gamma_tail(1.5, 0.5), gamma_quantile(1.5, 0.5));
}

void numerics(double (*f)(double), const double* breaks) {
  const QuadratureOptions accuracy{1e-8, 0.0};
  const Integral integral = integrate(f, {0.0, 1.0});
  are<Integral>(integrate<Kronrod5>(f, {0.0, 1.0}, accuracy), integrate(f, breaks, 2),
                integrate<Kronrod15>(f, breaks, 2, accuracy));
  are<double>(accuracy.relative, accuracy.absolute, integral.value, integral.error);
  are<std::array<double, 3>>(Kronrod5::nodes, Kronrod5::kronrod, Kronrod5::gauss);
  are<std::array<double, 8>>(Kronrod15::nodes, Kronrod15::kronrod, Kronrod15::gauss);

  const RootOptions options{1e-8, 1e-8, 0.0, 100};
  const Probe probe{0.5, 1.5};
  const Root root = brent(f, probe, probe);
  are<Root>(brent(f, probe, probe, options), solve_decreasing(f, probe, 0.5, 0.0, 9.5),
            solve_decreasing(f, probe, 0.5, 0.0, 9.5, options));
  are<double>(options.relative, options.absolute, options.residual, probe.x, probe.f, root.x);
  are<int>(options.max_iterations);
  are<Status>(integral.status, root.status);
}
