#include "impfuzz/misreading.h"

#include "base/text.h"

enum {
    SHOWN_VALUE = 60,
    SHOWN_BEFORE = 20 /* characters of a long string, before the first that differs */
};

typedef struct difference {
    GString *path;     /* as jq writes it */
    const char *blame; /* the innermost key of the form on that path */
    json_t *expected;  /* either is NULL if it is absent */
    json_t *found;
} difference;

/* The keys under "PROPLIST" are data, and all others belong to the form. */
typedef enum key_role {
    KEYS_OUTERMOST, /* more may be printed, so that one output serves several layers */
    KEYS_OF_FORM,
    KEYS_OF_PAIRS
} key_role;

static bool differs(difference *at, json_t *expected, json_t *found, key_role role);

/* NOLINTNEXTLINE(misc-no-recursion): the expected value bounds the depth. */
static bool arrays_differ(difference *at, json_t *expected, json_t *found)
{
    size_t length = at->path->len;

    for (size_t i = 0; i < MAX(json_array_size(expected), json_array_size(found)); i++) {
        g_string_append_printf(g_string_truncate(at->path, length), "[%zu]", i);
        if (differs(at, json_array_get(expected, i), json_array_get(found, i), KEYS_OF_FORM))
            return true;
    }
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): likewise. */
static bool objects_differ(difference *at, json_t *expected, json_t *found, key_role role)
{
    json_t *const sides[] = {expected, role != KEYS_OUTERMOST ? found : NULL};
    size_t length = at->path->len;
    const char *outer = at->blame;

    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        for (void *pair = json_object_iter(sides[i]); pair != NULL;
             pair = json_object_iter_next(sides[i], pair)) {
            const char *key = json_object_iter_key(pair);
            bool is_plain =
                g_ascii_isalpha(*key) && key[strspn(key, G_CSET_A_2_Z G_CSET_a_2_z "_")] == '\0';
            bool holds_pairs = role == KEYS_OF_FORM && strcmp(key, "PROPLIST") == 0;

            if (i > 0 && json_object_get(expected, key) != NULL)
                continue;
            g_string_append_printf(g_string_truncate(at->path, length), ".%s",
                                   is_plain ? key : text_quote(octets_of_string(key)).text);
            at->blame = role != KEYS_OF_PAIRS && i == 0 ? key : outer;
            if (differs(at, json_object_get(expected, key), json_object_get(found, key),
                        holds_pairs ? KEYS_OF_PAIRS : KEYS_OF_FORM))
                return true;
        }
    }
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): likewise. */
static bool differs(difference *at, json_t *expected, json_t *found, key_role role)
{
    const char *outer = at->blame;
    bool verdict;

    at->expected = expected;
    at->found = found;
    if (json_is_array(expected) && json_is_array(found))
        verdict = arrays_differ(at, expected, found);
    else if (json_is_object(expected) && json_is_object(found))
        verdict = objects_differ(at, expected, found, role);
    else if (json_is_number(expected) && json_is_number(found))
        verdict = json_number_value(expected) != json_number_value(found);
    else
        verdict = !json_equal(expected, found);
    if (!verdict)
        at->blame = outer;
    return verdict;
}

static char *text_of(const json_t *value)
{
    char *text = value != NULL ? json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) : NULL;
    char *copy = g_strdup(text != NULL ? text : "nothing");

    free(text);
    return copy;
}

static void describe(GString *out, const difference *at)
{
    char *texts[] = {text_of(at->found), text_of(at->expected)};
    size_t same = 0;

    while (texts[0][same] != '\0' && texts[0][same] == texts[1][same])
        same++;

    size_t skipped = same < SHOWN_VALUE - SHOWN_BEFORE ? 0 : same - SHOWN_BEFORE;

    g_string_append_printf(out, "%s%s", at->path->str[0] == '.' ? "" : ".", at->path->str);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        append_string(append_string(out, i == 0 ? " is " : ", and should be "),
                      skipped > 0 ? "..." : "");
        text_abridge(out, octets_of_string(texts[i] + skipped), TEXT_DISPLAY, SHOWN_VALUE);
        g_free(texts[i]);
    }
}

char *misreading_of(json_t *expected, const GString *printed, GString *detail)
{
    elem_octets text = text_without_bom(octets_of_buffer(printed));
    json_error_t error;
    json_t *found = json_loadb((const char *)text.data, text.size,
                               JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, &error);

    if (found == NULL) {
        g_string_append_printf(detail, "line %d of its output: ", error.line);
        text_escape(detail, octets_of_string(error.text), TEXT_DISPLAY);
        return g_strdup("prints no JSON value");
    }

    difference at = {.path = g_string_new(NULL), .blame = "the whole"};
    char *cause = NULL;

    if (differs(&at, expected, found, KEYS_OUTERMOST)) {
        describe(detail, &at);
        cause = g_strconcat("misreads ", at.blame, NULL);
    }
    buffer_free(at.path);
    json_decref(found);
    return cause;
}
