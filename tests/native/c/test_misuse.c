/* Null pointers, wrong sizes and bad options give a status and a message; and the ABI holds. */
#include "check.h"

enum { N = 8, M = 11, CELLS = N * M };

static double x[CELLS];
static double out[M];
static fairband_matrix curves;
static fairband_band band = {.size = sizeof(fairband_band), .length = M, .upper = out};
static fairband_workspace* workspace;
static fairband_error error;

#define REFUSES(call, status, text) refuses((call), FAIRBAND_##status, (text), __LINE__)

static void refuses(fairband_status got, fairband_status want, const char* text, int line) {
  record(got == want && strstr(error.message, text) != NULL, error.message, line);
  strcpy(error.message, "no message was written");
}

/* Checks that a workspace comes back exactly if the status says so. */
static fairband_status create(const double* grid, size_t points, const fairband_options* options) {
  fairband_workspace* made = workspace;
  const fairband_status status = fairband_workspace_create(grid, points, options, &made, &error);
  if (CHECK(made != workspace && (made != NULL) == (status == FAIRBAND_OK))) {
    fairband_workspace_destroy(made);
  }
  return status;
}

static fairband_status mean_of(fairband_matrix matrix) {
  return fairband_mean_band(workspace, &matrix, &band, &error);
}

static void null_pointers(void) {
  fairband_workspace* const w = workspace;
  fairband_error* const e = &error;
  fairband_accumulator* sample = NULL;
  CHECK(fairband_accumulator_create(M, &sample, e) == FAIRBAND_OK);
  CHECK(fairband_options_init(NULL, sizeof(fairband_options)) == FAIRBAND_NULL_POINTER);
  CHECK(fairband_mean_band(NULL, NULL, NULL, NULL) == FAIRBAND_NULL_POINTER);
  fairband_workspace_destroy(NULL);
  fairband_accumulator_destroy(NULL);
#define MISSES(call, name) REFUSES(fairband_##call, NULL_POINTER, name " must not be NULL")
  MISSES(workspace_create(NULL, M, NULL, NULL, e), "workspace");
  MISSES(mean_band(NULL, &curves, &band, e), "workspace");
  MISSES(mean_band(w, NULL, &band, e), "x");
  MISSES(mean_band(w, &curves, NULL, e), "band");
  MISSES(paired_band(w, &curves, NULL, &band, e), "y");
  MISSES(difference_band(w, NULL, &curves, 0, &band, e), "x");
  MISSES(band_from_covariance(w, NULL, M, &curves, 9, &band, e), "estimate");
  MISSES(band_from_covariance(w, x, M, NULL, 9, &band, e), "covariance");
  MISSES(band_from_standard_error(w, x, NULL, M, 9, &band, e), "standard_error");
  MISSES(band_from_replicates(w, x, M, NULL, 9, &band, e), "replicates");
  MISSES(critical_values(NULL, 9, out, M, e), "workspace");
  MISSES(critical_values(w, 9, NULL, M, e), "critical");
  MISSES(pvalues(NULL, NULL, 0, out, M, NULL, e), "workspace");
  MISSES(pvalues(w, NULL, M, out, M, NULL, e), "null_curve");
  MISSES(pvalues(w, NULL, 0, NULL, M, NULL, e), "pvalues");
  MISSES(accumulator_create(M, NULL, e), "accumulator");
  MISSES(accumulator_update(NULL, &curves, e), "accumulator");
  MISSES(accumulator_update(sample, NULL, e), "x");
  MISSES(accumulator_merge(sample, NULL, e), "other");
  MISSES(accumulated_mean_band(w, NULL, &band, e), "x");
  MISSES(accumulated_difference_band(w, sample, NULL, 0, &band, e), "y");
  REFUSES(mean_of(fairband_row_major(NULL, N, M)), NULL_POINTER, "x.data");
  fairband_accumulator_destroy(sample);
}

