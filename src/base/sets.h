/* Disjoint sets of the integers below a size: parent[i] = i to start. */
#ifndef XF_BASE_SETS_H
#define XF_BASE_SETS_H

static inline void xf_sets_reset(int *parent, int size)
{
    for (int i = 0; i < size; i++)
        parent[i] = i;
}

/* The least member of the set that holds `item`. */
static inline int xf_sets_find(int *parent, int item)
{
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

static inline void xf_sets_join(int *parent, int a, int b)
{
    a = xf_sets_find(parent, a);
    b = xf_sets_find(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

#endif
