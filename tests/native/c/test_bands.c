/* What the C interface computes: layouts, designs, p-values and accumulators. */
#include "check.h"

enum { N = 12, M = 21, CELLS = N * M };

static double x[CELLS];
static double upper[M];
static double expected[M]; /* the upper limit of the default band of x */
static fairband_band band = {.size = sizeof(fairband_band), .length = M, .upper = upper};
static fairband_workspace* workspace;

/* Also wipes `upper`, so that the next call has to write it anew. */
static int gave(fairband_status status, const double* want, double tolerance) {
  const int same = status == FAIRBAND_OK && all_close(upper, want, M, tolerance);
  memset(upper, 0, sizeof upper);
  return same;
}

static fairband_matrix rows_of_x(size_t first, size_t count) {
  return fairband_row_major(x + first * M, count, M);
}

static void every_layout_gives_the_same_band(void) {
  double columns[CELLS], reversed[CELLS], spaced[3 * CELLS];
  float singles[CELLS];
  for (size_t j = 0; j < CELLS; ++j) {
    columns[j % M * N + j / M] = reversed[CELLS - 1 - j] = spaced[3 * j] = x[j];
    spaced[3 * j + 1] = spaced[3 * j + 2] = INFINITY;
    singles[j] = (float)x[j];
  }
  const fairband_matrix layouts[] = {
      fairband_column_major(columns, N, M),
      {reversed, CELLS, N, M, -M, -1, FAIRBAND_FLOAT64},
      {x, CELLS, N, M, -M, 1, FAIRBAND_FLOAT64},
      {spaced, COUNT(spaced) - 2, N, M, (ptrdiff_t)3 * M, 3, FAIRBAND_FLOAT64},
  };
  for (size_t j = 0; j < COUNT(layouts); ++j) {
    CHECK(gave(fairband_mean_band(workspace, &layouts[j], &band, NULL), expected, 1e-9));
  }
  const fairband_matrix single = {singles, CELLS, N, M, M, 1, FAIRBAND_FLOAT32};
  CHECK(gave(fairband_mean_band(workspace, &single, &band, NULL), expected, 1e-6));
}

static void the_designs_agree(void) {
  double mean[M], error[M], roughness[M], critical[M], covariance[M * M] = {0}, scaled[CELLS];
  const double zeros[CELLS] = {0};
  const fairband_matrix curves = rows_of_x(0, N);
  fairband_band parts = {.size = sizeof parts,
                         .length = M,
                         .estimate = mean,
                         .standard_error = error,
                         .roughness = roughness,
                         .critical = critical};
  CHECK(fairband_mean_band(workspace, &curves, &parts, NULL) == FAIRBAND_OK);
  CHECK(parts.df == N - 1 && parts.curves == N && parts.dropped == 0);
  for (size_t j = 0; j < CELLS; ++j) scaled[j] = (x[j] - mean[j % M]) / sqrt(N);
  for (size_t j = 0; j < CELLS; ++j) {
    for (size_t l = 0; l < M; ++l) {
      covariance[j % M * M + l] += scaled[j] * scaled[j / M * M + l] / (N - 1);
    }
  }

  fairband_matrix other = fairband_row_major(zeros, N, M);
  CHECK(gave(fairband_paired_band(workspace, &curves, &other, &band, NULL), expected, 1e-9));
  /* Welch's band against a group without spread is the one-sample band. */
  CHECK(gave(fairband_difference_band(workspace, &curves, &other, FAIRBAND_DEFAULT, &band, NULL),
             expected, 1e-9));
  other = fairband_row_major(covariance, M, M);
  CHECK(gave(fairband_band_from_covariance(workspace, mean, M, &other, N - 1, &band, NULL),
             expected, 1e-9));
  other = fairband_row_major(scaled, N, M);
  CHECK(gave(fairband_band_from_replicates(workspace, mean, M, &other, N - 1, &band, NULL),
             expected, 1e-9));

  fairband_options options = default_options();
  options.known_roughness = roughness;
  options.known_roughness_length = M;
  fairband_workspace* known = NULL;
  CHECK(fairband_workspace_create(NULL, M, &options, &known, NULL) == FAIRBAND_OK);
  memset(roughness, 0, sizeof roughness); /* the workspace has a copy */
  CHECK(gave(fairband_band_from_standard_error(known, mean, error, M, N - 1, &band, NULL), expected,
             1e-9));
  CHECK(gave(fairband_critical_values(known, N - 1, upper, M, NULL), critical, 1e-9));
  fairband_workspace_destroy(known);
}