static void wrong_layouts(void) {
#define LAYOUT(text, ...) REFUSES(mean_of((fairband_matrix){__VA_ARGS__}), INVALID_LAYOUT, text)
  LAYOUT("past its length", x, CELLS - 1, N, M, M, 1, FAIRBAND_FLOAT64);
  LAYOUT("past its length", x, CELLS - 1, N, M, -M, -1, FAIRBAND_FLOAT64);
  LAYOUT("past its length", x, 0, 1, 1, 1, 1, FAIRBAND_FLOAT64);
  LAYOUT("not bytes", x, CELLS, N, M, M * sizeof(double), sizeof(double), FAIRBAND_FLOAT64);
  LAYOUT("past its length", x, CELLS, N, M, PTRDIFF_MAX, 1, FAIRBAND_FLOAT64);
  LAYOUT("past its length", x, CELLS, N, M, M, PTRDIFF_MIN, FAIRBAND_FLOAT64);
  LAYOUT("stride of 0", x, CELLS, N, M, 0, 1, FAIRBAND_FLOAT64);
  LAYOUT("negative", x, CELLS, SIZE_MAX, M, M, 1, FAIRBAND_FLOAT64);
  LAYOUT("negative", x, SIZE_MAX, N, M, M, 1, FAIRBAND_FLOAT64);
  LAYOUT("x.type", x, CELLS, N, M, M, 1, 7);
  LAYOUT("aligned", (const char*)x + 1, CELLS - M, N - 1, M, M, 1, FAIRBAND_FLOAT64);
}

static void wrong_lengths(void) {
  REFUSES(mean_of(fairband_row_major(x, M, N)), SHAPE_MISMATCH, "transpose");
  REFUSES(mean_of(fairband_row_major(x, 2, M)), TOO_LITTLE_DATA, "at least 3");
  REFUSES(mean_of(fairband_row_major(NULL, 0, M)), TOO_LITTLE_DATA, "at least 3");
  REFUSES(create(NULL, 1, NULL), INVALID_GRID, "points");
  REFUSES(create(x, SIZE_MAX, NULL), INVALID_GRID, "points");
  REFUSES(fairband_band_from_replicates(workspace, x, M + 1, &curves, 9, &band, &error),
          SHAPE_MISMATCH, "estimate");
  REFUSES(fairband_critical_values(workspace, 9, out, M - 1, &error), SHAPE_MISMATCH, "critical");
  REFUSES(fairband_pvalues(workspace, x, 1, out, M, NULL, &error), SHAPE_MISMATCH, "null_curve");
  fairband_band wrong = {.size = sizeof wrong, .length = M - 1};
  REFUSES(fairband_mean_band(workspace, &curves, &wrong, &error), SHAPE_MISMATCH, "band");
  wrong.size = 0;
  REFUSES(fairband_mean_band(workspace, &curves, &wrong, &error), INVALID_LAYOUT, "band.size");

  fairband_accumulator *one = NULL, *other = NULL;
  REFUSES(fairband_accumulator_create(SIZE_MAX, &one, &error), INVALID_GRID, "points");
  CHECK(fairband_accumulator_create(M, &one, NULL) == FAIRBAND_OK);
  CHECK(fairband_accumulator_create(M + 1, &other, NULL) == FAIRBAND_OK);
  REFUSES(fairband_accumulator_merge(one, other, &error), SHAPE_MISMATCH, "merge");
  REFUSES(fairband_accumulated_mean_band(workspace, one, &band, &error), TOO_LITTLE_DATA, "3");
  fairband_accumulator_destroy(one);
  fairband_accumulator_destroy(other);
}

