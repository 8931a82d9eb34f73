#include "preferences.h"

#include "wireshark_api.h"

#include "base/calendar.h"
#include "mixer/tables.h"
#include "report/report.h"

#include <wsutil/report_message.h>

/* Wireshark's numbers have 32 bits and no units, so these are all text. */
static const char *limits[LIMIT_COUNT];
static const char *quiet_time = "600";
static const char *gateway = USUAL_GATEWAY;
static const char *conversion_time = "";
static const char *tables_folder = "";

static void complain(bool aloud, const char *name, const char *text, const char *takes)
{
    if (aloud)
        report_failure("elem.%s takes %s, not %s. The default is used.", name, takes,
                       text_quote(octets_of_string(text)).text);
}

static void set_number(elem_decoder *decoder, elem_option option, const limit_info *range,
                       const char *text, bool aloud)
{
    uint64_t value;
    char takes[80];

    if (text_to_size(octets_of_string(text), range->least, range->most, &value) &&
        elem_decoder_set(decoder, option, value))
        return;
    g_snprintf(takes, sizeof takes, "a number from %" PRIu64 " to %" PRIu64, range->least,
               range->most);
    complain(aloud, range->preference, text, takes);
}

enum {
    MOST_MISTAKES = 10 /* that are shown in one message */
};

typedef struct mistakes {
    GString *text;
    size_t count;
} mistakes;

static void note_mistake(const char *text, bool is_mistake, void *context)
{
    mistakes *found = context;

    if (is_mistake && found->count++ < MOST_MISTAKES)
        text_escape(g_string_append_c(found->text, '\n'), octets_of_string(text), TEXT_DISPLAY);
}

/* A part of the tables would give wrong addresses, so after a mistake none is used. */
static address_tables *load_tables(bool aloud)
{
    GError *error = NULL;
    GDir *listing = g_dir_open(tables_folder, 0, &error);
    GList *paths = listing != NULL ? tables_choose_files(tables_folder, listing) : NULL;
    address_tables *tables = tables_new();
    mistakes found = {g_string_new(NULL), 0};

    for (const GList *path = paths; path != NULL && error == NULL; path = path->next) {
        char *text = NULL;
        gsize size;

        if (g_file_get_contents(path->data, &text, &size, &error))
            tables_add(tables, path->data, octets_of(text, size), note_mistake, &found);
        g_free(text);
    }
    if (error != NULL)
        note_mistake(error->message, true, &found);
    if (found.count > 0)
        g_clear_pointer(&tables, tables_free);
    if (found.count > 0 && aloud)
        report_failure("The tables of elem.tables are not used. Mistakes: %zu%s", found.count,
                       found.text->str);
    g_clear_error(&error);
    g_clear_pointer(&listing, g_dir_close);
    g_list_free_full(paths, g_free);
    buffer_free(found.text);
    return tables;
}

static void set_all(elem_decoder *decoder, bool aloud)
{
    static const limit_info quiet = {.preference = "quiet_time", .least = 1, .most = UINT32_MAX};
    uint64_t seconds;

    for (size_t i = 0; i < LIMIT_COUNT; i++)
        set_number(decoder, (elem_option)i, &limit_table[i], limits[i], aloud);
    set_number(decoder, ELEM_OPTION_QUIET_TIME, &quiet, quiet_time, aloud);
    if (!elem_decoder_set_gateway(decoder, gateway))
        complain(aloud, "gateway_domain", gateway, "a domain name");
    if (*tables_folder != '\0')
        decoder->tables = load_tables(aloud);
    if (*conversion_time != '\0' &&
        !(calendar_parse_seconds(octets_of_string(conversion_time), &seconds) &&
          elem_decoder_set(decoder, ELEM_OPTION_CONVERSION_TIME, seconds)))
        complain(aloud, "conversion_time", conversion_time,
                 "a time from 1970 on, such as 2026-01-01T00:00:00Z");
}

static void check(void)
{
    elem_decoder *trial = elem_decoder_new(NULL, NULL);

    set_all(trial, true);
    elem_decoder_free(trial);
}

void preferences_apply(elem_decoder *decoder)
{
    set_all(decoder, false);
}

void preferences_register(int protocol)
{
    module_t *module = prefs_register_protocol(protocol, check);

    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        const limit_info *limit = &limit_table[i];
        bool is_large = limit->initial >> 20 != 0;

        limits[i] = wmem_strdup_printf(wmem_epan_scope(), "%" PRIu64 "%s",
                                       is_large ? limit->initial >> 20 : limit->initial,
                                       is_large ? "M" : "");
        prefs_register_string_preference(
            module, limit->preference, limit->title,
            wmem_strdup_printf(wmem_epan_scope(), "In %s, perhaps with k, M or G", limit->unit),
            &limits[i]);
    }
    prefs_register_string_preference(module, "quiet_time", "Quiet time",
                                     "Seconds without a PDU after which a transfer is over",
                                     &quiet_time);
    prefs_register_string_preference(module, "gateway_domain", "Gateway's domain",
                                     "For mail that is mapped from X.400", &gateway);
    prefs_register_directory_preference(
        module, "tables", "Address tables",
        "For such mail, a folder of tables as in RFC 2156 Appendix F", &tables_folder);
    prefs_register_string_preference(
        module, "conversion_time", "Conversion time",
        "For such mail, as 2026-01-01T00:00:00Z or in seconds. Otherwise it has its packet's time.",
        &conversion_time);
}
