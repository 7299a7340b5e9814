/* CHOLMOD opens four OpenMP regions for each update of a supernode. Even a region of one thread
   costs libgomp an allocation and a system call, which is a third of a 2D factorisation. So the
   program has its own entry to regions, which the loader binds CHOLMOD to: where no region may have
   a second thread and the caller is alone in its team, the body is simply called. */
#include <dlfcn.h>
#include <omp.h>
#include <stdatomic.h>
#include <string.h>

typedef void region_starter(void (*body)(void *), void *data, unsigned threads, unsigned flags);

#if defined(__GNUC__) && !defined(__clang__)
__attribute__((visibility("default"))) void GOMP_parallel(void (*body)(void *), void *data,
                                                          unsigned threads, unsigned flags)
{
    if (omp_get_max_active_levels() == 0 && omp_get_num_threads() == 1) {
        body(data);
        return;
    }
    static void *_Atomic found;
    if (!found)
        found = dlsym(RTLD_NEXT, "GOMP_parallel");
    void *address = found;
    region_starter *start = NULL;
    memcpy(&start, &address, sizeof start);
    start(body, data, threads, flags);
}
#endif
