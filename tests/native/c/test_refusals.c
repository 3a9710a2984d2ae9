/* Misuse of results gives a status and a message in the words of C, and leaves a stated state. */
#include "reading.h"

enum { N = 12, M = 11 };

static double x[N * M];
static const int64_t halves[N] = {0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1};
static const fairband_factor group = {"group", halves, N};
static const fairband_variables variables = {
    .size = sizeof(fairband_variables), .between = &group, .between_length = 1};
static fairband_matrix curves;
static fairband_workspace* w;
static fairband_result *band, *study, *out;
static fairband_error* const e = &error;

static void null_pointers(void) {
  double value = 0;
  const char* text = NULL;
  const fairband_note* notes = NULL;
  size_t count = 0;
  fairband_result_destroy(NULL);
  CHECK(is_kind(NULL, "empty"));
  MISSES(result_create(NULL, e), "result");
  MISSES(result_number(NULL, "df", &value, e), "result");
  MISSES(result_number(band, NULL, &value, e), "name");
  MISSES(result_number(band, "df", NULL, e), "number");
  MISSES(result_integer(band, "n_curves", NULL, e), "integer");
  MISSES(result_text(band, "method", NULL, e), "text");
  MISSES(result_numbers(band, "lower", NULL, M, e), "numbers");
  MISSES(result_integers(band, "status", NULL, M, e), "integers");
  MISSES(result_field(band, "df", NULL, e), "field");
  MISSES(result_field_name(band, NULL, 0, &text, e), "record");
  MISSES(result_field_name(band, "", 0, NULL, e), "name");
  MISSES(result_warnings(NULL, &notes, &count, e), "result");
  MISSES(result_warnings(band, NULL, &count, e), "notes");
  MISSES(result_remarks(band, &notes, NULL, e), "count");
  MISSES(result_summary(band, NULL, 0, NULL, e), "text");
  MISSES(result_paragraph(band, NULL, NULL, e), "text");
  MISSES(make_mean_band(NULL, &curves, out, e), "workspace");
  MISSES(make_mean_band(w, &curves, NULL, e), "result");
  MISSES(make_effect_size_band(w, &curves, NULL, 1, out, e), "y");
  MISSES(make_visits_band(w, NULL, 1, 0, out, e), "groups");
  MISSES(make_test(NULL, NULL, 0, out, e), "band");
  MISSES(make_equivalence(band, NULL, 1, out, e), "margin");
  MISSES(make_study(w, &curves, 1, NULL, NULL, 0, out, e), "variables");
  MISSES(make_effect(study, NULL, out, e), "name");
  MISSES(make_pairwise(study, NULL, NULL, 0, out, e), "factor");
  MISSES(make_means(study, NULL, 1, out, e), "factors");
  REFUSES(make_means(study, &text, 1, out, e), NULL_POINTER, "factors must not hold NULL");
  MISSES(make_power(w, NULL, halves, 1, out, e), "scenario");
}

static void wrong_names(void) {
  double value = 42;
  const char* text = NULL;
#define UNKNOWN(source, name, words) \
  REFUSES(result_number(source, name, &value, e), UNKNOWN_NAME, words)
  UNKNOWN(band, "lowest", "has no field 'lowest'; it has design, method");
  UNKNOWN(band,
          "a name so long that it would push the list of all the fields out of the message, "
          "were it not cut short before it is put there, which it is",
          "critical_lower, critical_upper");
  UNKNOWN(study, "effects[0].p", "'effects[0]' has no field 'p'; it has name, grid");
  UNKNOWN(study, "effects[1].pvalue", "'effects' has 1 item, counted from 0");
  UNKNOWN(band, "lower[11]", "none at position 11");
  const char* const malformed[] = {
      ".",       ".df",       "df.",       "lower[",    "lower[]",
      "lower[1", "lower[-1]", "lower[1]x", "lower[ 1]", "lower[99999999999999999999999]"};
  for (size_t i = 0; i < COUNT(malformed); ++i) UNKNOWN(band, malformed[i], "is not a name");
  REFUSES(result_field_name(band, "", field(band, "").length, &text, e), UNKNOWN_NAME, "fields");
  REFUSES(make_effect(study, "sex", out, e), UNKNOWN_NAME, "it has intercept, group");
  CHECK(value == 42 && text == NULL);
}

