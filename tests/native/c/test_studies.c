/* Chosen comparisons, the covariates of a study, and studies that lack curves. */
#include "reading.h"

/* Two groups of 8 subjects, each at three speeds. */
enum { N = 48, M = 9 };

static double y[N * M], ages[N], paces[N];
static int64_t group_codes[N], speed_codes[N], id_codes[N];
static const fairband_factor group = {"group", group_codes, N}, speed = {"speed", speed_codes, N};
static const fairband_factor id = {"id", id_codes, N};
static const fairband_covariate age = {"age", ages, N}, pace = {"pace", paces, N};
static const fairband_variables mixed = {.size = sizeof(fairband_variables),
                                         .between = &group,
                                         .between_length = 1,
                                         .within = &speed,
                                         .within_length = 1,
                                         .subject = &id};
static fairband_workspace* w;
static fairband_result *study, *out;
static fairband_error* const e = &error;

#define WANTED(...) (&(fairband_comparisons){.size = sizeof(fairband_comparisons), __VA_ARGS__})

static fairband_status analyse(const fairband_workspace* workspace,
                               const fairband_variables* variables) {
  const fairband_matrix curves = fairband_row_major(y, N, M);
  return fairband_make_study(workspace, &curves, 1, variables, NULL, 0, study, e);
}

static void fill_study(void) {
  fill_curves(y, N, M, 1);
  for (int i = 0; i < N; ++i) {
    id_codes[i] = i / 3;
    group_codes[i] = i / 24;
    speed_codes[i] = i % 3;
    ages[i] = 20 + i / 3 * 7 % 11;
    paces[i] = ages[i] + sin(i) / 20;
  }
}

static void lose_curve(size_t i) {
  for (size_t k = 0; k < M; ++k) y[i * M + k] = NAN;
}

static void chosen_pairs(void) {
  const fairband_pair pairs[] = {{2, 1}, {0, 2}};
  const int64_t slowest = 0;
  SUCCEEDS(analyse(w, &mixed));
  SUCCEEDS(fairband_make_comparisons(study, WANTED(.effect = "speed"), out, e));
  CHECK(field(out, "bands").length == 3);
  SUCCEEDS(fairband_make_comparisons(study, WANTED(.effect = "speed", .consecutive = 1), out, e));
  CHECK(field(out, "pvalues").length == 2 && has_text(out, "bands[1].label", "2 - 1"));
  const double upper = number(out, "bands[1].band.upper[4]");
  SUCCEEDS(fairband_make_comparisons(
      study, WANTED(.effect = "speed", .pairs = pairs, .pairs_length = 2), out, e));
  CHECK(has_text(out, "bands[1].label", "0 - 2") && number(out, "bands[0].band.upper[4]") == upper);

  SUCCEEDS(fairband_make_comparisons(
      study, WANTED(.effect = "speed", .by = "group", .against = &slowest), out, e));
  const double change =
      number(out, "bands[0].band.estimate[4]") - number(out, "bands[2].band.estimate[4]");
  SUCCEEDS(fairband_make_pairwise(study, "group:speed", NULL, slowest, out, e));
  CHECK(has_text(out, "bands[0].label", "(0 - 1) x (1 - 0)"));
  CHECK(fabs(number(out, "bands[0].band.estimate[4]") - change) < 1e-12);
}

static void chosen_pairs_by_permutation(void) {
  fairband_options options = default_options();
  options.method = FAIRBAND_METHOD_PERMUTATION;
  options.n_resamples = 499;
  fairband_workspace* const permuting = new_workspace(M, options);
  SUCCEEDS(analyse(permuting, &mixed));
  SUCCEEDS(fairband_make_comparisons(study, WANTED(.effect = "speed", .consecutive = 1), study, e));
  CHECK(is_kind(study, "pairwise_tests") && field(study, "tests").length == 2);
  fairband_workspace_destroy(permuting);
}