static void bad_options(void) {
  fairband_options options;
#define OPTION(field, value, status, text)               \
  (options = default_options(), options.field = (value), \
   REFUSES(create(NULL, M, &options), status, text))
  OPTION(size, 0, INVALID_LAYOUT, "options.size");
  OPTION(size, offsetof(fairband_options, skew) - 8, INVALID_LAYOUT, "options.size");
  OPTION(size, SIZE_MAX, INVALID_LAYOUT, "options.size");
  OPTION(confidence_level, NAN, INVALID_OPTION, "confidence_level");
  OPTION(confidence_level, 95, INVALID_OPTION, "0.95");
  OPTION(intervals, -1, INVALID_OPTION, "intervals");
  OPTION(intervals, INT64_MAX, INVALID_OPTION, "intervals");
  OPTION(min_count, INT64_MIN, INVALID_OPTION, "min_count");
  OPTION(n_resamples, 100, UNSUPPORTED, "n_resamples");
  OPTION(knots, x, SHAPE_MISMATCH, "knots");
  OPTION(shares_length, 2, NULL_POINTER, "shares");
  OPTION(known_roughness, x, SHAPE_MISMATCH, "known_roughness");
  OPTION(shape, 3, INVALID_OPTION, "shape");
  OPTION(alternative, -1, INVALID_OPTION, "alternative");
  OPTION(dist, 4, INVALID_OPTION, "dist");
  OPTION(roughness, 3, INVALID_OPTION, "roughness");
  OPTION(fragments, INT32_MIN, INVALID_OPTION, "fragments");
  OPTION(method, 11, INVALID_OPTION, "method");
  OPTION(skew, 3, INVALID_OPTION, "skew");
  OPTION(tight, 3, INVALID_OPTION, "options.tight must be FAIRBAND_TIGHT_ON");
  OPTION(workers, 2, UNSUPPORTED, "options.workers");
  OPTION(reserved, 1, UNSUPPORTED, "later release");
  const double with_nan[] = {0, NAN, 1};
  REFUSES(create(with_nan, 3, NULL), INVALID_GRID, "position 1");
  REFUSES(fairband_difference_band(workspace, &curves, &curves, 3, &band, &error), INVALID_OPTION,
          "variances");
  REFUSES(fairband_band_from_replicates(workspace, x, M, &curves, NAN, &band, &error),
          INVALID_OPTION, "df");
  REFUSES(fairband_critical_values(workspace, 9, out, M, &error), INVALID_OPTION,
          "known_roughness");
}

static void bad_models(void) {
  fairband_workspace* const w = workspace;
  fairband_error* const e = &error;
  const fairband_matrix design = fairband_row_major(x, N, 2), shorter = fairband_row_major(x, 5, 2);
  const double twins[2 * N] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, first[] = {1, 0};
  const fairband_matrix singular = fairband_row_major(twins, N, 2);
  MISSES(regression_band(w, NULL, &design, first, 2, &band, e), "y");
  MISSES(regression_band(w, &curves, NULL, first, 2, &band, e), "design");
  MISSES(regression_band(w, &curves, &design, NULL, 2, &band, e), "contrast");
  MISSES(prediction_band(w, NULL, NULL, NULL, 0, &band, e), "x");
  MISSES(prediction_band(w, &curves, NULL, first, 2, &band, e), "design");
  MISSES(prediction_band(w, &curves, &design, NULL, 2, &band, e), "at");
  REFUSES(fairband_regression_band(w, &curves, &design, first, 1, &band, e), SHAPE_MISMATCH,
          "contrast");
  REFUSES(fairband_regression_band(w, &curves, &shorter, first, 2, &band, e), SHAPE_MISMATCH,
          "design");
  REFUSES(fairband_regression_band(w, &curves, &singular, first, 2, &band, e), NOT_ESTIMABLE,
          "contrast");
  REFUSES(fairband_prediction_band(w, &curves, &design, NULL, 0, &band, e), SHAPE_MISMATCH, "at");

  fairband_options options = default_options();
  options.method = FAIRBAND_METHOD_CONFORMAL;
  fairband_workspace* conformal = NULL;
  CHECK(fairband_workspace_create(NULL, M, &options, &conformal, e) == FAIRBAND_OK);
  REFUSES(fairband_mean_band(conformal, &curves, &band, e), UNSUPPORTED,
          "fairband_mean_band cannot honour options.method = FAIRBAND_METHOD_CONFORMAL");
  REFUSES(fairband_prediction_band(conformal, &curves, NULL, NULL, 0, &band, e), TOO_LITTLE_DATA,
          "19");
  fairband_workspace_destroy(conformal);
}

static void regions_stay_within_their_capacity(void) {
  const double null[M] = {9, 9, -9, -9, 9, 9, 9, 9, 9, 9, 9};
  fairband_region found[2] = {{.sign = 7}, {.sign = 7}};
  size_t count = 0;
  CHECK(mean_of(curves) == FAIRBAND_OK);
  MISSES(regions(NULL, null, M, found, 1, &count, &error), "workspace");
  MISSES(regions(workspace, null, M, NULL, 1, &count, &error), "regions");
  MISSES(regions(workspace, null, M, found, 1, NULL, &error), "count");
  REFUSES(fairband_regions(workspace, null, 2, found, 1, &count, &error), SHAPE_MISMATCH,
          "null_curve");
  CHECK(fairband_regions(workspace, null, M, NULL, 0, &count, NULL) == FAIRBAND_OK && count == 3);
  CHECK(fairband_regions(workspace, null, M, found, 1, &count, NULL) == FAIRBAND_OK && count == 3);
  CHECK(found[0].sign == -1 && found[1].sign == 7);
}

