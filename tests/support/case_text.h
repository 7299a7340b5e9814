/* Case files for the reader's tests. In their text ' stands for ", to spare the backslashes. */
#ifndef XF_TESTS_CASE_TEXT_H
#define XF_TESTS_CASE_TEXT_H

#include "case/document.h"

#define STEEL "'material': {'E': 200, 'nu': 0.25}"
#define SQUARE "'mesh': {'box': {'min': [0, 0], 'max': [1, 1], 'cells': [4, 4]}}"
#define CUBE "'mesh': {'box': {'min': [0, 0, 0], 'max': [1, 1, 1], 'cells': [4, 4, 4]}}"
#define EDGE_CRACK "'cracks': [{'points': [[0, 0.5], [0.5, 0.5]]}]"
/* Whole cases, with `rest` as their last keys. */
#define PLANE(rest) "{'model': 'plane_strain', " STEEL ", " SQUARE ", " rest "}"
#define SOLID(rest) "{'model': 'solid', " STEEL ", " CUBE ", " rest "}"
#define MESHED(mesh, rest) "{'model': 'plane_strain', " STEEL ", 'mesh': " mesh ", " rest "}"
#define MADE_OF(material, rest)                                                                    \
    "{'model': 'plane_strain', " SQUARE ", 'material': " material ", " rest "}"

/* What the last call below has read, from the file "in/case.json". */
typedef struct {
    xf_document document;
    xf_case run; /* the first */
    xf_error error;
    char warnings[4096]; /* a line each */
} case_reading;

/* `setting` may be null. */
const case_reading *case_try_bytes(const char *bytes, size_t size, const char *setting);
const case_reading *case_try(const char *text, const char *setting);
/* These fail the test unless the case is read, or is refused with `message` among the words. */
const case_reading *case_read_with(const char *text, const char *setting);
const xf_case *case_read(const char *text);
void case_refused_with(const char *text, const char *setting, const char *message);
void case_refused(const char *text, const char *message);

/* A cmocka teardown. */
int case_forget(void **state);

#endif
