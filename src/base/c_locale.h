/* Makes this thread read and print numbers with a decimal point, whatever the program's locale. */
#ifndef XF_BASE_C_LOCALE_H
#define XF_BASE_C_LOCALE_H

#include <locale.h>

/* Returns what xf_c_locale_leave needs. Calls may nest. */
static inline locale_t xf_c_locale_enter(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static inline void xf_c_locale_leave(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

#endif