static void wrong_types(void) {
  double values[M + 1] = {42};
  int64_t integers[M];
  const char* text = NULL;
  REFUSES(result_number(band, "lower", values, e), WRONG_TYPE, "with fairband_result_numbers");
  REFUSES(result_number(band, "method", values, e), WRONG_TYPE, "'method' is text");
  REFUSES(result_number(band, "", values, e), WRONG_TYPE, "one of its fields: design, method");
  REFUSES(result_number(band, "[0]", values, e), WRONG_TYPE, "the result is a record");
  REFUSES(result_number(band, "df[0]", values, e), WRONG_TYPE, "'df' is a number");
  REFUSES(result_number(study, "effects.pvalue", values, e), WRONG_TYPE, "'effects' is a list");
  REFUSES(result_text(study, "design.variables.subject.name", &text, e), WRONG_TYPE, "no value");
  REFUSES(result_integer(band, "df", integers, e), WRONG_TYPE, "with fairband_result_number");
  REFUSES(result_integers(band, "lower", integers, M, e), WRONG_TYPE, "array of numbers");
  REFUSES(result_field_name(band, "lower", 0, &text, e), WRONG_TYPE, "array of numbers");
  REFUSES(result_numbers(band, "lower", values, M + 1, e), SHAPE_MISMATCH, "has 11 values");
  REFUSES(result_integers(band, "status", integers, M - 1, e), SHAPE_MISMATCH, "has 11 values");
  CHECK(values[0] == 42 && text == NULL && is_kind(band, "band"));
}

static void wrong_kinds(void) {
  REFUSES(make_test(study, NULL, 0, out, e), WRONG_TYPE, "'band', but is of the kind 'study'");
  REFUSES(make_equivalence(out, x, 1, out, e), WRONG_TYPE, "'empty'");
  REFUSES(make_effect(band, "group", out, e), WRONG_TYPE, "make a study first");
  REFUSES(make_pairwise(band, "group", NULL, 0, out, e), WRONG_TYPE, "'study'");
  REFUSES(make_means(band, NULL, 0, out, e), WRONG_TYPE, "'study'");
  REFUSES(make_slopes(band, out, e), WRONG_TYPE, "'study'");
  REFUSES(make_family_band(study, 0, out, e), WRONG_TYPE, "'family'");
}

static void a_failure_leaves_the_result_empty_and_usable(void) {
  const fairband_matrix two = fairband_row_major(x, 2, M);
  const fairband_note* notes = NULL;
  const char* text = NULL;
  size_t count = 0;
  double value = 0;
  SUCCEEDS(fairband_make_mean_band(w, &curves, out, e));
  REFUSES(make_mean_band(w, &two, out, e), TOO_LITTLE_DATA, "at least 3");
  CHECK(is_kind(out, "empty"));
  REFUSES(result_number(out, "df", &value, e), WRONG_TYPE, "result is empty");
  REFUSES(result_warnings(out, &notes, &count, e), WRONG_TYPE, "result is empty");
  REFUSES(result_summary(out, NULL, 0, &text, e), WRONG_TYPE, "result is empty");
  REFUSES(result_paragraph(out, NULL, &text, e), WRONG_TYPE, "result is empty");
  SUCCEEDS(fairband_make_mean_band(w, &curves, out, e));
  CHECK(error.message[0] == '\0' && number(out, "upper[4]") == number(band, "upper[4]"));
  REFUSES(make_test(band, x, M - 1, out, e), SHAPE_MISMATCH, "null_curve");
  CHECK(is_kind(out, "empty") && is_kind(band, "band"));
}

