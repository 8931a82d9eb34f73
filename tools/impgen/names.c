#include "impgen/names.h"

#include "base/scan.h"
#include "lib/cli/cli.h"

#include <arpa/inet.h>

char *split_flag(const char *option, char *value, char mark, const char *form)
{
    char *found = strrchr(value, mark);

    if (found == NULL || found == value + strspn(value, BLANKS) ||
        found[1 + strspn(found + 1, BLANKS)] == '\0')
        cli_misuse("%s takes %s, not '%s'", option, form, value);
    *found = '\0';
    g_strstrip(value);
    return g_strstrip(found + 1);
}

void require_file_name(const char *option, const char *name)
{
    if (name[0] == '\0' || name[0] == '.' || strchr(name, '/') != NULL || strlen(name) > UINT8_MAX)
        cli_misuse("%s takes names that have no '/' and do not begin with '.', not '%s'", option,
                   name);
}

char **user_names(const char *option, const char *list)
{
    char **names = g_strsplit(list != NULL ? list : "", ",", -1);

    for (char **name = names; *name != NULL; name++)
        require_file_name(option, g_strstrip(*name));
    return names;
}

uint32_t chance_of(const char *option, const char *text)
{
    uint32_t chance = 0;

    if (text != NULL && !chance_read(text, &chance))
        cli_misuse("%s takes a share such as 0.1 or 10%%, not '%s'", option, text);
    return chance;
}

tagging tagging_of(const char *text)
{
    static const char *const names[] = {
        [TAGS_EXPLICIT] = "explicit", [TAGS_IMPLICIT] = "implicit", NULL};

    return text != NULL ? (tagging)cli_choice("--tags", text, names) : TAGS_USUAL;
}

uint32_t node_of(const char *option, const char *text)
{
    struct in_addr address;

    if (inet_pton(AF_INET, text, &address) != 1)
        cli_misuse("%s takes an IPv4 address, not '%s'", option, text);
    return ntohl(address.s_addr);
}
