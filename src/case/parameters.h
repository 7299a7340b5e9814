/* The names that formulas may use: the study's variables, "parameters", and their settings. */
#ifndef XF_CASE_PARAMETERS_H
#define XF_CASE_PARAMETERS_H

#include "case/document.h"
#include "case/reader.h"

typedef struct {
    const char *name;
    const cJSON *item;   /* a parameter's value, or a study variable's list */
    const char *setting; /* the value from --set, or null */
} xf_definition;

/* The study's variables come first, in the document's order. */
typedef struct {
    xf_definition *items;
    int count, variable_count;
} xf_definitions;

/* Reads "study" and "parameters", applies the settings, and fills in the document's study. */
xf_status xf_parameters_read(xf_reader *reader, const char *const *settings, int setting_count,
                             xf_definitions *definitions, xf_document *document);

/* Makes the reader's scope hold the values of one run. */
xf_status xf_parameters_of_run(xf_reader *reader, const xf_definitions *definitions,
                               const xf_document *document, int run);

#endif
