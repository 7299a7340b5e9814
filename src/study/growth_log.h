/* Passes on the warnings and progress of the many solves of a growth. */
#ifndef XF_STUDY_GROWTH_LOG_H
#define XF_STUDY_GROWTH_LOG_H

#include "base/memory.h"

typedef struct {
    const xf_listener *listener;
    int step, step_count;
    const char **said;
    int said_count;
    xf_pool *pool;
} xf_growth_log;

/* Names the step in what it hears, and drops a warning that repeats one but for its figures. */
xf_listener xf_growth_log_listener(xf_growth_log *log);

#endif
