/* A case file as read: its study, and the case of each of its runs. */
#ifndef XF_CASE_DOCUMENT_H
#define XF_CASE_DOCUMENT_H

#include "case/case.h"

typedef struct {
    const char *name;
    double *values; /* one value if --set pins it */
    int count;
} xf_study_variable;

typedef struct {
    const char *name;  /* the file's name in messages */
    const char *text;  /* the file as UTF-8 */
    const char *title; /* empty if not given */
    bool has_study, write_fields, write_report;
    xf_study_variable *variables; /* the swept ones, then the refined one */
    int variable_count;
    bool refines; /* the last variable is the refined one */
    xf_integration integrations[XF_INTEGRATION_COUNT];
    int integration_count; /* 0 if the study does not list them */
    /* Runs count from 0. The refined variable changes fastest, then the swept ones from last to
       first, then the integration; so a series is consecutive runs. */
    int run_count;
    struct xf_document_private *private_part;
    xf_pool pool;
} xf_document;

/* Reads the file at `path` ("-": standard input), applies `settings` ("NAME=VALUE" each), and
   validates every run. Messages start with the file's name. Free the document on failure too. */
xf_status xf_document_read(xf_document *document, const char *path, const char *const *settings,
                           int setting_count, const xf_listener *listener, xf_error *error);
/* The same for bytes in memory; mesh paths are relative to the folder of `path`. */
xf_status xf_document_parse(xf_document *document, const char *bytes, size_t size, const char *path,
                            const char *const *settings, int setting_count,
                            const xf_listener *listener, xf_error *error);

double xf_document_variable(const xf_document *document, int run, int variable);
/* Builds the case of one run. Free it on failure too. */
xf_status xf_document_case(const xf_document *document, int run, xf_case *out, xf_error *error);
void xf_document_free(xf_document *document);

#endif
