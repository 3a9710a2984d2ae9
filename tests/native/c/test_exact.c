/* Exact tests and studies by permutation: their results, refusals, workers and progress. */
#include "reading.h"

enum { GROUP = 8, N = 3 * GROUP, M = 15 };

static double values[N * M]; /* Three groups, of which the last lies higher. */
static int64_t codes[N];
static const fairband_factor dose = {"dose", codes, N};
static const fairband_variables variables = {
    .size = sizeof(fairband_variables), .between = &dose, .between_length = 1};
static fairband_matrix all, low, high;
static fairband_workspace *w, *fair;
static fairband_result *study, *out, *other;
static fairband_error* const e = &error;

static fairband_options permuting(void) {
  fairband_options options = default_options();
  options.method = FAIRBAND_METHOD_PERMUTATION;
  options.n_resamples = 1999;
  return options;
}

static int have_the_same(const char* name, const fairband_result* a, const fairband_result* b,
                         double tolerance) {
  double wanted[M];
  SUCCEEDS(fairband_result_numbers(a, name, wanted, M, e));
  return has_numbers(b, name, wanted, M, tolerance);
}

static void a_sample_far_from_the_null_has_the_smallest_pvalue(void) {
  double level[M];
  for (int k = 0; k < M; ++k) level[k] = 9;
  SUCCEEDS(fairband_make_permutation_test_of_sample(w, &high, NULL, 0, out, e));
  CHECK(is_kind(out, "exact_test") && has_text(out, "rearrangement", "signs"));
  CHECK(number(out, "exhaustive") == 1 && number(out, "n_resamples") == 256);
  CHECK(number(out, "reject") == 1 && number(out, "regions[0].sign") == 1);
  CHECK(fabs(number(out, "pvalue") - 2.0 / 256) < 1e-12);
  SUCCEEDS(fairband_make_permutation_test_of_sample(w, &high, level, M, out, e));
  CHECK(number(out, "reject") == 0 && has_numbers(out, "null", level, M, 0));
}

static void pairs_are_a_sample_of_differences(void) {
  double differences[GROUP * M];
  for (int i = 0; i < GROUP * M; ++i) differences[i] = values[2 * GROUP * M + i] - values[i];
  const fairband_matrix sample = fairband_row_major(differences, GROUP, M);
  SUCCEEDS(fairband_make_permutation_test_of_pairs(w, &high, &low, NULL, 0, out, e));
  SUCCEEDS(fairband_make_permutation_test_of_sample(w, &sample, NULL, 0, other, e));
  CHECK(has_text(out, "design", "paired"));
  CHECK(have_the_same("statistic", out, other, 1e-9) &&
        have_the_same("critical", out, other, 1e-6));
}

static void two_groups_have_the_statistic_of_their_band(void) {
  const fairband_matrix larger = fairband_row_major(values, 2 * GROUP, M);
  for (int32_t variances = 0; variances <= FAIRBAND_VARIANCES_POOLED; ++variances) {
    SUCCEEDS(
        fairband_make_permutation_test_of_groups(w, &high, &larger, variances, NULL, 0, out, e));
    SUCCEEDS(fairband_make_difference_band(fair, &high, &larger, variances, other, e));
    SUCCEEDS(fairband_make_test(other, NULL, 0, other, e));
    CHECK(have_the_same("statistic", out, other, 1e-9) && number(out, "exhaustive") == 0);
  }
}

static void normality_of_groups_is_that_of_their_study(void) {
  double skewed[N * M];
  for (int i = 0; i < N * M; ++i) skewed[i] = exp(values[i]);
  const fairband_matrix x = fairband_row_major(skewed, N, M);
  SUCCEEDS(fairband_make_normality_test_of_sample(w, &x, NULL, NULL, out, e));
  CHECK(has_text(out, "rearrangement", "rotations") && number(out, "reject") == 1);
  SUCCEEDS(fairband_make_normality_test_of_sample(w, &all, &dose, NULL, out, e));
  CHECK(number(out, "reject") == 0 && field(out, "kurtosis").length == M);

  fairband_options without_method = permuting();
  without_method.method = FAIRBAND_DEFAULT;
  SUCCEEDS(fairband_make_study(fair, &all, 1, &variables, NULL, 0, other, e));
  SUCCEEDS(fairband_make_normality_test_of_study(other, &without_method, other, e));
  CHECK(have_the_same("pvalues", out, other, 0));
  SUCCEEDS(fairband_make_normality_test_of_study(study, NULL, other, e));
  CHECK(number(other, "n_resamples") == 1000);
}