static const int64_t halves[N] = {0, 0, 0, 0, 1, 1, 1, 1};

/* Checks that an experiment comes back exactly if the status says so. */
static fairband_status experiment_of(const fairband_matrix* y, size_t count,
                                     const fairband_variables* variables) {
  fairband_experiment* made = (fairband_experiment*)workspace;
  const fairband_status status = fairband_experiment_create(y, count, variables, &made, &error);
  if (CHECK((made != NULL) == (status == FAIRBAND_OK))) fairband_experiment_destroy(made);
  return status;
}

static void bad_experiments(void) {
  const int64_t negative[N] = {-1}, huge[N] = {INT64_MAX}, gap[N] = {2};
  const double with_nan[N] = {NAN};
  const fairband_factor group = {"group", halves, N};
  const fairband_variables none = {.size = sizeof none}, unsized = {0};
  const fairband_matrix unlike[] = {curves, fairband_row_major(x, N - 1, M)};
  MISSES(experiment_create(&curves, 1, &none, NULL, &error), "experiment");
  REFUSES(experiment_of(NULL, 1, &none), NULL_POINTER, "components");
  REFUSES(experiment_of(&curves, 1, NULL), NULL_POINTER, "variables");
  REFUSES(experiment_of(&curves, 1, &unsized), INVALID_LAYOUT, "variables.size");
  REFUSES(experiment_of(&curves, 0, &none), SHAPE_MISMATCH, "at least one component");
  REFUSES(experiment_of(&curves, SIZE_MAX, &none), SHAPE_MISMATCH, "components");
  REFUSES(experiment_of(unlike, 2, &none), SHAPE_MISMATCH, "same curves");
#define VARIABLES(status, text, ...)                                                          \
  REFUSES(experiment_of(&curves, 1, &(fairband_variables){.size = sizeof none, __VA_ARGS__}), \
          status, text)
#define FACTOR(status, text, ...) \
  VARIABLES(status, text, .between = &(fairband_factor){__VA_ARGS__}, .between_length = 1)
#define COVARIATE(status, text, ...) \
  VARIABLES(status, text, .covariates = &(fairband_covariate){__VA_ARGS__}, .covariates_length = 1)
  VARIABLES(NULL_POINTER, "between", .between_length = 1);
  VARIABLES(NULL_POINTER, "covariates", .covariates_length = 1);
  VARIABLES(SHAPE_MISMATCH, "within", .within = &group, .within_length = SIZE_MAX);
  VARIABLES(INVALID_OPTION, "group needs variables.subject", .within = &group, .within_length = 1);
  FACTOR(NULL_POINTER, "codes", "group", NULL, N);
  FACTOR(SHAPE_MISMATCH, "group has 7 values", "group", halves, N - 1);
  FACTOR(SHAPE_MISMATCH, "codes", "group", halves, SIZE_MAX);
  FACTOR(INVALID_DATA, "between[0] has the code -1", NULL, negative, N);
  FACTOR(INVALID_DATA, "group has the code", "group", huge, N);
  FACTOR(NOT_ESTIMABLE, "group=1", "group", gap, N);
  COVARIATE(NULL_POINTER, "values", "age", NULL, N);
  COVARIATE(SHAPE_MISMATCH, "values", "age", x, N + 1);
  COVARIATE(INVALID_DATA, "age is nan", "age", with_nan, N);
  fairband_experiment_destroy(NULL);
}

