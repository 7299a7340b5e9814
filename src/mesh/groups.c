#include "mesh/groups.h"

#include <stdio.h>
#include <string.h>

static const char entry_prefix[] = "boundary[";

xf_group_text xf_group_names(const xf_mesh *mesh, bool regions)
{
    xf_group_text names = {"none"};
    size_t used = 0;
    for (int i = 0; i < mesh->group_count && used < sizeof names.text; i++) {
        const xf_group *group = &mesh->groups[i];
        if (group->is_region == regions &&
            strncmp(group->name, entry_prefix, strlen(entry_prefix)) != 0)
            used += (size_t)snprintf(names.text + used, sizeof names.text - used, "%s\"%s\"",
                                     used ? ", " : "", group->name);
    }
    if (used >= sizeof names.text)
        memcpy(names.text + sizeof names.text - 4, "...", 4);
    return names;
}

xf_group_text xf_entry_group_name(int entry)
{
    xf_group_text name;
    snprintf(name.text, sizeof name.text, "%s%d]", entry_prefix, entry);
    return name;
}

const xf_group *xf_entry_group(const xf_mesh *mesh, int entry)
{
    const xf_group_text name = xf_entry_group_name(entry);
    for (int i = mesh->group_count - 1; i >= 0; i--)
        if (strcmp(mesh->groups[i].name, name.text) == 0)
            return &mesh->groups[i];
    return NULL;
}

bool xf_group_holds(const xf_group *group, int item)
{
    int low = 0, high = group ? group->count : 0;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (group->items[middle] == item)
            return true;
        if (group->items[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}
