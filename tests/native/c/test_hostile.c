/* Thousands of hostile inputs: each gives a sane band or a status with a message.
 *
 * `c_hostile FIRST COUNT` runs other cases, or a failing one alone. */
#include "hostile_inputs.h"

enum { MEAN, PAIRED, DIFFERENCE, ACCUMULATED, COVARIANCE, REPLICATES, STANDARD_ERROR, DESIGNS };

static unsigned long tried[DESIGNS], banded[DESIGNS];

static double draw_df(void) {
  return one_in(4) ? INFINITY : one_in(8) ? extreme() : 1 + magnitude(one_in(2) ? 2 : 15);
}

static fairband_status accumulated(fairband_workspace* workspace, const double* x, size_t curves,
                                   fairband_band* band) {
  fairband_accumulator* sample = NULL;
  fairband_status status = fairband_accumulator_create(band->length, &sample, &error);
  for (size_t i = 0; i < curves && status == FAIRBAND_OK; ++i) {
    const fairband_matrix row = fairband_row_major(x + i * band->length, 1, band->length);
    status = fairband_accumulator_update(sample, &row, &error);
  }
  if (status == FAIRBAND_OK && one_in(4)) {
    status = fairband_accumulator_merge(sample, sample, &error);
  }
  if (status == FAIRBAND_OK) {
    status = fairband_accumulated_mean_band(workspace, sample, band, &error);
  }
  fairband_accumulator_destroy(sample);
  return status;
}

static fairband_status from_covariance(fairband_workspace* workspace, const double* estimate,
                                       const double* x, size_t curves, fairband_band* band) {
  const size_t points = band->length;
  const size_t lags = one_in(3) ? 1 + below(points) : 0;
  const size_t rows = lags > 0 ? lags : points;
  double* const entries = doubles(rows * points);
  for (size_t j = 0; j < rows * points; ++j) {
    const size_t k = j % points;
    const size_t l = j / points + (lags > 0 ? k : 0);
    if (l >= points) entries[j] = NAN;
    for (size_t i = 0; i < curves && l < points; ++i) {
      const double product = x[i * points + k] * x[i * points + l];
      if (!isnan(product)) entries[j] += product;
    }
  }
  spoil(entries, rows * points, 8);
  const fairband_matrix covariance = fairband_row_major(entries, rows, points);
  const fairband_status status = fairband_band_from_covariance(
      workspace, estimate, points, &covariance, draw_df(), band, &error);
  free(entries);
  return status;
}

static fairband_status make_band(size_t design, fairband_workspace* w, fairband_band* band) {
  const size_t points = band->length;
  const size_t curves = one_in(30) ? below(3) : 3 + below(12);
  const size_t others = design == PAIRED ? curves : 2 + below(12);
  double *x = doubles(curves * points), *y = doubles(others * points);
  double *estimate = doubles(points), *errors = doubles(points);
  fill_data(x, curves, points);
  fill_data(y, others, points);
  fill_positive(estimate, points, 1);
  fill_positive(errors, points, one_in(3) ? magnitude(150) : 1);
  const fairband_matrix a =
      (one_in(4) ? fairband_column_major : fairband_row_major)(x, curves, points);
  const fairband_matrix b = fairband_row_major(y, others, points);
  fairband_status status;
  switch (design) {
    case MEAN:
      status = fairband_mean_band(w, &a, band, &error);
      break;
    case PAIRED:
      status = fairband_paired_band(w, &a, &b, band, &error);
      break;
    case DIFFERENCE:
      status = fairband_difference_band(w, &a, &b, draw_choice(2, 1), band, &error);
      break;
    case ACCUMULATED:
      status = accumulated(w, x, curves, band);
      break;
    case COVARIANCE:
      status = from_covariance(w, estimate, x, curves, band);
      break;
    case REPLICATES:
      status = fairband_band_from_replicates(w, estimate, points, &a, draw_df(), band, &error);
      break;
    default:
      status =
          fairband_band_from_standard_error(w, estimate, errors, points, draw_df(), band, &error);
  }
  free(x);
  free(y);
  free(estimate);
  free(errors);
  return status;
}

