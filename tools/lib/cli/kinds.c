#include "lib/cli/kinds.h"

#include "lib/cli/cli.h"

static const struct {
    const char *name;
    int kind;
} kinds[] = {
    {"capture", KIND_CAPTURE}, {"imp", ELEM_KIND_IMP},   {"elements", ELEM_KIND_ELEMENTS},
    {"cdt", ELEM_KIND_CDT},    {"mule", ELEM_KIND_MULE}, {"mail", ELEM_KIND_MAIL},
    {"news", ELEM_KIND_NEWS},  {"nntp", ELEM_KIND_NNTP}, {"p1", ELEM_KIND_P1},
    {"hex", KIND_HEX},
};

const char *kind_name(int kind)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (kinds[i].kind == kind)
            return kinds[i].name;
    }
    return "unknown";
}

int kind_named(const char *option, const char *name)
{
    const char *names[G_N_ELEMENTS(kinds) + 1] = {NULL};

    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        names[i] = kinds[i].name;
    return kinds[cli_choice(option, name, names)].kind;
}