static void a_study_by_permutation_compares_by_tests(void) {
  SUCCEEDS(fairband_make_pairwise(study, "dose", NULL, 0, out, e));
  CHECK(is_kind(out, "pairwise_tests") && field(out, "tests").length == 2);
  CHECK(has_text(out, "tests[1].label", "2 - 0") && strstr(summary(out), "2 - 0") != NULL);
  const double adjusted = number(out, "pvalues[1]");
  REFUSES(make_family_band(out, 0, other, e), WRONG_TYPE, "with fairband_make_family_test");
  REFUSES(make_family_test(out, 2, other, e), UNKNOWN_NAME, "'tests' has 2 items");
  SUCCEEDS(fairband_make_family_test(out, 1, out, e));
  CHECK(is_kind(out, "exact_test") && 2 * number(out, "pvalue") == adjusted && adjusted < 0.05);
  SUCCEEDS(fairband_make_means(study, NULL, 0, out, e));
  REFUSES(make_family_test(out, 0, other, e), WRONG_TYPE, "is of the kind 'family'");
}

static void tight_is_on_off_or_left_to_the_method(void) {
  for (int32_t tight = 0; tight <= FAIRBAND_TIGHT_OFF; ++tight) {
    fairband_options for_band = default_options(), for_test = permuting();
    for_band.tight = for_test.tight = tight;
    fairband_workspace *const banding = new_workspace(M, for_band), *const testing =
                                                                        new_workspace(M, for_test);
    SUCCEEDS(fairband_make_mean_band(banding, &all, out, e));
    CHECK(number(out, "tight") == (tight == FAIRBAND_TIGHT_ON));
    SUCCEEDS(fairband_make_permutation_test_of_sample(testing, &all, NULL, 0, out, e));
    CHECK(number(out, "tight") == (tight != FAIRBAND_TIGHT_OFF));
    fairband_workspace_destroy(banding);
    fairband_workspace_destroy(testing);
  }
}

static void the_test_of_a_band_says_if_it_has_no_power(void) {
  const fairband_matrix three = fairband_row_major(values, 3, M);
  SUCCEEDS(fairband_make_mean_band(fair, &three, out, e));
  SUCCEEDS(fairband_make_test(out, NULL, 0, out, e));
  CHECK(*warning(out, "no_power") != '\0');
  SUCCEEDS(fairband_make_mean_band(fair, &all, out, e));
  SUCCEEDS(fairband_make_test(out, NULL, 0, out, e));
  CHECK(*warning(out, "no_power") == '\0');
}

static fairband_status test_dose(const fairband_workspace* workspace, const fairband_matrix* y,
                                 fairband_effect* effect) {
  fairband_experiment* experiment = NULL;
  SUCCEEDS(fairband_experiment_create(y, 1, &variables, &experiment, e));
  const fairband_status status = fairband_test_effect(workspace, experiment, 1, 0, effect, e);
  fairband_experiment_destroy(experiment);
  return status;
}

static void an_effect_in_arrays_flags_unequal_spreads(void) {
  double pvalues[M], uneven[N * M];
  fairband_effect effect = {.size = sizeof effect, .length = M, .pvalues = pvalues};
  SUCCEEDS(test_dose(w, &all, &effect));
  CHECK(effect.doubts == 0 && has_numbers(study, "effects[0].pvalues", pvalues, M, 0));
  for (int i = 0; i < N * M; ++i) uneven[i] = values[i] * (i < GROUP * M ? 10 : 1);
  const fairband_matrix y = fairband_row_major(uneven, N, M);
  SUCCEEDS(test_dose(w, &y, &effect));
  CHECK(effect.doubts == FAIRBAND_DOUBT_UNEQUAL_SPREAD);
}

enum { OF_SAMPLE, OF_PAIRS, OF_GROUPS, NORMALITY, STUDY_NORMALITY, INTERCEPT, COMPARISONS, CALLS };

