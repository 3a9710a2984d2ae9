// All that fairband says in words. For every kind of result there is
//
//     warnings(result)     the notes that the user should be shown,
//     summary(result)      what it says when printed, as text or HTML, and
//     paragraph(result)    a paragraph for a paper.
//
// This header also brings in studies, families and planning, whose results have labels. No header
// that only computes numbers includes any of them.
#pragma once

#include "fairband/planning.hpp"
#include "fairband/text/advice.hpp"
#include "fairband/text/band_paragraphs.hpp"
#include "fairband/text/band_summaries.hpp"
#include "fairband/text/exact_advice.hpp"
#include "fairband/text/exact_text.hpp"
#include "fairband/text/power_text.hpp"
#include "fairband/text/study_advice.hpp"
#include "fairband/text/study_paragraphs.hpp"
#include "fairband/text/study_summaries.hpp"
#include "fairband/text/visits_advice.hpp"
