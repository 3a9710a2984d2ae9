/* Hostile inputs for the calls that only fill results: each gives a sane result or a status with a
 * message. test_hostile.c has the bands that go into arrays.
 *
 * `c_extremes FIRST COUNT` runs other cases, or a failing one alone. */
#include "hostile_inputs.h"

enum { SLOPE, CORRELATION, ANGLES, VISITS, STUDY, SMOOTHNESS, TOPICS };

static fairband_result *result, *other;

/* The caller frees it. */
static double* numbers_of(const fairband_result* source, const char* name) {
  const size_t length = field(source, name).length;
  double* const values = doubles(length);
  SUCCEEDS(fairband_result_numbers(source, name, values, length, &error));
  return values;
}

static void check_words(const fairband_result* source) {
  const char* paragraph = "";
  warning(source, "");
  SUCCEEDS(fairband_result_paragraph(source, NULL, &paragraph, &error));
  EXPECT(summary(source)[0] != '\0' && paragraph[0] != '\0');
}

/* `bound` is the largest size that the estimate may have. */
static void check_band(const fairband_result* band, double bound) {
  double *lower = numbers_of(band, "lower"), *upper = numbers_of(band, "upper");
  double *estimate = numbers_of(band, "estimate"), *status = numbers_of(band, "status");
  for (size_t k = 0; k < field(band, "grid").length; ++k) {
    const int is_sane = status[k] == FAIRBAND_POINT_TOO_FEW_CURVES
                            ? EXPECT(isnan(lower[k]) && isnan(upper[k]))
                            : EXPECT(fabs(estimate[k]) <= bound && lower[k] <= estimate[k] &&
                                     estimate[k] <= upper[k]);
    if (!is_sane) break;
  }
  free(lower);
  free(upper);
  free(estimate);
  free(status);
}

/* The caller frees its data. */
static fairband_matrix draw_matrix(size_t rows, size_t columns) {
  double* const values = doubles(rows * columns);
  fill_data(values, rows, columns);
  return fairband_row_major(values, rows, columns);
}

static int relate(const fairband_workspace* w, size_t points, int correlates) {
  const size_t curves = one_in(30) ? below(3) : 4 + below(14), count = below(3);
  fairband_matrix y = draw_matrix(curves, points), others[3];
  for (size_t j = 0; j <= count; ++j) others[j] = draw_matrix(curves, one_in(2) ? 1 : points);
  const fairband_matrix* const x = one_in(20) ? &y : &others[count];
  const int made =
      succeeded((correlates ? fairband_make_correlation_band : fairband_make_slope_band)(
          w, &y, x, others, count, result, &error));
  if (made) {
    check_band(result, correlates ? 1 : DBL_MAX);
    if (one_in(4)) check_words(result);
    if (succeeded(fairband_make_test(result, NULL, 0, result, &error))) {
      EXPECT(0 <= number(result, "pvalue") && number(result, "pvalue") <= 1);
    }
  }
  free((void*)y.data);
  for (size_t j = 0; j <= count; ++j) free((void*)others[j].data);
  return made;
}

static int unwrap(size_t points) {
  const fairband_matrix x = draw_matrix(below(8), points), target = draw_matrix(below(3), points);
  const double period = one_in(6) ? extreme() : magnitude(one_in(3) ? 150 : 2);
  const int made =
      succeeded(fairband_make_unwrapped(&x, period, one_in(3) ? &target : NULL, result, &error));
  if (made) {
    const double* const given = x.data;
    double* const moved = numbers_of(result, "curves");
    for (size_t j = 0; j < x.length; ++j) {
      if (!EXPECT(isnan(given[j]) ? isnan(moved[j]) : isfinite(moved[j]))) break;
    }
    warning(result, "");
    free(moved);
  }
  free((void*)x.data);
  free((void*)target.data);
  return made;
}

/* Subjects are seen near the grid's points. Their visits become curves, or are smoothed. */
static int visit(const fairband_workspace* w, const double* grid, size_t points) {
  const size_t subjects = 1 + below(25), length = subjects * points;
  const double jitter = one_in(3) ? 0 : magnitude(2) / 20 * (grid[1] - grid[0]);
  const fairband_matrix values = draw_matrix(subjects, points);
  double* const times = doubles(length);
  int64_t* const ids = calloc(length, sizeof(int64_t));
  for (size_t j = 0; j < length; ++j) {
    ids[j] = (int64_t)(one_in(20) ? below(1000) : j / points);
    times[j] = grid[j % points] + jitter * (uniform(&state) - 0.5);
  }
  spoil(times, length, 6);
  const fairband_visits visits = {ids, times, values.data, length};
  if (succeeded(fairband_make_visits_band(w, &visits, 1, 0, result, &error))) {
    check_band(result, DBL_MAX);
    check_words(result);
  }
  const int has_grid = one_in(4);
  const int made = succeeded(fairband_make_curves_of_visits(&visits, has_grid ? grid : NULL,
                                                            has_grid ? points : 0, result, &error));
  if (made) {
    const fairband_field shape = field(result, "curves");
    double *found = numbers_of(result, "grid"), *curves = numbers_of(result, "curves");
    EXPECT(shape.rows == field(result, "ids").length &&
           shape.columns == field(result, "grid").length);
    for (size_t k = 1; k < shape.columns; ++k) EXPECT(found[k - 1] < found[k]);
    for (size_t j = 0; j < shape.length && EXPECT(!isinf(curves[j])); ++j) continue;
    free(found);
    free(curves);
  }
  free((void*)values.data);
  free(times);
  free(ids);
  return made;
}

