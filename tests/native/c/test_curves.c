/* The calls that prepare curves: angles on one turn, and visits on a schedule or a grid. */
#include "reading.h"

enum { SUBJECTS = 40, ROUNDS = 4, VISITS = SUBJECTS * ROUNDS };

static const double weeks[ROUNDS] = {0, 4, 12, 24};
static int64_t ids[VISITS];
static double times[VISITS], values[VISITS];
static const fairband_visits visits = {ids, times, values, VISITS};
static fairband_result* out;
static fairband_error* const e = &error;

static void angles_come_on_one_turn(void) {
  const double angles[] = {355, 5, 15, 2, 12, 22}, unwrapped[] = {-5, 5, 15, 2, 12, 22};
  const double lower[] = {-365, -355, -345, -358, -348, -338};
  const fairband_matrix x = fairband_row_major(angles, 2, 3);
  const fairband_matrix target = fairband_row_major(lower, 1, 3);
  SUCCEEDS(fairband_make_unwrapped(&x, 360, NULL, out, e));
  CHECK(is_kind(out, "curves") && has_numbers(out, "curves", unwrapped, 6, 0));
  CHECK(field(out, "curves").rows == 2 && field(out, "grid").type == FAIRBAND_TYPE_NONE);
  SUCCEEDS(fairband_make_unwrapped(&x, 360, &target, out, e));
  CHECK(has_numbers(out, "curves", lower, 6, 0) && warning(out, "scattered_angles")[0] == '\0');

  const char* text = NULL;
  REFUSES(result_summary(out, NULL, 0, &text, e), WRONG_TYPE, "no summary");
  REFUSES(result_paragraph(out, NULL, &text, e), WRONG_TYPE, "no summary");
  REFUSES(make_test(out, NULL, 0, out, e), WRONG_TYPE, "is of the kind 'curves'");
}

static void bad_angles(void) {
  const fairband_matrix x = fairband_row_major(weeks, 2, 2), wide = fairband_row_major(weeks, 1, 4);
  const fairband_matrix none = fairband_row_major(NULL, 0, 1000000000);
  MISSES(make_unwrapped(NULL, 360, NULL, out, e), "x");
  MISSES(make_unwrapped(&x, 360, NULL, NULL, e), "result");
  REFUSES(make_unwrapped(&none, 360, NULL, out, e), TOO_LITTLE_DATA, "one or more curves");
  REFUSES(make_unwrapped(&x, 0, NULL, out, e), INVALID_OPTION, "period must be");
  REFUSES(make_unwrapped(&x, NAN, NULL, out, e), INVALID_OPTION, "period must be");
  REFUSES(make_unwrapped(&x, 360, &wide, out, e), SHAPE_MISMATCH, "near_curves has 4");
}

/* The subjects come in falling order of their ids, within a few days of each planned week. */
static void fill_visits(void) {
  uint64_t seed = 1;
  for (size_t i = 0; i < VISITS; ++i) {
    ids[i] = 1000000000000 - 7 * (int64_t)(i / ROUNDS);
    times[i] = weeks[i % ROUNDS] + (uniform(&seed) - 0.5) / 2;
    values[i] = 10 * sqrt(times[i] + 1) + uniform(&seed);
  }
  values[VISITS - 2] = NAN;
}

static void the_advice_about_a_schedule_leads_to_a_band(void) {
  double grid[101], curves[VISITS];
  size_t points = 0;
  fairband_workspace* w = NULL;
  SUCCEEDS(fairband_visits_grid(&visits, 1, grid, COUNT(grid), &points, e));
  SUCCEEDS(fairband_workspace_create(grid, points, NULL, &w, e));
  SUCCEEDS(fairband_make_visits_band(w, &visits, 1, 0, out, e));
  CHECK(strstr(warning(out, "schedule"), "fairband_make_curves_of_visits (grid = NULL)") != NULL);
  fairband_workspace_destroy(w);

  SUCCEEDS(fairband_make_curves_of_visits(&visits, NULL, 0, out, e));
  CHECK(has_numbers(out, "grid", weeks, ROUNDS, 0.1) && field(out, "ids").length == SUBJECTS);
  CHECK(number(out, "ids[0]") == (double)ids[VISITS - 1]);
  SUCCEEDS(fairband_result_numbers(out, "grid", grid, ROUNDS, e));
  SUCCEEDS(fairband_result_numbers(out, "curves", curves, VISITS, e));
  CHECK(curves[0] == values[VISITS - ROUNDS] && isnan(curves[2]));

  const fairband_matrix x = fairband_row_major(curves, SUBJECTS, ROUNDS);
  SUCCEEDS(fairband_workspace_create(grid, ROUNDS, NULL, &w, e));
  SUCCEEDS(fairband_make_mean_band(w, &x, out, e));
  const double mean = 10 * sqrt(grid[1] + 1) + 0.5;
  CHECK(number(out, "lower[1]") < mean && mean < number(out, "upper[1]"));
  fairband_workspace_destroy(w);
}

static void visits_are_joined_on_a_given_grid(void) {
  const int64_t who[] = {9, 4, 9, 4};
  const double when[] = {0, 1, 2, 3}, what[] = {10, 1, 20, 5}, grid[] = {1, 1.5, 2};
  const double joined[] = {1, 2, 3, 15, 17.5, 20};
  const fairband_visits few = {who, when, what, 4};
  SUCCEEDS(fairband_make_curves_of_visits(&few, grid, 3, out, e));
  CHECK(has_numbers(out, "curves", joined, 6, 1e-15) && number(out, "ids[1]") == 9);
  REFUSES(make_curves_of_visits(&few, NULL, 0, out, e), INVALID_DATA, "no common schedule");
}

static void bad_visits(void) {
  const fairband_visits timeless = {ids, NULL, values, VISITS}, none = {NULL, NULL, NULL, 0};
  const fairband_visits endless = {ids, times, values, SIZE_MAX};
  const double backwards[] = {1, 0};
  MISSES(make_curves_of_visits(NULL, NULL, 0, out, e), "visits");
  MISSES(make_curves_of_visits(&visits, NULL, 2, out, e), "grid");
  MISSES(make_curves_of_visits(&timeless, NULL, 0, out, e), "the times of a group");
  REFUSES(make_curves_of_visits(&endless, NULL, 0, out, e), SHAPE_MISMATCH, "subjects");
  REFUSES(make_curves_of_visits(&none, NULL, 0, out, e), INVALID_DATA, "no common schedule");
  REFUSES(make_curves_of_visits(&none, weeks, ROUNDS, out, e), INVALID_DATA, "at least one");
  REFUSES(make_curves_of_visits(&visits, weeks, 0, out, e), INVALID_GRID, "points must lie");
  REFUSES(make_curves_of_visits(&visits, weeks, SIZE_MAX, out, e), INVALID_GRID, "points must lie");
  REFUSES(make_curves_of_visits(&visits, backwards, 2, out, e), INVALID_GRID, "increas");
}

int main(void) {
  out = new_result();
  angles_come_on_one_turn();
  bad_angles();
  fill_visits();
  the_advice_about_a_schedule_leads_to_a_band();
  visits_are_joined_on_a_given_grid();
  bad_visits();
  fairband_result_destroy(out);
  return report();
}
