#include "support/case_text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/check.h"

static case_reading last;

int case_forget(void **state)
{
    (void)state;
    xf_case_free(&last.run);
    xf_document_free(&last.document);
    last = (case_reading){0};
    return 0;
}

static void note_warning(void *user, const char *text)
{
    (void)user;
    const size_t used = strlen(last.warnings);
    snprintf(last.warnings + used, sizeof last.warnings - used, "%s\n", text);
}

const case_reading *case_try_bytes(const char *bytes, size_t size, const char *setting)
{
    case_forget(NULL);
    const xf_listener listener = {.warning = note_warning};
    xf_status status = xf_document_parse(&last.document, bytes, size, "in/case.json", &setting,
                                         setting != NULL, &listener, &last.error);
    if (status == XF_OK)
        status = xf_document_case(&last.document, 0, &last.run, &last.error);
    assert_int_equal(status, last.error.status);
    return &last;
}

const case_reading *case_try(const char *text, const char *setting)
{
    char *json = strdup(text);
    assert_non_null(json);
    for (char *quote = strchr(json, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    case_try_bytes(json, strlen(json), setting);
    free(json);
    return &last;
}

const case_reading *case_read_with(const char *text, const char *setting)
{
    assert_ok(case_try(text, setting)->error.status, &last.error);
    return &last;
}

const xf_case *case_read(const char *text)
{
    return &case_read_with(text, NULL)->run;
}

void case_refused_with(const char *text, const char *setting, const char *message)
{
    assert_contains(case_try(text, setting)->error.message, message);
    assert_int_equal(last.error.status, XF_BAD_INPUT);
    assert_memory_equal(last.error.message, "in/case.json:", 13);
}

void case_refused(const char *text, const char *message)
{
    case_refused_with(text, NULL, message);
}
