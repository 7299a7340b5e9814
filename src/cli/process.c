#include "cli/process.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

/* Leaves `line` empty if the file cannot be read. */
static void first_line(const char *folder, const char *name, char *line, int size)
{
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "/sys/fs/cgroup%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (!file || !fgets(line, size, file))
        line[0] = '\0';
    if (file)
        fclose(file);
}

/* Processor time allowed per unit of time; "max" or -1 is no limit. */
static double share(const char *quota_text, const char *period_text)
{
    const double quota = strtod(quota_text, NULL), period = strtod(period_text, NULL);
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

/* The process's group in the unified hierarchy; empty if it has none. */
static void own_group(char *group, size_t size)
{
    group[0] = '\0';
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (!file)
        return;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file))
        if (strncmp(line, "0::", 3) == 0)
            snprintf(group, size, "%.*s", (int)strcspn(line + 3, "\n"), line + 3);
    fclose(file);
}

int xf_process_cores(void)
{
    char quota[64], period[64], group[PATH_MAX];
    first_line("/cpu", "cpu.cfs_quota_us", quota, sizeof quota);
    first_line("/cpu", "cpu.cfs_period_us", period, sizeof period);
    double cores = fmin(omp_get_num_procs(), share(quota, period));
    /* Every group above ours limits it too. */
    own_group(group, sizeof group);
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        first_line(group, "cpu.max", quota, sizeof quota);
        cores = fmin(cores, share(quota, quota + strcspn(quota, " ")));
    }
    return (int)ceil(cores);
}

void xf_process_keep_memory(void)
{
#ifdef __GLIBC__
    enum { LATER_STEP = 1 << 20, FIRST_BLOCK = 1 << 20 };
    /* Address space costs nothing until it is touched, unless a limit counts it. */
    const double first_step =
        isinf(xf_memory_under_limits()) ? fmin(2e9, xf_memory_available() / 2) : 8e6;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_TOP_PAD, (int)first_step);
    /* Taking one block grows the heap by that step. */
    char *volatile block = malloc(FIRST_BLOCK);
    if (block)
        xf_memory_use_huge_pages(block, (size_t)first_step);
    free(block);
    mallopt(M_TOP_PAD, LATER_STEP);
#endif
}

typedef enum { OBEYING, HOLDING, ENDING } signal_state;

static _Atomic signal_state state;
static atomic_int caught_signal;
static xf_folder *_Atomic guarded;

static void on_signal(int number)
{
    caught_signal = number;
    signal_state expected = OBEYING;
    if (!atomic_compare_exchange_strong(&state, &expected, ENDING))
        return;
    if (guarded)
        xf_folder_interrupt(guarded);
    signal(number, SIG_DFL);
    kill(getpid(), number);
}

void xf_process_handle_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        struct sigaction before;
        /* One that is ignored, as under nohup, stays so. */
        if (sigaction(endings[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(endings[i], &action, NULL);
    }
}

void xf_process_hold_signals(void)
{
    signal_state before = OBEYING;
    if (!atomic_compare_exchange_strong(&state, &before, HOLDING) && before == ENDING)
        for (;;)
            pause(); /* another thread is ending the process */
}

void xf_process_obey_signals(xf_folder *folder)
{
    guarded = folder;
    state = OBEYING;
    if (caught_signal != 0)
        on_signal(caught_signal);
}
