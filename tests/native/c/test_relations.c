/* The bands of slopes and correlations, and their misuse. */
#include "reading.h"

enum { N = 20, M = 11 };

static double y[N * M], before[N * M], treated[N];
static fairband_matrix curves, baseline, groups;
static fairband_workspace* w;
static fairband_result *out, *other;
static fairband_error* const e = &error;

static void the_slope_on_two_groups_is_their_pooled_difference(void) {
  const fairband_matrix first = fairband_row_major(y, N / 2, M);
  const fairband_matrix second = fairband_row_major(y + N / 2 * M, N / 2, M);
  double upper[M];
  SUCCEEDS(fairband_make_difference_band(w, &first, &second, FAIRBAND_VARIANCES_POOLED, other, e));
  SUCCEEDS(fairband_result_numbers(other, "upper", upper, M, e));
  SUCCEEDS(fairband_make_slope_band(w, &curves, &groups, NULL, 0, out, e));
  CHECK(has_text(out, "estimand", "slope") && has_numbers(out, "upper", upper, M, 1e-9));
}

static void a_baseline_curve_narrows_the_band(void) {
  SUCCEEDS(fairband_make_slope_band(w, &curves, &groups, NULL, 0, other, e));
  SUCCEEDS(fairband_make_slope_band(w, &curves, &groups, &baseline, 1, out, e));
  CHECK(number(out, "stderr[5]") < number(other, "stderr[5]") / 2 && number(out, "df") == N - 3);
}

static void a_partial_correlation_follows_from_the_t_of_the_slope(void) {
  SUCCEEDS(fairband_make_slope_band(w, &curves, &baseline, &groups, 1, other, e));
  SUCCEEDS(fairband_make_correlation_band(w, &curves, &baseline, &groups, 1, out, e));
  const double t = number(other, "estimate[5]") / number(other, "stderr[5]");
  CHECK(fabs(number(out, "estimate[5]") - t / sqrt(t * t + N - 3)) < 1e-9);
  CHECK(has_text(out, "estimand", "correlation") && number(out, "upper[5]") < 1);
}

static void misuse(void) {
  const fairband_matrix row = fairband_row_major(treated, 1, N);
  const fairband_matrix narrow = fairband_row_major(y, N, 2);
  const fairband_matrix no_data = fairband_row_major(NULL, N, 1);
  MISSES(make_slope_band(NULL, &curves, &groups, NULL, 0, out, e), "workspace");
  MISSES(make_slope_band(w, NULL, &groups, NULL, 0, out, e), "y");
  MISSES(make_slope_band(w, &curves, NULL, NULL, 0, out, e), "x");
  MISSES(make_slope_band(w, &curves, &groups, NULL, 1, out, e), "covariates");
  MISSES(make_correlation_band(w, &curves, &groups, &no_data, 1, out, e), "covariates.data");
  MISSES(make_correlation_band(w, &curves, &groups, NULL, 0, NULL, e), "result");
  REFUSES(make_correlation_band(w, &curves, &groups, &baseline, SIZE_MAX, out, e), SHAPE_MISMATCH,
          "covariates has length");
  REFUSES(make_slope_band(w, &curves, &row, NULL, 0, out, e), SHAPE_MISMATCH, "x is 1 by 20");
  REFUSES(make_slope_band(w, &curves, &groups, &narrow, 1, out, e), SHAPE_MISMATCH, "covariate 0");
  REFUSES(make_slope_band(w, &curves, &groups, &groups, 1, out, e), NOT_ESTIMABLE,
          "follows from the covariates");
  CHECK(is_kind(out, "empty"));
}

int main(void) {
  fill_curves(y, N, M, 1);
  fill_curves(before, N, M, 2);
  for (size_t i = 0; i < N; ++i) treated[i] = i < N / 2;
  for (size_t j = 0; j < N * M; ++j) y[j] += 4 * before[j] + treated[j / M];
  curves = fairband_row_major(y, N, M);
  baseline = fairband_row_major(before, N, M);
  groups = fairband_row_major(treated, N, 1);
  w = new_workspace(M, default_options());
  out = new_result();
  other = new_result();
  the_slope_on_two_groups_is_their_pooled_difference();
  a_baseline_curve_narrows_the_band();
  a_partial_correlation_follows_from_the_t_of_the_slope();
  misuse();
  fairband_result_destroy(out);
  fairband_result_destroy(other);
  fairband_workspace_destroy(w);
  return report();
}