static void bad_effects(void) {
  fairband_workspace *const w = workspace, *longer = NULL;
  fairband_error* const e = &error;
  const fairband_factor group = {"group", halves, N};
  const fairband_variables variables = {
      .size = sizeof variables, .between = &group, .between_length = 1};
  fairband_experiment* made = NULL;
  CHECK(fairband_experiment_create(&curves, 1, &variables, &made, e) == FAIRBAND_OK);
  CHECK(fairband_workspace_create(NULL, M + 1, NULL, &longer, e) == FAIRBAND_OK);
  fairband_effect effect = {.size = sizeof effect, .length = M, .statistic = out};
  out[0] = 42;
  MISSES(test_effect(NULL, made, 1, 0, &effect, e), "workspace");
  MISSES(test_effect(w, NULL, 1, 0, &effect, e), "experiment");
  MISSES(test_effect(w, made, 1, 0, NULL, e), "effect");
  REFUSES(fairband_test_effect(w, made, 2, 0, &effect, e), INVALID_OPTION, "no effect");
  REFUSES(fairband_test_effect(w, made, UINT64_MAX, 0, &effect, e), INVALID_OPTION, "no effect");
  REFUSES(fairband_test_effect(w, made, 1, 8, &effect, e), INVALID_OPTION, "assumptions");
  REFUSES(fairband_test_effect(longer, made, 1, 0, &effect, e), SHAPE_MISMATCH, "effect");
  fairband_effect wrong = {.size = sizeof wrong, .length = M + 1};
  REFUSES(fairband_test_effect(longer, made, 1, 0, &wrong, e), SHAPE_MISMATCH, "each curve of y");
  wrong.length = M, wrong.regions_capacity = 1;
  MISSES(test_effect(w, made, 1, 0, &wrong, e), "regions");
  wrong.size = 0;
  REFUSES(fairband_test_effect(w, made, 1, 0, &wrong, e), INVALID_LAYOUT, "effect.size");
  CHECK(out[0] == 42 && effect.subjects == 0);
  CHECK(fairband_test_effect(w, made, 1, 0, &effect, e) == FAIRBAND_OK && effect.subjects == N);
  fairband_workspace_destroy(longer);
  fairband_experiment_destroy(made);
}

static void a_failure_leaves_no_stale_band(void) {
  CHECK(mean_of(curves) == FAIRBAND_OK && error.message[0] == '\0');
  out[0] = 42;
  CHECK(mean_of(fairband_row_major(x, 2, M)) != FAIRBAND_OK);
  REFUSES(fairband_pvalues(workspace, NULL, 0, out, M, NULL, &error), NO_BAND, "make one");
  size_t count = 0;
  REFUSES(fairband_regions(workspace, NULL, 0, NULL, 0, &count, &error), NO_BAND, "make one");
  CHECK(out[0] == 42);
}

static void a_program_built_for_a_later_release_works_until_it_uses_a_new_field(void) {
  struct {
    fairband_options known;
    int64_t added;
  } options = {.added = 1};
  CHECK(fairband_options_init(&options.known, 8) == FAIRBAND_INVALID_LAYOUT);
  CHECK(fairband_options_init((fairband_options*)&options, sizeof options) == FAIRBAND_OK);
  CHECK(create(NULL, M, &options.known) == FAIRBAND_OK);
  options.added = 1;
  REFUSES(create(NULL, M, &options.known), UNSUPPORTED, "later release");

  struct {
    fairband_band known;
    double* added;
  } later = {{.size = sizeof later, .length = M}, NULL};
  CHECK(fairband_mean_band(workspace, &curves, &later.known, &error) == FAIRBAND_OK);
  CHECK(later.known.df == N - 1 && later.known.size == sizeof later);
  later.added = out;
  REFUSES(fairband_mean_band(workspace, &curves, &later.known, &error), UNSUPPORTED, "later");
}

static void each_status_has_its_own_message(void) {
  for (fairband_status status = FAIRBAND_OK; status <= FAIRBAND_INTERRUPTED; ++status) {
    for (fairband_status other = -1; other < status; ++other) {
      CHECK(strcmp(fairband_status_message(status), fairband_status_message(other)) != 0);
    }
  }
}

int main(void) {
  fill_curves(x, N, M, 2);
  curves = fairband_row_major(x, N, M);
  CHECK(fairband_workspace_create(NULL, M, NULL, &workspace, NULL) == FAIRBAND_OK);
  null_pointers();
  wrong_layouts();
  wrong_lengths();
  bad_options();
  bad_models();
  regions_stay_within_their_capacity();
  bad_experiments();
  bad_effects();
  a_failure_leaves_no_stale_band();
  a_program_built_for_a_later_release_works_until_it_uses_a_new_field();
  each_status_has_its_own_message();
  fairband_workspace_destroy(workspace);
  return report();
}