static int point_is_sane(const fairband_band* band, const fairband_options* options, size_t k) {
  const double lower = band->lower[k], upper = band->upper[k], estimate = band->estimate[k];
  if (band->point_status[k] == FAIRBAND_POINT_TOO_FEW_CURVES) {
    return EXPECT(isnan(lower) && isnan(upper));
  }
  return EXPECT(isfinite(estimate) && lower <= estimate && estimate <= upper) &&
         EXPECT(options->alternative == FAIRBAND_LESS ? lower == -INFINITY : isfinite(lower)) &&
         EXPECT(options->alternative == FAIRBAND_GREATER ? upper == INFINITY : isfinite(upper)) &&
         EXPECT(isfinite(band->roughness[k]) && band->roughness[k] >= 0) &&
         (band->point_status[k] == FAIRBAND_POINT_NO_SPREAD ||
          EXPECT(band->standard_error[k] > 0 && band->critical[k] >= 0 &&
                 band->local_df[k] >= band->df));
}

static void check_pvalues(const fairband_workspace* workspace, const fairband_band* band,
                          double alpha) {
  const size_t points = band->length;
  double *null_curve = doubles(points), *pvalues = doubles(points), smallest = NAN;
  const double distance = one_in(4) ? magnitude(100) : 6;
  for (size_t k = 0; k < points; ++k) {
    null_curve[k] =
        band->estimate[k] + band->standard_error[k] * distance * (2 * uniform(&state) - 1);
  }
  spoil(null_curve, points, 6);
  if (succeeded(
          fairband_pvalues(workspace, null_curve, points, pvalues, points, &smallest, &error))) {
    for (size_t k = 0; k < points; ++k) {
      const int excluded = null_curve[k] < band->lower[k] || null_curve[k] > band->upper[k];
      const int usable = band->point_status[k] == FAIRBAND_POINT_USABLE;
      if (!(usable ? EXPECT(0 <= smallest && smallest <= pvalues[k] && pvalues[k] <= 1) &&
                         EXPECT((pvalues[k] <= alpha) == excluded)
                   : EXPECT(isnan(pvalues[k])))) {
        break;
      }
    }
  }
  free(null_curve);
  free(pvalues);
}

static void check_band(size_t design, fairband_workspace* workspace, size_t points,
                       const fairband_options* options) {
  fairband_band band = {.size = sizeof band, .length = points, .point_status = malloc(points)};
  double** const arrays[] = {&band.estimate, &band.standard_error, &band.lower,   &band.upper,
                             &band.critical, &band.roughness,      &band.local_df};
  for (size_t j = 0; j < COUNT(arrays); ++j) *arrays[j] = doubles(points);
  if (succeeded(make_band(design, workspace, &band))) {
    ++banded[design];
    int sane = EXPECT(band.df > 1) && EXPECT(band.price_of_fairness >= 0) &&
               EXPECT(isfinite(band.price_of_fairness));
    for (size_t k = 0; sane && k < points; ++k) sane = point_is_sane(&band, options, k);
    if (sane && one_in(3)) check_pvalues(workspace, &band, 1 - options->confidence_level);
  }
  for (size_t j = 0; j < COUNT(arrays); ++j) free(*arrays[j]);
  free(band.point_status);
}

static void run_case(void) {
  seed_the_case();
  const size_t design = current % DESIGNS;
  const size_t points = 2 + below(one_in(2) ? 4 : 18);
  double *grid = doubles(points), *roughness = doubles(points);
  Settings settings;
  fill_grid(grid, points);
  draw_settings(&settings, grid, points);
  if (design == STANDARD_ERROR || one_in(10)) {
    fill_positive(roughness, points, magnitude(4) / (grid[points - 1] - grid[0]));
    settings.options.known_roughness = roughness;
    settings.options.known_roughness_length = points;
  }
  fairband_workspace* workspace = NULL;
  ++tried[design];
  if (succeeded(fairband_workspace_create(grid, points, &settings.options, &workspace, &error))) {
    check_band(design, workspace, points, &settings.options);
  }
  fairband_workspace_destroy(workspace);
  free(grid);
  free(roughness);
}

int main(int argc, char** argv) {
  const unsigned long first = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
  const unsigned long count = argc > 2 ? strtoul(argv[2], NULL, 10) : 7000;
  for (current = first; current < first + count; ++current) run_case();
  for (int design = 0; design < DESIGNS; ++design) {
    printf("design %d: %lu bands from %lu inputs\n", design, banded[design], tried[design]);
    /* A library that refused everything would pass all of the above. */
    if (tried[design] >= 100) CHECK(banded[design] >= tried[design] / 5);
  }
  return report();
}
