#include "case/parameters.h"

#include <string.h>

#include "case/sections.h"

static int find(const xf_definitions *definitions, const char *name)
{
    for (int i = 0; i < definitions->count; i++)
        if (strcmp(definitions->items[i].name, name) == 0)
            return i;
    return -1;
}

/* A parameter that is also a study variable gives way to it. */
static xf_status define_all(xf_reader *reader, const cJSON *object, bool in_study,
                            xf_definitions *definitions)
{
    if (!object)
        return XF_OK;
    if (!cJSON_IsObject(object))
        return xf_refuse(reader, object, "expected an object, such as {\"n\": %s}",
                         in_study ? "[11, 21]" : "21");
    for (const cJSON *item = object->child; item; item = item->next) {
        XF_TRY(xf_reader_at(reader, item, xf_formula_check_name(item->string, reader->error)));
        if (cJSON_GetObjectItemCaseSensitive(object, item->string) != item)
            return xf_refuse(reader, item, "duplicate key \"%s\"; keep only one", item->string);
        const bool known = find(definitions, item->string) >= 0;
        if (known && in_study)
            return xf_refuse(reader, item, "is both swept and refined; keep one of them");
        if (known)
            continue;
        XF_RESERVE(definitions->items, definitions->count + 1, reader->pool, reader->error);
        definitions->items[definitions->count++] = (xf_definition){item->string, item, NULL};
        definitions->variable_count += in_study;
    }
    return XF_OK;
}

static xf_status refuse_setting(xf_reader *reader, const xf_definitions *definitions,
                                const char *name)
{
    xf_suggestion suggestion = {.typed = name};
    for (int i = 0; i < definitions->count; i++)
        xf_spelling_offer(&suggestion, definitions->items[i].name);
    if (!suggestion.nearest)
        return xf_fail(reader->error, XF_BAD_INPUT,
                       "--set %.*s: the case has no parameters; define it in \"parameters\"",
                       XF_SHOWN(name));
    return xf_fail(reader->error, XF_BAD_INPUT,
                   "--set %.*s: the case has no such parameter; did you mean \"%s\"?",
                   XF_SHOWN(name), suggestion.nearest);
}

static xf_status apply_setting(xf_reader *reader, const char *setting, xf_definitions *definitions)
{
    char *name = xf_pool_text(reader->pool, setting + strspn(setting, " "), reader->error);
    if (!name)
        return XF_FAILED;
    char *end = strchr(name, '=');
    if (!end || end == name)
        return xf_fail(reader->error, XF_BAD_INPUT, "--set %.*s: write --set NAME=VALUE",
                       XF_SHOWN(setting));
    const char *value = end + 1;
    while (end[-1] == ' ')
        end--;
    *end = '\0';
    const int index = find(definitions, name);
    if (index < 0)
        return refuse_setting(reader, definitions, name);
    definitions->items[index].setting = value;
    return XF_OK;
}

/* A formula in the file sees the parameters before it; a setting sees them all. */
static xf_status evaluate(xf_reader *reader, const xf_definition *definition, int index,
                          double *value)
{
    xf_scope *scope = &reader->scope;
    scope->waits = false;
    if (!definition->setting) {
        scope->visible = index;
        const xf_status status = xf_read_number(reader, definition->item, value);
        scope->visible = scope->count;
        return status;
    }
    xf_field field;
    const xf_status status = xf_formula_compile(definition->setting, XF_FORMULA_NUMBER, scope, NULL,
                                                &field, reader->error);
    if (status == XF_OK)
        *value = field.constant;
    else
        xf_error_prefix(reader->error, "--set %s: ", definition->name);
    return status;
}

/* Evaluates what can be evaluated. A setting may wait for a later parameter, hence the passes. */
static xf_status settle(xf_reader *reader, const xf_definitions *definitions)
{
    for (bool again = true; again;) {
        bool setting_waits = false;
        again = false;
        for (int i = 0; i < definitions->count; i++) {
            const xf_definition *definition = &definitions->items[i];
            double *value = &reader->scope.parameters[i].value;
            if (!isnan(*value) || (i < definitions->variable_count && !definition->setting))
                continue;
            const xf_status status = evaluate(reader, definition, i, value);
            if (status != XF_OK && !reader->scope.waits)
                return status;
            xf_error_clear(reader->error);
            setting_waits |= status != XF_OK && definition->setting;
            again |= status == XF_OK && setting_waits;
        }
    }
    return XF_OK;
}

static xf_status open_scope(xf_reader *reader, const xf_definitions *definitions)
{
    xf_scope *scope = &reader->scope;
    *scope = (xf_scope){.count = definitions->count, .visible = definitions->count};
    XF_NEW(scope->parameters, scope->count, reader->pool, reader->error);
    for (int i = 0; i < scope->count; i++)
        scope->parameters[i] = (xf_parameter){.name = definitions->items[i].name, .value = NAN};
    return XF_OK;
}