static void check_family(fairband_status status) {
  if (!succeeded(status)) return;
  const size_t size = field(other, "bands").length;
  double* const pvalues = numbers_of(other, "pvalues");
  for (size_t j = 0; j < size; ++j) EXPECT(0 <= pvalues[j] && pvalues[j] <= 1);
  free(pvalues);
  check_words(other);
  SUCCEEDS(fairband_make_family_band(other, below(size), other, &error));
  check_band(other, DBL_MAX);
}

static void follow_up(void) {
  static const char* const effects[] = {"group", "speed", "group:speed", "group:pace",
                                        "speed:pace"};
  const fairband_pair pair = {(int64_t)below(4), (int64_t)below(3)};
  fairband_comparisons wanted = {.size = sizeof wanted, .effect = PICK(effects)};
  const size_t choice = below(4);
  if (choice == 0) wanted.against = &pair.first;
  if (choice == 1) wanted.consecutive = 1;
  if (choice == 2) wanted.pairs = &pair, wanted.pairs_length = 1;
  if (one_in(4)) wanted.by = effects[below(2)];
  check_words(result);
  check_family(fairband_make_comparisons(result, &wanted, other, &error));
  check_family(fairband_make_slopes_by(result, effects, below(3), other, &error));
  check_family(fairband_make_means(result, effects, below(3), other, &error));
}

/* The last group and the last speed are often rare, which leaves cells thin or empty. */
static int study(const fairband_workspace* w, size_t points) {
  enum { MOST = 18 * 9 };
  int64_t groups[MOST], speeds[MOST], ids[MOST];
  const size_t subjects = 6 + below(13), trials = 3 * (1 + below(3));
  const int rarity = one_in(2) ? 1 : 8;
  size_t curves = 0;
  for (size_t s = 0; s < subjects; ++s) {
    const int64_t group = s % 3 == 2 && one_in(rarity) ? 2 : (int64_t)(s % 2);
    for (size_t trial = 0; trial < trials; ++trial) {
      if (trial % 3 == 2 && !one_in(rarity)) continue;
      groups[curves] = group;
      speeds[curves] = (int64_t)(trial % 3);
      ids[curves++] = (int64_t)s;
    }
  }
  const fairband_matrix y = draw_matrix(curves, points), paces = draw_matrix(curves, 1);
  const fairband_factor group = {"group", groups, curves}, speed = {"speed", speeds, curves};
  const fairband_factor id = {"id", ids, curves};
  const fairband_covariate pace = {"pace", paces.data, curves};
  fairband_variables variables = {.size = sizeof variables,
                                  .between = &group,
                                  .within = &speed,
                                  .covariates = &pace,
                                  .subject = &id};
  variables.between_length = !one_in(4);
  variables.within_length = !one_in(3);
  variables.covariates_length = one_in(2);
  if (variables.covariates_length > 0) {
    variables.center = draw_choice(2, 1);
    variables.slopes = draw_choice(2, 1);
  }
  const int made =
      succeeded(fairband_make_study(w, &y, 1, &variables, NULL, (int32_t)below(6), result, &error));
  if (made) follow_up();
  free((void*)y.data);
  free((void*)paces.data);
  return made;
}

static int plan(const fairband_workspace* w, const double* grid, size_t points) {
  const fairband_matrix effect = draw_matrix(1, points);
  const int64_t n = 3 + (int64_t)below(10);
  fairband_scenario scenario = {.size = sizeof scenario, .effect = &effect, .n_samples = 100};
  scenario.fwhm = one_in(8) ? extreme() : magnitude(1) * (grid[points - 1] - grid[0]) / 3;
  const int made = succeeded(fairband_make_power(w, &scenario, &n, 1, result, &error));
  if (made) {
    EXPECT(0 <= number(result, "power") && number(result, "power") <= 1);
    check_words(result);
  }
  free((void*)effect.data);
  return made;
}

/* Whether the call of the topic gave a result. */
static int run_topic(size_t topic, const fairband_workspace* w, const double* grid, size_t points) {
  switch (topic) {
    case SLOPE:
    case CORRELATION:
      return relate(w, points, topic == CORRELATION);
    case ANGLES:
      return unwrap(points);
    case VISITS:
      return visit(w, grid, points);
    case STUDY:
      return study(w, points);
    default:
      return plan(w, grid, points);
  }
}

static int run_case(size_t topic) {
  seed_the_case();
  const size_t points = 2 + below(one_in(2) ? 4 : 10);
  double* const grid = doubles(points);
  Settings settings;
  fill_grid(grid, points);
  draw_settings(&settings, grid, points);
  /* Most of these calls refuse many options, and a simulation would repeat slow ones. */
  const fairband_options* const options =
      topic != SMOOTHNESS && one_in(3) ? &settings.options : NULL;
  fairband_workspace* w = NULL;
  const int made = succeeded(fairband_workspace_create(grid, points, options, &w, &error)) &&
                   run_topic(topic, w, grid, points);
  fairband_workspace_destroy(w);
  free(grid);
  return made;
}

int main(int argc, char** argv) {
  const unsigned long first = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
  const unsigned long count = argc > 2 ? strtoul(argv[2], NULL, 10) : 2400;
  unsigned long tried[TOPICS] = {0}, made[TOPICS] = {0};
  result = new_result();
  other = new_result();
  for (current = first; current < first + count; ++current) {
    ++tried[current % TOPICS];
    if (run_case(current % TOPICS)) ++made[current % TOPICS];
  }
  for (int topic = 0; topic < TOPICS; ++topic) {
    printf("topic %d: %lu results from %lu inputs\n", topic, made[topic], tried[topic]);
    /* A library that refused everything would pass all of the above. */
    if (tried[topic] >= 100) CHECK(made[topic] >= tried[topic] / 5);
  }
  fairband_result_destroy(result);
  fairband_result_destroy(other);
  return report();
}