static void messages_name_the_functions_and_constants_of_c(void) {
  const fairband_matrix fewer = fairband_row_major(x, N - 1, M);
  fairband_band arrays = {.size = sizeof arrays, .length = M};
  REFUSES(make_paired_band(w, &curves, &fewer, out, e), SHAPE_MISMATCH,
          "use fairband_make_difference_band");
  REFUSES(paired_band(w, &curves, &fewer, &arrays, e), SHAPE_MISMATCH,
          "use fairband_difference_band");

  fairband_options options = default_options();
  options.skew = FAIRBAND_SKEW_BEND;
  options.alternative = FAIRBAND_LESS;
  fairband_workspace* const bent = new_workspace(M, options);
  REFUSES(make_study(bent, &curves, 1, &variables, NULL, 0, out, e), UNSUPPORTED,
          "fairband_make_study cannot honour");
  REFUSES(make_effect_size_band(bent, &curves, NULL, 0, out, e), UNSUPPORTED,
          "fairband_make_effect_size_band cannot honour options.skew = FAIRBAND_SKEW_BEND");
  SUCCEEDS(fairband_make_mean_band(bent, &curves, out, e));
  REFUSES(make_equivalence(out, x, 1, out, e), UNSUPPORTED,
          "use options.alternative = FAIRBAND_TWO_SIDED");
  fairband_workspace_destroy(bent);

  options = default_options();
  options.method = FAIRBAND_METHOD_PARAMETRIC;
  fairband_workspace* const drawing = new_workspace(M, options);
  REFUSES(make_band_from_standard_error(drawing, x, x, M, INFINITY, out, e), UNSUPPORTED,
          "needs more than standard_error");
  fairband_workspace_destroy(drawing);

  const int64_t lopsided[N] = {1, 1};
  const fairband_factor rare = {"group", lopsided, N};
  const fairband_variables few = {.size = sizeof few, .between = &rare, .between_length = 1};
  REFUSES(make_study(w, &curves, 1, &few, NULL, 0, out, e), TOO_LITTLE_DATA,
          "use FAIRBAND_ASSUME_EQUAL_VARIANCES");
}

/* FAIRBAND_ASSUME_EQUAL_VARIANCES, the word for a study, has the value of FAIRBAND_VARIANCES_WELCH.
 */
static void advice_for_two_groups_names_their_argument(void) {
  double wide[3 * M]; /* So Welch's test has about 2 degrees of freedom. */
  for (size_t j = 0; j < COUNT(wide); ++j) wide[j] = 10 * x[j];
  const fairband_matrix first = fairband_row_major(wide, 3, M),
                        second = fairband_row_major(x + 3 * M, 6, M);
  SUCCEEDS(fairband_make_difference_band(w, &first, &second, FAIRBAND_DEFAULT, out, e));
  SUCCEEDS(fairband_make_test(out, NULL, 0, out, e));
  CHECK(strstr(warning(out, "no_power"), "use variances = FAIRBAND_VARIANCES_POOLED") != NULL);
  CHECK(strstr(summary(out), "FAIRBAND_ASSUME") == NULL);
}

static void bad_words(void) {
  const char* text = NULL;
  fairband_naming naming = {0};
  REFUSES(result_summary(band, &naming, 0, &text, e), INVALID_LAYOUT, "naming.size");
  naming.size = sizeof naming;
  REFUSES(result_summary(band, &naming, 3, &text, e), INVALID_OPTION, "FAIRBAND_FORMAT_HTML");
  naming.first_group = "left";
  MISSES(result_paragraph(band, &naming, &text, e), "naming.second_group");
}

static void bad_bands(void) {
  const int64_t subjects[N] = {0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3}, negative[N] = {-1};
  const double times[N] = {0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2}, zero = 0;
  const fairband_visits twice[] = {{subjects, times, x, N}, {subjects, times, x, N}};
  double grid[2] = {42};
  size_t points = 0;
#define VISITS(status, text, ...) \
  REFUSES(make_visits_band(w, &(fairband_visits){__VA_ARGS__}, 1, 0, out, e), status, text)
  VISITS(NULL_POINTER, "times", subjects, NULL, x, N);
  VISITS(SHAPE_MISMATCH, "subjects", subjects, times, x, SIZE_MAX);
  VISITS(TOO_LITTLE_DATA, "no visit", NULL, NULL, NULL, 0);
  VISITS(INVALID_DATA, "visit 0 has the subject -1", negative, times, x, N);
  REFUSES(make_visits_band(w, twice, 0, 0, out, e), SHAPE_MISMATCH, "one group or two");
  REFUSES(make_visits_band(w, twice, 3, 0, out, e), SHAPE_MISMATCH, "2 at most");
  REFUSES(make_visits_band(w, twice, 2, 0, out, e), INVALID_DATA, "subject 0 has visits in both");
  REFUSES(make_visits_band(w, twice, 1, NAN, out, e), INVALID_OPTION, "bandwidth");
  REFUSES(visits_grid(twice, 1, grid, 2, &points, e), SHAPE_MISMATCH, "schedule of 3 times");
  MISSES(visits_grid(twice, 1, NULL, 2, &points, e), "grid");
  CHECK(grid[0] == 42 && points == 0);
  REFUSES(make_effect_size_band(w, &curves, &curves, 2, out, e), INVALID_OPTION, "paired");
  REFUSES(make_equivalence(band, &zero, 1, out, e), INVALID_OPTION, "margin must be positive");
  REFUSES(make_equivalence(band, x, 2, out, e), SHAPE_MISMATCH, "margin");
}