xf_status xf_parameters_of_run(xf_reader *reader, const xf_definitions *definitions,
                               const xf_document *document, int run)
{
    XF_TRY(open_scope(reader, definitions));
    xf_parameter *parameters = reader->scope.parameters;
    for (int v = 0; v < definitions->variable_count; v++)
        parameters[v].value = xf_document_variable(document, run, v);
    XF_TRY(settle(reader, definitions));
    /* What is still unknown hangs on a setting that depends on itself: this gives the message. */
    for (int i = 0; i < definitions->count; i++)
        if (isnan(parameters[i].value))
            XF_TRY(evaluate(reader, &definitions->items[i], i, &parameters[i].value));
    return XF_OK;
}

static xf_status read_variable(xf_reader *reader, const xf_definition *definition, int index,
                               xf_study_variable *variable)
{
    variable->name = definition->name;
    XF_TRY(xf_read_list(reader, definition->item, 1, XF_CASE_MAX_RUNS, "values", &variable->count));
    XF_NEW(variable->values, variable->count, reader->pool, reader->error);
    double *value = variable->values;
    if (definition->setting) {
        variable->count = 1;
        return evaluate(reader, definition, index, value);
    }
    for (const cJSON *item = definition->item->child; item; item = item->next)
        XF_TRY(xf_read_number(reader, item, value++));
    return XF_OK;
}

static xf_status read_integrations(xf_reader *reader, const cJSON *list, xf_document *document)
{
    if (!list)
        return XF_OK;
    const cJSON *item = NULL;
    int count = 0;
    XF_TRY(xf_read_one_or_many(reader, list, "schemes", &item, &count));
    for (unsigned seen = 0; document->integration_count < count; item = item->next) {
        int scheme = 0;
        XF_TRY(xf_read_choice(reader, item, xf_integration_names, &scheme));
        if (seen & 1U << scheme)
            return xf_refuse(reader, item, "is listed twice; keep one");
        seen |= 1U << scheme;
        document->integrations[document->integration_count++] = (xf_integration)scheme;
    }
    return XF_OK;
}

static xf_status check_refinement(xf_reader *reader, const cJSON *list,
                                  const xf_study_variable *variable)
{
    const double *v = variable->values;
    for (int i = 1; i < variable->count; i++)
        if (v[i] == v[i - 1] || (v[i] > v[i - 1]) != (v[1] > v[0]))
            return xf_refuse(reader, cJSON_GetArrayItem(list, i),
                             "is repeated or out of order; list the values from coarse to fine");
    return XF_OK;
}

static xf_status read_variables(xf_reader *reader, const cJSON *study,
                                const xf_definitions *definitions, xf_document *document)
{
    XF_NEW(document->variables, definitions->variable_count, reader->pool, reader->error);
    document->variable_count = definitions->variable_count;
    double runs = fmax(1, document->integration_count);
    for (int v = 0; v < document->variable_count; v++) {
        XF_TRY(read_variable(reader, &definitions->items[v], v, &document->variables[v]));
        runs *= document->variables[v].count;
        if (runs > XF_CASE_MAX_RUNS)
            return xf_refuse(reader, study,
                             "its combinations are more than the limit of %d runs; list fewer "
                             "values, or pin a variable with --set",
                             XF_CASE_MAX_RUNS);
    }
    document->run_count = (int)runs;
    const int last = document->variable_count - 1;
    if (!document->refines || last < 0)
        return XF_OK;
    return check_refinement(reader, definitions->items[last].item, &document->variables[last]);
}

static xf_status define_study(xf_reader *reader, const cJSON *study, xf_definitions *definitions,
                              xf_document *document)
{
    document->has_study = true;
    XF_TRY(xf_read_object(reader, study, XF_WORDS("refine", "sweep", "integration")));
    const cJSON *refine = xf_member(study, "refine");
    XF_TRY(define_all(reader, xf_member(study, "sweep"), true, definitions));
    XF_TRY(define_all(reader, refine, true, definitions));
    if (cJSON_GetArraySize(refine) > 1)
        return xf_refuse(reader, refine,
                         "names several parameters; refine one, and derive the others from it");
    document->refines = refine && refine->child;
    return read_integrations(reader, xf_member(study, "integration"), document);
}

xf_status xf_parameters_read(xf_reader *reader, const char *const *settings, int setting_count,
                             xf_definitions *definitions, xf_document *document)
{
    const cJSON *study = xf_member(reader->root, "study");
    if (study)
        XF_TRY(define_study(reader, study, definitions, document));
    XF_TRY(define_all(reader, xf_member(reader->root, "parameters"), false, definitions));
    for (int i = 0; i < setting_count; i++)
        XF_TRY(apply_setting(reader, settings[i], definitions));
    /* The study's values may use the parameters that do not change in it. */
    XF_TRY(open_scope(reader, definitions));
    XF_TRY(settle(reader, definitions));
    return read_variables(reader, study, definitions, document);
}