/* Fills `result` with a single test or effect. A study outlives its workspace here. */
static fairband_status make_by(int call, fairband_options options, fairband_result* result) {
  fairband_workspace* const own = new_workspace(M, options);
  fairband_status status;
  switch (call) {
    case OF_SAMPLE:
      status = fairband_make_permutation_test_of_sample(own, &all, NULL, 0, result, e);
      break;
    case OF_PAIRS:
      status = fairband_make_permutation_test_of_pairs(own, &high, &low, NULL, 0, result, e);
      break;
    case OF_GROUPS:
      status = fairband_make_permutation_test_of_groups(own, &high, &low, 0, NULL, 0, result, e);
      break;
    case NORMALITY:
      status = fairband_make_normality_test_of_sample(own, &all, &dose, NULL, result, e);
      break;
    case STUDY_NORMALITY:
      status = fairband_make_normality_test_of_study(study, &options, result, e);
      break;
    default:
      status = fairband_make_study(own, &all, 1, &variables, NULL, 0, result, e);
  }
  fairband_workspace_destroy(own);
  if (status != FAIRBAND_OK || call < INTERCEPT) return status;
  if (call == INTERCEPT) return fairband_make_effect(result, "intercept", result, e);
  status = fairband_make_pairwise(result, "dose", NULL, FAIRBAND_ALL_PAIRS, result, e);
  return status != FAIRBAND_OK ? status : fairband_make_family_test(result, 0, result, e);
}

static void the_seed_changes_the_answer_and_the_workers_do_not(void) {
  fairband_options threaded = permuting(), reseeded = permuting();
  threaded.workers = 3;
  reseeded.seed = 1;
  for (int call = 0; call < CALLS; ++call) {
    SUCCEEDS(make_by(call, permuting(), out));
    SUCCEEDS(make_by(call, threaded, other));
    CHECK(have_the_same("critical", out, other, 0) && have_the_same("pvalues", out, other, 0));
    SUCCEEDS(make_by(call, reseeded, other));
    CHECK(have_the_same("critical", out, other, 0) == (number(out, "exhaustive") == 1));
  }
}

typedef struct {
  int calls;
  int stop_at; /* 0 for never */
} listener;

static int32_t hear(void* context, double done) {
  listener* const it = context;
  CHECK(done >= 0 && done <= 1);
  return ++it->calls == it->stop_at;
}

static void progress_hears_of_every_call_and_can_stop_it(void) {
  listener heard = {0, 0};
  fairband_options options = permuting();
  options.progress = hear;
  options.context = &heard;
  fairband_workspace* const heeding = new_workspace(M, options);
  SUCCEEDS(fairband_make_study(heeding, &all, 1, &variables, NULL, 0, out, e));
  const int for_the_study = heard.calls;
  CHECK(for_the_study > 0);
  SUCCEEDS(fairband_make_effect(out, "dose", out, e)); /* The study has tested that already. */
  CHECK(heard.calls == for_the_study && have_the_same("grid", out, study, 0));

  for (int call = 0; call < CALLS; ++call) {
    heard = (listener){0, 0};
    SUCCEEDS(make_by(call, options, out));
    CHECK(heard.calls > (call >= INTERCEPT ? for_the_study : 0));
    heard = (listener){0, heard.calls};
    refuses(make_by(call, options, out), FAIRBAND_INTERRUPTED, "options.progress", __LINE__);
    CHECK(is_kind(out, "empty"));
  }

  double pvalues[M] = {42};
  fairband_effect effect = {.size = sizeof effect, .length = M, .pvalues = pvalues};
  heard = (listener){0, 1};
  CHECK(test_dose(heeding, &all, &effect) == FAIRBAND_INTERRUPTED && pvalues[0] == 42);
  fairband_workspace_destroy(heeding);
}

static void options_of_an_earlier_release_end_before_the_new_fields(void) {
  fairband_options options = permuting();
  listener heard = {0, 1};
  options.size = offsetof(fairband_options, tight);
  options.tight = options.workers = -1;
  options.progress = hear;
  options.context = &heard;
  SUCCEEDS(make_by(OF_SAMPLE, options, out));
  CHECK(heard.calls == 0);
}

