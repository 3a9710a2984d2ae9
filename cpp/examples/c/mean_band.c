/* Prints the lower limit, the upper limit and the p-value against zero at each grid point.
 *
 *     mean_band < ../curves.txt
 */
#include <fairband.h>
#include <stdio.h>
#include <stdlib.h>

static int print_band(const double* values, size_t curves, size_t points, double* lower,
                      double* upper, double* pvalues) {
  fairband_options options;
  fairband_options_init(&options, sizeof options);
  options.intervals = 3;

  const fairband_matrix x = fairband_row_major(values, curves, points);
  fairband_band band = {.size = sizeof band, .length = points, .lower = lower, .upper = upper};
  fairband_workspace* workspace = NULL;
  fairband_error error;

  fairband_status status = fairband_workspace_create(NULL, points, &options, &workspace, &error);
  if (!status) status = fairband_mean_band(workspace, &x, &band, &error);
  if (!status) status = fairband_pvalues(workspace, NULL, 0, pvalues, points, NULL, &error);
  fairband_workspace_destroy(workspace);
  if (status) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }

  for (size_t k = 0; k < points; ++k) printf("%.10g %.10g %.10g\n", lower[k], upper[k], pvalues[k]);
  return 0;
}

int main(void) {
  if (fairband_abi_version() != FAIRBAND_ABI_VERSION) {
    fprintf(stderr, "fairband.h does not match the library; build this program again\n");
    return 1;
  }
  size_t curves = 0, points = 0;
  if (scanf("%9zu %9zu", &curves, &points) != 2 || curves > 1000000 || points > 1000000) {
    fprintf(stderr, "the input must start with the numbers of curves and points\n");
    return 1;
  }
  double* const values = calloc(curves + 3, points * sizeof(double)); /* and three rows of output */
  size_t count = 0;
  while (values && count < curves * points && scanf("%lf", &values[count]) == 1) ++count;
  int failed = !values || count < curves * points;
  if (failed) {
    fprintf(stderr, "%s\n", values ? "the input has too few values" : "out of memory");
  } else {
    double* const out = values + count;
    failed = print_band(values, curves, points, out, out + points, out + 2 * points);
  }
  free(values);
  return failed;
}