static void bad_studies(void) {
  const char *const names[] = {"a", "b", "c"}, *const twins[] = {"a", "a"};
  const fairband_matrix both[] = {curves, curves};
#define LABELS(count, status, text, ...)                                                           \
  REFUSES(make_study(w, both, count, &variables,                                                   \
                     &(fairband_labels){.size = sizeof(fairband_labels), __VA_ARGS__}, 0, out, e), \
          status, text)
#define LEVELS(status, text, ...) \
  LABELS(1, status, text, .levels = &(fairband_levels){__VA_ARGS__}, .levels_length = 1)
  LEVELS(INVALID_OPTION, "'sex', which is not among the variables' factors, ['group']", "sex",
         names, 2);
  LEVELS(SHAPE_MISMATCH, "3 names for group, whose codes have 2", "group", names, 3);
  LEVELS(INVALID_OPTION, "same name", "group", twins, 2);
  LEVELS(NULL_POINTER, "factor", NULL, names, 2);
  LEVELS(NULL_POINTER, "names", "group", NULL, 2);
  LABELS(2, SHAPE_MISMATCH, "each of the 2 components", .components = names,
         .components_length = 1);
  LABELS(2, SHAPE_MISMATCH, "labels.components", .components = names, .components_length = 3);
  LABELS(2, INVALID_OPTION, "same name", .components = twins, .components_length = 2);
  REFUSES(make_study(w, NULL, 0, &variables, NULL, 0, out, e), SHAPE_MISMATCH, "one component");
  REFUSES(make_pairwise(study, "sex", NULL, 0, out, e), INVALID_OPTION, "factors, ['group']");
  REFUSES(make_pairwise(study, "group", NULL, -2, out, e), INVALID_OPTION, "from 0 to 1");
  REFUSES(make_pairwise(study, "group", "group", 0, out, e), INVALID_OPTION, "another factor");
  REFUSES(make_slopes(study, out, e), INVALID_OPTION, "no covariates");
  SUCCEEDS(fairband_make_means(study, NULL, 0, out, e));
  REFUSES(make_family_band(out, 1, out, e), UNKNOWN_NAME, "has 1 item");
}

static int32_t stop_at_the_third_call(void* calls, int64_t n, double done) {
  CHECK(n == 5 && done >= 0 && done < 1);
  return ++*(int*)calls == 3;
}