static void misuse(void) {
  const fairband_factor short_codes = {NULL, codes, N - 1};
  const fairband_options unsized = {0};
  fairband_options no_workers = permuting();
  no_workers.workers = -1;
  REFUSES(make_normality_test_of_study(study, &no_workers, out, e), INVALID_OPTION,
          "options.workers");
  MISSES(make_permutation_test_of_sample(NULL, &all, NULL, 0, out, e), "workspace");
  MISSES(make_permutation_test_of_sample(w, NULL, NULL, 0, out, e), "x");
  MISSES(make_permutation_test_of_sample(w, &all, NULL, M, out, e), "null_curve");
  MISSES(make_permutation_test_of_sample(w, &all, NULL, 0, NULL, e), "result");
  MISSES(make_permutation_test_of_pairs(w, &all, NULL, NULL, 0, out, e), "y");
  MISSES(make_permutation_test_of_groups(w, &all, NULL, 0, NULL, 0, out, e), "y");
  MISSES(make_normality_test_of_sample(w, NULL, &dose, NULL, out, e), "x");
  MISSES(make_normality_test_of_study(NULL, NULL, out, e), "study");
  MISSES(make_family_test(NULL, 0, out, e), "family");
  REFUSES(make_permutation_test_of_sample(w, &all, values, 1, out, e), SHAPE_MISMATCH,
          "null_curve");
  REFUSES(make_permutation_test_of_pairs(w, &all, &low, NULL, 0, out, e), SHAPE_MISMATCH, "24");
  REFUSES(make_permutation_test_of_groups(w, &high, &low, 3, NULL, 0, out, e), INVALID_OPTION,
          "variances");
  REFUSES(make_normality_test_of_sample(w, &all, &short_codes, NULL, out, e), SHAPE_MISMATCH,
          "groups has 23");
  REFUSES(make_normality_test_of_study(study, &unsized, out, e), INVALID_LAYOUT, "options.size");
  SUCCEEDS(fairband_make_permutation_test_of_sample(w, &high, NULL, 0, other, e));
  REFUSES(make_normality_test_of_study(other, NULL, out, e), WRONG_TYPE, "make a study first");
  REFUSES(make_test(other, NULL, 0, out, e), WRONG_TYPE, "is of the kind 'exact_test'");
}

static void refusals_name_the_functions_and_constants_of_c(void) {
  const fairband_matrix four = fairband_row_major(values, 4, M);
  double critical[M];
  fairband_band band = {.size = sizeof band, .length = M};
  fairband_options options = default_options();
  fairband_workspace* none = NULL;
  REFUSES(make_permutation_test_of_sample(w, &four, NULL, 0, out, e), TOO_LITTLE_DATA, "6 curves");
  REFUSES(make_permutation_test_of_sample(fair, &all, NULL, 0, out, e), UNSUPPORTED,
          "options.method = FAIRBAND_METHOD_PERMUTATION");
  REFUSES(make_normality_test_of_sample(fair, &all, NULL, NULL, out, e), UNSUPPORTED,
          "fairband_make_normality_test_of_*");
  REFUSES(mean_band(w, &all, &band, e), UNSUPPORTED, "fairband_make_permutation_test_of_*");
  REFUSES(critical_values(w, 9, critical, M, e), UNSUPPORTED, "FAIRBAND_METHOD_PERMUTATION");
  const int32_t both = FAIRBAND_ASSUME_SPHERICITY + FAIRBAND_ASSUME_ADJUSTED_SPHERICITY;
  REFUSES(make_study(fair, &all, 1, &variables, NULL, both, out, e), INVALID_OPTION,
          "the place of");
  options.method = FAIRBAND_METHOD_POINTWISE;
  options.tight = FAIRBAND_TIGHT_ON;
  REFUSES(workspace_create(NULL, M, &options, &none, e), UNSUPPORTED,
          "options.tight = FAIRBAND_TIGHT_ON");
}

int main(void) {
  fill_curves(values, N, M, 3);
  for (int i = 0; i < N; ++i) codes[i] = i / GROUP;
  for (int i = 2 * GROUP * M; i < N * M; ++i) values[i] += 9;
  all = fairband_row_major(values, N, M);
  low = fairband_row_major(values, GROUP, M);
  high = fairband_row_major(values + 2 * GROUP * M, GROUP, M);
  w = new_workspace(M, permuting());
  fair = new_workspace(M, default_options());
  study = new_result();
  out = new_result();
  other = new_result();
  SUCCEEDS(fairband_make_study(w, &all, 1, &variables, NULL, 0, study, e));
  a_sample_far_from_the_null_has_the_smallest_pvalue();
  pairs_are_a_sample_of_differences();
  two_groups_have_the_statistic_of_their_band();
  normality_of_groups_is_that_of_their_study();
  a_study_by_permutation_compares_by_tests();
  tight_is_on_off_or_left_to_the_method();
  the_test_of_a_band_says_if_it_has_no_power();
  an_effect_in_arrays_flags_unequal_spreads();
  the_seed_changes_the_answer_and_the_workers_do_not();
  progress_hears_of_every_call_and_can_stop_it();
  options_of_an_earlier_release_end_before_the_new_fields();
  misuse();
  refusals_name_the_functions_and_constants_of_c();
  fairband_result_destroy(study);
  fairband_result_destroy(out);
  fairband_result_destroy(other);
  fairband_workspace_destroy(w);
  fairband_workspace_destroy(fair);
  return report();
}