static void a_null_on_the_edge_has_a_pvalue_of_alpha(void) {
  double null_curve[M], pvalues[M], smallest = 0;
  const fairband_matrix curves = rows_of_x(0, N);
  fairband_band centre = {.size = sizeof centre, .length = M, .estimate = null_curve};
  CHECK(fairband_mean_band(workspace, &curves, &centre, NULL) == FAIRBAND_OK);
  null_curve[15] = expected[15];
  CHECK(fairband_pvalues(workspace, null_curve, M, pvalues, M, &smallest, NULL) == FAIRBAND_OK);
  CHECK(fabs(smallest - 0.05) < 1e-8 && pvalues[15] == smallest && pvalues[14] == 1);
}

static void accumulators_match_the_whole_sample(void) {
  fairband_accumulator *first = NULL, *second = NULL;
  CHECK(fairband_accumulator_create(M, &first, NULL) == FAIRBAND_OK);
  CHECK(fairband_accumulator_create(M, &second, NULL) == FAIRBAND_OK);
  for (size_t i = 0; i < 5; ++i) {
    const fairband_matrix row = rows_of_x(i, 1);
    CHECK(fairband_accumulator_update(first, &row, NULL) == FAIRBAND_OK);
  }
  const fairband_matrix head = rows_of_x(0, 5), tail = rows_of_x(5, N - 5);
  const fairband_matrix none = fairband_row_major(NULL, 0, M);
  CHECK(fairband_accumulator_update(second, &tail, NULL) == FAIRBAND_OK);
  CHECK(fairband_accumulator_update(second, &none, NULL) == FAIRBAND_OK);

  double pooled[M];
  fairband_band direct = {.size = sizeof direct, .length = M, .upper = pooled};
  CHECK(fairband_difference_band(workspace, &head, &tail, FAIRBAND_VARIANCES_POOLED, &direct,
                                 NULL) == FAIRBAND_OK);
  CHECK(direct.df == N - 2);
  CHECK(gave(fairband_accumulated_difference_band(workspace, first, second,
                                                  FAIRBAND_VARIANCES_POOLED, &band, NULL),
             pooled, 1e-9));

  const double bad[M] = {1, INFINITY};
  const fairband_matrix bad_row = fairband_row_major(bad, 1, M);
  CHECK(fairband_accumulator_update(first, &bad_row, NULL) == FAIRBAND_INVALID_DATA);
  CHECK(fairband_accumulator_merge(first, second, NULL) == FAIRBAND_OK);
  CHECK(gave(fairband_accumulated_mean_band(workspace, first, &band, NULL), expected, 1e-9));
  fairband_accumulator_destroy(first);
  fairband_accumulator_destroy(second);
}

static void points_that_cannot_be_tested_say_why(void) {
  double holes[CELLS], pvalues[M];
  uint8_t status[M];
  memcpy(holes, x, sizeof x);
  for (size_t i = 0; i < N; ++i) {
    holes[i * M] = 2;
    holes[i * M + 7] = NAN;
  }
  for (size_t k = 0; k < M; ++k) holes[k] = NAN;
  const fairband_matrix curves = fairband_row_major(holes, N, M);
  fairband_band out = {.size = sizeof out, .length = M, .upper = upper, .point_status = status};
  CHECK(fairband_mean_band(workspace, &curves, &out, NULL) == FAIRBAND_OK);
  CHECK(out.curves == N - 1 && out.dropped == 1);
  CHECK(status[0] == FAIRBAND_POINT_NO_SPREAD && upper[0] == 2);
  CHECK(status[1] == FAIRBAND_POINT_USABLE && isfinite(upper[1]));
  CHECK(status[7] == FAIRBAND_POINT_TOO_FEW_CURVES && isnan(upper[7]));
  CHECK(fairband_pvalues(workspace, NULL, 0, pvalues, M, NULL, NULL) == FAIRBAND_OK);
  CHECK(isnan(pvalues[0]) && pvalues[1] > 0 && isnan(pvalues[7]));
}

int main(void) {
  printf("fairband %s, CPU path %s\n", fairband_version(), fairband_cpu_path());
  CHECK(fairband_abi_version() == FAIRBAND_ABI_VERSION);
  const char* const forced = getenv("FAIRBAND_CPU");
  if (forced && *forced) CHECK(strcmp(forced, fairband_cpu_path()) == 0);

  fill_curves(x, N, M, 1);
  const fairband_matrix curves = rows_of_x(0, N);
  CHECK(fairband_workspace_create(NULL, M, NULL, &workspace, NULL) == FAIRBAND_OK);
  CHECK(fairband_mean_band(workspace, &curves, &band, NULL) == FAIRBAND_OK);
  memcpy(expected, upper, sizeof upper);
  memset(upper, 0, sizeof upper);

  every_layout_gives_the_same_band();
  the_designs_agree();
  a_null_on_the_edge_has_a_pvalue_of_alpha();
  accumulators_match_the_whole_sample();
  points_that_cannot_be_tested_say_why();
  fairband_workspace_destroy(workspace);
  return report();
}
