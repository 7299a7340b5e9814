/* What users look at: report.html, its plots as .svg files, and the fields as VTU. */
#ifndef XF_OUTPUT_PICTURES_H
#define XF_OUTPUT_PICTURES_H

#include "output/folder.h"
#include "study/results.h"

/* What the report keeps of one run: its outline and finished figures, not its mesh. It serves one
   thread at a time. */
typedef struct xf_pictures xf_pictures;

xf_status xf_pictures_create(xf_pictures **pictures, xf_error *error);
/* Accepts null. */
void xf_pictures_free(xf_pictures *pictures);

/* Whether to keep this run's solution for xf_pictures_add_run: every run with `fields`; else the
   run that the report draws, and a few that stand in if that one fails. */
bool xf_pictures_wants_solution(const xf_document *document, int run_index);

/* Call after each finished run, in any order; with growth, with its last step's solution.
   `solution` may be null. Writes fields-RUN.vtu if the case asks for fields. */
xf_status xf_pictures_add_run(xf_pictures *pictures, const xf_document *document, int run_index,
                              const xf_case *run, const xf_solution *solution, xf_folder *folder,
                              xf_error *error);

/* Call after each step of growth, from step 0 up. If the case asks for fields, writes
   fields-RUN-STEP.vtu, and xf_pictures_add_run then writes fields-RUN.pvd, which plays them. */
xf_status xf_pictures_add_step(xf_pictures *pictures, const xf_document *document, int run_index,
                               int step, const xf_solution *solution, xf_folder *folder,
                               xf_error *error);

/* Writes report.html and a plot-NAME.svg for each of its figures, unless the case turns the report
   off. Runs that failed are listed as such. */
xf_status xf_pictures_write_report(const xf_pictures *pictures, const xf_results *results,
                                   xf_folder *folder, xf_error *error);

#endif