static void bad_comparisons(void) {
  const int64_t first = 0, beyond = INT64_MAX;
  const fairband_comparisons unsized = {.effect = "speed"};
  SUCCEEDS(analyse(w, &mixed));
  MISSES(make_comparisons(NULL, WANTED(.effect = "speed"), out, e), "study");
  MISSES(make_comparisons(study, NULL, out, e), "comparisons");
  MISSES(make_comparisons(study, WANTED(.by = "group"), out, e), "comparisons.effect");
  REFUSES(make_comparisons(study, &unsized, out, e), INVALID_LAYOUT, "comparisons.size");
  REFUSES(make_comparisons(out, WANTED(.effect = "speed"), out, e), WRONG_TYPE, "'study'");
  REFUSES(make_comparisons(study, WANTED(.effect = "speed:"), out, e), INVALID_OPTION, "factors");
#define CHOICE(status, text, ...) \
  REFUSES(make_comparisons(study, WANTED(.effect = "speed", __VA_ARGS__), out, e), status, text)
#define PAIR(first, second) .pairs = &(fairband_pair){first, second}
  CHOICE(NULL_POINTER, "comparisons.pairs", .pairs_length = 1);
  CHOICE(SHAPE_MISMATCH, "comparisons.pairs", PAIR(0, 1), .pairs_length = SIZE_MAX);
  CHOICE(INVALID_OPTION, "lists no pair", PAIR(0, 1));
  CHOICE(INVALID_OPTION, "from 0 to 2", PAIR(0, 3), .pairs_length = 1);
  CHOICE(INVALID_OPTION, "from 0 to 2", PAIR(INT64_MIN, 0), .pairs_length = 1);
  CHOICE(INVALID_OPTION, "with itself", PAIR(1, 1), .pairs_length = 1);
  CHOICE(INVALID_OPTION, "from 0 to 2", .against = &beyond);
  CHOICE(INVALID_OPTION, "must be 0 or 1", .consecutive = 2);
  CHOICE(INVALID_OPTION, "make one choice", .against = &first, PAIR(0, 1), .pairs_length = 1);
  CHOICE(INVALID_OPTION, "consecutive and comparisons.against", .against = &first,
         .consecutive = 1);
}

static void the_advice_to_centre_on_subjects_works(void) {
  fairband_variables variables = mixed;
  variables.within_length = 0;
  variables.covariates = &pace;
  variables.covariates_length = 1;
  SUCCEEDS(analyse(w, &variables));
  CHECK(strstr(warning(study, "steady_covariate"), "variables.center = FAIRBAND_CENTER_SUBJECT") !=
        NULL);
  variables.center = FAIRBAND_CENTER_SUBJECT;
  SUCCEEDS(analyse(w, &variables));
  CHECK(warning(study, "steady_covariate")[0] == '\0' &&
        has_text(study, "covariates[1]", "mean pace"));

  /* The mean of each subject has the bit after those of group and pace. */
  double eta_squared[M];
  const fairband_matrix curves = fairband_row_major(y, N, M);
  fairband_effect effect = {.size = sizeof effect, .length = M, .eta_squared = eta_squared};
  fairband_experiment* experiment = NULL;
  SUCCEEDS(fairband_experiment_create(&curves, 1, &variables, &experiment, e));
  SUCCEEDS(fairband_test_effect(w, experiment, 4, 0, &effect, e));
  SUCCEEDS(fairband_make_effect(study, "mean pace", out, e));
  CHECK(has_numbers(out, "eta_squared", eta_squared, M, 0));
  fairband_experiment_destroy(experiment);

  variables.center = 3;
  REFUSES(make_study(w, &curves, 1, &variables, NULL, 0, out, e), INVALID_OPTION,
          "variables.center");
  /* A program of an earlier release has no such field. */
  variables.size = offsetof(fairband_variables, center);
  SUCCEEDS(analyse(w, &variables));
}