static void bad_scenarios(void) {
  const double half = 0.5, backwards[] = {1, 0};
  const int64_t n[] = {5, 5};
  const fairband_matrix effect = fairband_row_major(x, 1, M), narrow = fairband_row_major(x, 5, 5);
  const fairband_matrix two = fairband_row_major(x, 2, M);
  const fairband_scenario sound = {
      .size = sizeof sound, .effect = &effect, .pilots = &curves, .pilots_length = 1};
  fairband_scenario scenario;
#define SCENARIO(member, value, status, text)   \
  (scenario = sound, scenario.member = (value), \
   REFUSES(make_power(w, &scenario, n, 1, out, e), status, text))
  SCENARIO(size, 0, INVALID_LAYOUT, "scenario.size");
  SCENARIO(effect, NULL, NULL_POINTER, "scenario.effect");
  SCENARIO(effect, &two, SHAPE_MISMATCH, "effect has 2 curves");
  SCENARIO(pilots, NULL, NULL_POINTER, "scenario.pilots");
  SCENARIO(pilots, &narrow, SHAPE_MISMATCH, "a pilot has 5 columns");
  SCENARIO(pilots, &two, TOO_LITTLE_DATA, "a pilot has no band of its own");
  SCENARIO(pilots_length, 0, INVALID_OPTION, "one of scenario.pilots, scenario.covariances");
  SCENARIO(covariances_length, 1, INVALID_OPTION, "one of");
  SCENARIO(fwhm, 0.3, INVALID_OPTION, "one of");
  SCENARIO(stretch, backwards, INVALID_OPTION, "scenario.stretch must be a start and a stop");
  SCENARIO(between_length, 1, NULL_POINTER, "scenario.between");
  SCENARIO(term, "group", INVALID_OPTION, "term is for scenario.design = FAIRBAND_DESIGN_ANOVA");
  SCENARIO(correlation, &half, INVALID_OPTION, "scenario.correlation is for");
  SCENARIO(assumptions, FAIRBAND_ASSUME_SPHERICITY, INVALID_OPTION, "ASSUME_SPHERICITY is for");
  SCENARIO(assumptions, FAIRBAND_ASSUME_EQUAL_VARIANCES, INVALID_OPTION, "DESIGN_DIFFERENCE");
  SCENARIO(assumptions, FAIRBAND_ASSUME_ADJUSTED_SPHERICITY, INVALID_OPTION,
           "ADJUSTED_SPHERICITY is for");
  SCENARIO(design, FAIRBAND_DESIGN_ANOVA, INVALID_OPTION, "needs between or within factors");
  SCENARIO(design, 5, INVALID_OPTION, "scenario.design");
  SCENARIO(residuals, -1, INVALID_OPTION, "scenario.residuals");
  SCENARIO(n_samples, -1, INVALID_OPTION, "scenario.n_samples");
  SCENARIO(workers, -1, INVALID_OPTION, "scenario.workers");
  MISSES(make_power(w, &sound, NULL, 1, out, e), "n");
  REFUSES(make_power(w, &sound, NULL, 0, out, e), INVALID_OPTION, "n must be one size");
  REFUSES(make_power(w, &sound, n, 2, out, e), INVALID_OPTION, "n must be one size");
  REFUSES(make_sample_size(w, &sound, 80, 1, out, e), INVALID_OPTION, "write 0.8");
  REFUSES(make_sample_size(w, &sound, 0.8, 2, out, e), INVALID_OPTION, "ratio is for");

  scenario = sound;
  scenario.pilots_length = 0;
  scenario.covariances = &narrow;
  scenario.covariances_length = 1;
  REFUSES(make_power(w, &scenario, n, 1, out, e), SHAPE_MISMATCH, "covariance has length 5");
  scenario.residuals = FAIRBAND_RESIDUALS_RESAMPLED;
  REFUSES(make_power(w, &scenario, n, 1, out, e), INVALID_OPTION, "Gaussian curves only");

  scenario.covariances_length = 0;
  scenario.fwhm = 0.3;
  REFUSES(make_power(w, &scenario, n, 1, out, e), INVALID_OPTION, "a smoothness gives Gaussian");
  scenario.residuals = FAIRBAND_DEFAULT;
  const double widths[] = {-0.3, 20, NAN, INFINITY};
  for (size_t i = 0; i < COUNT(widths); ++i) {
    scenario.fwhm = widths[i];
    REFUSES(make_power(w, &scenario, n, 1, out, e), INVALID_OPTION, "scenario.fwhm must be");
  }

  int calls = 0;
  scenario = sound;
  scenario.progress = stop_at_the_third_call;
  scenario.context = &calls;
  scenario.n_samples = 100;
  REFUSES(make_power(w, &scenario, n, 1, out, e), INTERRUPTED, "scenario.progress stopped");
  CHECK(calls == 3 && is_kind(out, "empty"));
}

int main(void) {
  fill_curves(x, N, M, 2);
  curves = fairband_row_major(x, N, M);
  w = new_workspace(M, default_options());
  band = new_result();
  study = new_result();
  out = new_result();
  CHECK(is_kind(out, "empty"));
  SUCCEEDS(fairband_make_mean_band(w, &curves, band, e));
  SUCCEEDS(fairband_make_study(w, &curves, 1, &variables, NULL, 0, study, e));
  null_pointers();
  wrong_names();
  wrong_types();
  wrong_kinds();
  a_failure_leaves_the_result_empty_and_usable();
  messages_name_the_functions_and_constants_of_c();
  advice_for_two_groups_names_their_argument();
  bad_words();
  bad_bands();
  bad_studies();
  bad_scenarios();
  fairband_result_destroy(band);
  fairband_result_destroy(study);
  fairband_result_destroy(out);
  fairband_workspace_destroy(w);
  return report();
}
