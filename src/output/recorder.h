/* Writes a study's result folder: what comes as the runs go, and the tables at the end. */
#ifndef XF_OUTPUT_RECORDER_H
#define XF_OUTPUT_RECORDER_H

#include "output/pictures.h"
#include "study/study.h"

typedef struct {
    const xf_results *results;
    xf_folder *folder;
    xf_pictures *pictures;
    FILE *partial_growth;
} xf_recorder;

/* Fails if the folder cannot take the results. Close the recorder on failure too. */
xf_status xf_recorder_open(xf_recorder *recorder, const xf_results *results, const char *path,
                           xf_error *error);
/* For xf_study_solve. With a null recorder it asks for the same solutions and writes nothing. */
xf_study_observer xf_recorder_observer(xf_recorder *recorder);
/* Writes the tables and the report, and replaces the earlier results. */
xf_status xf_recorder_commit(xf_recorder *recorder, xf_error *error);
/* Accepts a zeroed recorder. */
void xf_recorder_close(xf_recorder *recorder);

#endif