static void the_advice_to_separate_slopes_works(void) {
  const char* const factors[] = {"group", NULL};
  fairband_variables variables = mixed;
  variables.covariates = &age;
  variables.covariates_length = 1;
  for (size_t j = 0; j < N * M; ++j) y[j] += (j < N * M / 2 ? 1 : -1) * ages[j / M];
  SUCCEEDS(analyse(w, &variables));
  CHECK(strstr(warning(study, "unequal_slopes"), "variables.slopes = FAIRBAND_SLOPES_SEPARATE") !=
        NULL);
  REFUSES(make_slopes_by(study, factors, 1, out, e), INVALID_OPTION, "FAIRBAND_SLOPES_SEPARATE");

  variables.slopes = FAIRBAND_SLOPES_SEPARATE;
  SUCCEEDS(analyse(w, &variables));
  SUCCEEDS(fairband_make_slopes_by(study, factors, 1, out, e));
  CHECK(fabs(number(out, "bands[0].band.estimate[4]") - 1) < 0.3);
  CHECK(fabs(number(out, "bands[1].band.estimate[4]") + 1) < 0.3);
  SUCCEEDS(fairband_make_comparisons(study, WANTED(.effect = "group:age"), out, e));
  CHECK(number(out, "pvalues[0]") < 0.001);
  MISSES(make_slopes_by(NULL, factors, 1, out, e), "study");
  MISSES(make_slopes_by(study, NULL, 1, out, e), "factors");
  REFUSES(make_slopes_by(study, factors, 2, out, e), NULL_POINTER, "must not hold NULL");
  REFUSES(make_slopes_by(study, factors, SIZE_MAX, out, e), SHAPE_MISMATCH, "factors");

  variables.slopes = -1;
  refuses(analyse(w, &variables), FAIRBAND_INVALID_OPTION, "variables.slopes", __LINE__);
}

static void a_rare_level_is_set_aside(void) {
  fairband_variables variables = mixed;
  variables.between_length = 0;
  fill_study();
  for (size_t i = 5; i < N; i += 3) lose_curve(i);
  SUCCEEDS(analyse(w, &variables));
  CHECK(strstr(warning(study, "scarce_level"), "speed=2") != NULL);
  CHECK(number(study, "effects[0].numerator_df") == 1 && strstr(summary(study), "speed") != NULL);
  SUCCEEDS(fairband_make_pairwise(study, "speed", NULL, FAIRBAND_ALL_PAIRS, out, e));
  CHECK(field(out, "bands").length == 1 && warning(out, "omitted_members")[0] != '\0');
  REFUSES(make_family_band(out, 1, out, e), UNKNOWN_NAME, "has 1 item");
}

static void an_empty_cell_costs_a_level_or_is_named(void) {
  fill_study();
  for (size_t i = N / 2 + 2; i < N; i += 3) lose_curve(i);
  SUCCEEDS(analyse(w, &mixed));
  CHECK(strstr(warning(study, "scarce_level"), "no subject has group=1, speed=2") != NULL);
  SUCCEEDS(fairband_make_pairwise(study, "speed", "group", FAIRBAND_ALL_PAIRS, out, e));
  CHECK(field(out, "bands").length == 4 && warning(out, "omitted_members")[0] != '\0');

  for (size_t i = N / 2 + 1; i < N; i += 3) lose_curve(i);
  refuses(analyse(w, &mixed), FAIRBAND_NOT_ESTIMABLE, "no subject has group=1, speed=1", __LINE__);
}

int main(void) {
  fill_study();
  w = new_workspace(M, default_options());
  study = new_result();
  out = new_result();
  chosen_pairs();
  chosen_pairs_by_permutation();
  bad_comparisons();
  the_advice_to_centre_on_subjects_works();
  the_advice_to_separate_slopes_works();
  a_rare_level_is_set_aside();
  an_empty_cell_costs_a_level_or_is_named();
  fairband_result_destroy(study);
  fairband_result_destroy(out);
  fairband_workspace_destroy(w);
  return report();
}
