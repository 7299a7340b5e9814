#include "study/growth_log.h"

#include <string.h>

/* Whether two warnings have the same place, before the colon, and the same words after it. */
static bool same_but_for_figures(const char *a, const char *b)
{
    static const char figures[] = "0123456789.+-e";
    const size_t place = strcspn(a, ":");
    if (strncmp(a, b, place) != 0)
        return false;
    for (a += place, b += place;; a++, b++) {
        a += strspn(a, figures);
        b += strspn(b, figures);
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static xf_status remember(xf_growth_log *log, const char *text)
{
    xf_error ignored = {0};
    XF_RESERVE(log->said, log->said_count + 1, log->pool, &ignored);
    log->said[log->said_count] = xf_pool_text(log->pool, text, &ignored);
    log->said_count += log->said[log->said_count] != NULL;
    return ignored.status;
}

static void take_warning(void *user, const char *text)
{
    xf_growth_log *log = user;
    for (int i = 0; i < log->said_count; i++)
        if (same_but_for_figures(log->said[i], text))
            return;
    /* Without memory to hold it, a warning may come twice. */
    remember(log, text);
    if (log->step == 0)
        xf_warn(log->listener, "%s", text);
    else
        xf_warn(log->listener, "step %d: %s", log->step, text);
}

static void take_progress(void *user, const char *activity, double fraction_done)
{
    const xf_growth_log *log = user;
    (void)fraction_done;
    xf_progress(log->listener, log->step / (log->step_count + 1.0), "step %d of %d: %s", log->step,
                log->step_count, activity);
}

xf_listener xf_growth_log_listener(xf_growth_log *log)
{
    return (xf_listener){take_warning, take_progress, log};
}
