#include "lib/notation/options.h"

typedef struct option_rule {
    const char *name;
    int64_t most; /* 0 if it takes no value */
    bool may_be_relative;
} option_rule;

static const option_rule rules[OPTION_NAMES] = {
    [OPTION_COUNT] = {"count", 0xffffff, true},
    [OPTION_ITEMS] = {"items", UINT16_MAX, true},
    [OPTION_BITS] = {"bits", 11, false},
    [OPTION_CODE] = {"code", UINT8_MAX, false},
    [OPTION_OPEN] = {"open", 0, false},
    [OPTION_MISSING] = {"missing", 0, false},
    [OPTION_STRAY] = {"stray", 0, false},
    [OPTION_ALGORITHM] = {"algorithm", UINT8_MAX, false},
    [OPTION_KEY] = {"key", UINT16_MAX, false},
    [OPTION_TAG] = {"tag", UINT8_MAX, false},
    [OPTION_LENGTH] = {"length", INT64_MAX / 2, true},
    [OPTION_WIDTH] = {"width", INT8_MAX, false},
    [OPTION_INDEFINITE] = {"indefinite", 0, false},
    [OPTION_LEVEL] = {"level", 9, false},
    [OPTION_TIMES] = {"times", UINT32_MAX, false},
    [OPTION_TYPE] = {"type", UINT8_MAX, false},
    [OPTION_IMPLICIT] = {"implicit", 0, false},
    [OPTION_NUMBER] = {"number", UINT16_MAX, true},
    [OPTION_PRIORITY] = {"priority", UINT8_MAX, false},
    [OPTION_CHECKSUM] = {"checksum", UINT32_MAX, true},
    [OPTION_INTERNET] = {"internet", 0, false},
    [OPTION_SOURCE] = {"source", UINT32_MAX, false},
    [OPTION_ID] = {"id", UINT32_MAX, false},
    [OPTION_SIZE] = {"size", UINT16_MAX, false},
    [OPTION_FIRST] = {"first", UINT32_MAX, false},
    [OPTION_LAST] = {"last", UINT32_MAX, false},
};

static bool reject(token_stream *s, uint32_t allowed)
{
    GString *expected = g_string_new("\"]\"");

    for (size_t i = 0; i < OPTION_NAMES; i++) {
        if ((allowed >> i & 1) != 0)
            g_string_append(g_string_append(expected, allowed >> i == 1 ? " or " : ", "),
                            rules[i].name);
    }
    tokens_expected(s, expected->str);
    buffer_free(expected);
    return false;
}

static bool read_value(token_stream *s, option_name name, option_set *options)
{
    const option_rule *rule = &rules[name];
    int64_t value = 1;

    if (rule->most > 0) {
        if (!tokens_take(s, "="))
            return tokens_expected(s, "\"=\" and a value");

        bool is_signed = octets_begin(s->current.text, "+") || octets_begin(s->current.text, "-");
        bool relative = is_signed && rule->may_be_relative;

        /* The two high bits are written as the RFC writes them. */
        if (name == OPTION_BITS && (!token_to_integer(&s->current, &value) ||
                                    (value != 10 && value != 11 && value != 0 && value != 1)))
            return tokens_expected(s, "00, 01, 10 or 11 for bits");
        if (!tokens_number(s, rule->name, relative ? -rule->most : 0, rule->most, &value))
            return false;

        uint32_t bit = UINT32_C(1) << name;

        options->relative = relative ? options->relative | bit : options->relative & ~bit;
    }
    option_give(options, name, name == OPTION_BITS ? value / 10 * 2 + value % 10 : value);
    return true;
}

bool options_read(token_stream *s, uint32_t allowed, option_set *options)
{
    *options = (option_set){0};
    if (!tokens_take(s, "["))
        return true;
    while (!tokens_take(s, "]")) {
        option_name name = 0;

        while (name < OPTION_NAMES &&
               !((allowed >> name & 1) != 0 && tokens_take(s, rules[name].name)))
            name++;
        if (name == OPTION_NAMES)
            return reject(s, allowed);
        if (!read_value(s, name, options))
            return false;
    }
    return true;
}
