#include "impdump/diff/gateway_headers.h"

#include "impdump/diff/header_meaning.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mixer/keywords.h"

enum {
    IS_OPTIONAL = 1, /* a gateway may leave it out, or add it */
    IS_MADE_UP = 2,  /* in a report, the gateway chooses its value */
    MAY_GROW = 4     /* the gateway's own MTA may add more above */
};

typedef struct header_rule {
    const char *name;
    const char *section;
    meaning_reader *read; /* NULL if it is never compared */
    unsigned traits;
    const char *usual; /* the meaning that is the same as no header */
} header_rule;

static const header_rule message_rules[] = {
    {"Received", .read = NULL},
    {"X400-Received", "5.3.7", meaning_of_trace, .traits = MAY_GROW},
    {"Deferred-Delivery", "5.3.7", .read = meaning_of_date},
    {"Latest-Delivery-Time", "5.3.7", .read = meaning_of_date},
    {"Date", "5.3.6", .read = meaning_of_date},
    {"X400-MTS-Identifier", "5.3.6", .read = meaning_of_mts_id},
    {"X400-Originator", "4.6.2.2", .read = meaning_of_mailboxes},
    {"X400-Recipients", "4.6.2.2", meaning_of_mailboxes, .traits = IS_OPTIONAL},
    {"Original-Encoded-Information-Types", "5.3.6", .read = meaning_of_numbers},
    {"X400-Content-Type", "5.3.6", .read = meaning_of_number},
    {"X400-Content-Identifier", "5.3.6", .read = meaning_of_text},
    {"Priority", "5.3.6", meaning_of_keyword, .usual = "normal"},
    {"Conversion", "5.3.6", meaning_of_keyword, .usual = "allowed"},
    {"Conversion-With-Loss", "5.3.6", meaning_of_keyword, .usual = "allowed"},
    {"Originator-Return-Address", "5.3.6", .read = meaning_of_mailboxes},
    {"DL-Expansion-History", "5.3.6", .read = meaning_of_history},
    {"Discarded-X400-MTS-Extensions", "5.3.6", meaning_of_numbers, .traits = IS_OPTIONAL},
    {"Message-ID", "4.7.3.4", meaning_of_ids, .traits = IS_MADE_UP},
    {"From", "5.3.4", meaning_of_mailboxes, .traits = IS_MADE_UP},
    {"Sender", "5.3.4", .read = meaning_of_mailboxes},
    {"To", "5.3.4", .read = meaning_of_mailboxes},
    {"Cc", "5.3.4", .read = meaning_of_mailboxes},
    {"Bcc", "5.3.4", .read = meaning_of_mailboxes},
    {"Reply-To", "5.3.4", .read = meaning_of_mailboxes},
    {"Subject", "5.3.4", meaning_of_text, .traits = IS_MADE_UP},
    {"In-Reply-To", "4.7.3.5", .read = meaning_of_ids},
    {"References", "4.7.3.5", .read = meaning_of_ids},
    {"Supersedes", "5.3.4", .read = meaning_of_ids},
    {"Expires", "5.3.4", .read = meaning_of_date},
    {"Reply-By", "5.3.4", .read = meaning_of_date},
    {"Importance", "5.3.4", meaning_of_keyword, .usual = "normal"},
    {"Sensitivity", "5.3.4", .read = meaning_of_keyword},
    {"Autoforwarded", "5.3.4", meaning_of_keyword, .usual = "false"},
    {"Incomplete-Copy", "5.3.4", .read = meaning_of_keyword},
    {"Content-Language", "5.3.4", .read = meaning_of_keyword},
    {"Autosubmitted", "5.3.4", .read = meaning_of_keyword},
    {"Message-Type", "5.3.4", meaning_of_keyword, .usual = "multiplepart"},
    {"Discarded-X400-IPMS-Extensions", "5.3.4", meaning_of_numbers, .traits = IS_OPTIONAL},
    {"Delivery-Date", "RFC 2157 section 6.5", meaning_of_date, .traits = IS_OPTIONAL},
    {"MMHS-Primary-Precedence", "RFC 6477 section 6", .read = meaning_of_keyword},
    {"MMHS-Copy-Precedence", "RFC 6477 section 6", .read = meaning_of_keyword},
    {"MMHS-Message-Type", "RFC 6477 section 6", .read = meaning_of_keyword},
    {"MMHS-Subject-Indicator-Codes", "RFC 6477 section 6", .read = meaning_of_keyword},
    {"MMHS-Extended-Authorisation-Info", "RFC 6477 section 6", .read = meaning_of_date},
    {"MMHS-Exempted-Address", "RFC 6477 section 6", .read = meaning_of_mailboxes},
    {0},
};

#define STATUS_SECTION "5.3.8.1"

static const header_rule status_rules[] = {
    {"DSN-Gateway", .read = NULL},
    {"X400-Conversion-Date", .read = NULL},
    {"Reporting-MTA", .read = NULL},
    {"Original-Envelope-Id", STATUS_SECTION, .read = meaning_of_mts_id},
    {"X400-Subject-Submission-Identifier", STATUS_SECTION, meaning_of_mts_id,
     .traits = IS_OPTIONAL},
    {"Arrival-Date", STATUS_SECTION, .read = meaning_of_date},
    {"X400-Content-Type", STATUS_SECTION, .read = meaning_of_number},
    {"X400-Original-Encoded-Information-Types", STATUS_SECTION, .read = meaning_of_numbers},
    {"X400-Originator-and-DL-Expansion-History", STATUS_SECTION, .read = meaning_of_history},
    {"X400-Reporting-DL-Name", STATUS_SECTION, .read = meaning_of_mailboxes},
    {"X400-Subject-Intermediate-Trace-Information", "5.3.8.3", .read = meaning_of_trace},
    {"X400-Discarded-DR-Extensions", STATUS_SECTION, meaning_of_numbers, .traits = IS_OPTIONAL},
    {"Original-Recipient", STATUS_SECTION, .read = meaning_of_typed},
    {"Final-Recipient", STATUS_SECTION, .read = meaning_of_typed},
    {"X400-Redirect-Recipient", STATUS_SECTION, .read = meaning_of_typed},
    {"X400-Mapped-Redirect-Recipient", STATUS_SECTION, .read = meaning_of_typed},
    {"Action", STATUS_SECTION, .read = meaning_of_keyword},
    {"Status", "5.3.8.2", .read = meaning_of_keyword},
    {"Diagnostic-Code", STATUS_SECTION, .read = meaning_of_codes},
    {"X400-Converted-EITs", STATUS_SECTION, .read = meaning_of_numbers},
    {"X400-Delivery-Time", STATUS_SECTION, .read = meaning_of_date},
    {"X400-Type-of-MTS-User", STATUS_SECTION, meaning_of_number, .usual = "0"},
    {"X400-Last-Trace", "5.3.8.3", .read = meaning_of_date},
    {"X400-Supplementary-Info", STATUS_SECTION, .read = meaning_of_keyword},
    {"X400-Physical-Forwarding-Address", STATUS_SECTION, .read = meaning_of_mailboxes},
    {0},
};

/* The values of one name on both sides. */
typedef struct same_name {
    elem_octets name;
    GArray *values[2];
} same_name;

enum {
    MAPPED,
    FOUND
};

static void same_name_free(gpointer data)
{
    same_name *group = data;

    g_array_unref(group->values[MAPPED]);
    g_array_unref(group->values[FOUND]);
    g_free(group);
}

/* Those that frame MIME are judged with the body. */
static bool is_framing(elem_octets name)
{
    static const char *const names[] = {"MIME-Version",
                                        "Content-Type",
                                        "Content-Transfer-Encoding",
                                        "Content-Disposition",
                                        "Content-ID",
                                        "Content-Description",
                                        NULL};

    return text_keyword(name, names) >= 0;
}

void leave_out_part_headers(gateway_check *check, elem_octets part)
{
    mail_header header;

    for (size_t offset = 0; header_next(part, &offset, &header);) {
        if (header.name.size > 0 && !is_framing(header.name))
            check_leaves_out(check, header.name);
    }
}

/* Returns the groups in the order in which their names first come. */
static GPtrArray *group_by_name(const elem_octets blocks[2])
{
    GPtrArray *groups = g_ptr_array_new_with_free_func(same_name_free);
    GHashTable *by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    mail_header header;

    for (size_t side = MAPPED; side <= FOUND; side++) {
        for (size_t offset = 0; header_next(blocks[side], &offset, &header);) {
            char *key = g_ascii_strdown((const char *)header.name.data, (gssize)header.name.size);
            same_name *group = g_hash_table_lookup(by_name, key);
            elem_octets value = text_trim(header.value);

            if (group == NULL) {
                group = g_new(same_name, 1);
                *group = (same_name){header.name,
                                     {g_array_new(FALSE, FALSE, sizeof value),
                                      g_array_new(FALSE, FALSE, sizeof value)}};
                g_ptr_array_add(groups, group);
            }
            g_hash_table_insert(by_name, key, group);
            g_array_append_val(group->values[side], value);
        }
    }
    g_hash_table_destroy(by_name);
    return groups;
}

/* The value at `index` from the end, where the oldest trace stands; or NULL. */
static const elem_octets *value_at(const GArray *values, guint index)
{
    return index < values->len ? &g_array_index(values, elem_octets, values->len - 1 - index)
                               : NULL;
}

static bool mean_the_same(const header_rule *rule, const elem_octets *const values[2])
{
    GString *meanings[] = {g_string_new(NULL), g_string_new(NULL)};

    for (size_t side = MAPPED; side <= FOUND; side++) {
        if (values[side] != NULL)
            rule->read(meanings[side], *values[side]);
        else
            g_string_append(meanings[side], rule->usual != NULL ? rule->usual : "\n");
    }

    bool same = g_string_equal(meanings[MAPPED], meanings[FOUND]);

    buffer_free(meanings[MAPPED]);
    buffer_free(meanings[FOUND]);
    return same;
}

static void print_values(gateway_check *check, elem_octets name, const header_rule *rule,
                         const elem_octets *const values[2])
{
    GString *texts[] = {g_string_new(NULL), g_string_new(NULL)};
    elem_octets shown[2];

    for (size_t side = MAPPED; side <= FOUND; side++) {
        meaning_of_text(texts[side], values[side] != NULL ? *values[side] : NO_OCTETS);
        shown[side] = octets_of_buffer(texts[side]);
    }
    check_differs(check, name, rule->section, values[MAPPED] != NULL ? &shown[MAPPED] : NULL,
                  values[FOUND] != NULL ? &shown[FOUND] : NULL);
    check->addresses_differ |=
        rule->read == meaning_of_mailboxes && values[MAPPED] != NULL && values[FOUND] != NULL;
    buffer_free(texts[MAPPED]);
    buffer_free(texts[FOUND]);
}

static void check_group(gateway_check *check, const same_name *group, const header_rule *rule)
{
    for (guint i = MAX(group->values[MAPPED]->len, group->values[FOUND]->len); i > 0; i--) {
        const elem_octets *values[] = {value_at(group->values[MAPPED], i - 1),
                                       value_at(group->values[FOUND], i - 1)};

        if (values[MAPPED] == NULL && (rule->traits & MAY_GROW) != 0) {
            check_leaves_out(check, octets_of_string("later X400-Received"));
            continue;
        }
        check->compared++;
        if (!mean_the_same(rule, values))
            print_values(check, group->name, rule, values);
    }
}

static header_rule rule_for(block_kind kind, elem_octets name)
{
    const char *section = octets_begin(name, "MMHS-") ? "RFC 6477 section 6" : "5.1.2";

    for (const header_rule *rule = kind == BLOCK_OF_STATUS ? status_rules : message_rules;
         rule->name != NULL; rule++) {
        if (octets_are(name, rule->name))
            return *rule;
    }

    /* A gateway may restore or drop what elem had to rename, and may move a header to a part. */
    bool is_free = octets_begin(name, RESTORED_PREFIX) || octets_begin(name, "Content-");

    return (header_rule){.section = kind == BLOCK_OF_STATUS ? STATUS_SECTION : section,
                         .read = is_free ? NULL : meaning_of_text};
}

void check_headers(gateway_check *check, block_kind kind, elem_octets mapped, elem_octets found)
{
    GPtrArray *groups = group_by_name((elem_octets[]){mapped, found});

    for (guint i = 0; i < groups->len; i++) {
        const same_name *group = groups->pdata[i];
        header_rule rule = rule_for(kind, group->name);
        bool is_added = group->values[MAPPED]->len == 0;
        bool is_one_sided = is_added || group->values[FOUND]->len == 0;

        /* The mapping has such lines too, in a message that crossed X.400 whole. */
        if (group->name.size == 0 && group->values[FOUND]->len > group->values[MAPPED]->len)
            check_differs(check, octets_of_string("a line that is no header"), "5.3.2", NULL,
                          value_at(group->values[FOUND], 0));
        else if (group->name.size == 0 || is_framing(group->name))
            continue;
        else if (rule.read == NULL || (is_added && rule.name == NULL) ||
                 (is_one_sided && (rule.traits & IS_OPTIONAL) != 0) ||
                 (kind == BLOCK_OF_REPORT && (rule.traits & IS_MADE_UP) != 0) ||
                 (kind == BLOCK_OF_NOTIFICATION && octets_are(group->name, "Message-ID")))
            check_leaves_out(check, group->name);
        else
            check_group(check, group, &rule);
    }
    g_ptr_array_unref(groups);
}

/* Appendix A: a report covers failure too, so only the highest request counts. */
static void meaning_of_notify(GString *out, elem_octets value)
{
    char *lower = g_ascii_strdown((const char *)value.data, (gssize)value.size);

    g_string_append(out, strstr(lower, "success") != NULL ? "success" : "");
    g_string_append(out, strstr(lower, "never") != NULL ? "never" : "");
    g_free(lower);
}

/* The parameters are optional, so each is judged only where both sides have it. */
static void check_parameters(gateway_check *check, const elem_octets lines[2])
{
    static const header_rule rules[] = {
        {"NOTIFY", "RFC 2156 Appendix A", .read = meaning_of_notify},
        {"RET", "RFC 2156 Appendix A", .read = meaning_of_keyword},
        {"ENVID", "RFC 2156 Appendix A", .read = meaning_of_mts_id},
        {"ORCPT", "RFC 2156 Appendix A", .read = meaning_of_typed}};

    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        GString *texts[] = {g_string_new(NULL), g_string_new(NULL)};

        xtext_decode(texts[MAPPED], envelope_line_value(lines[MAPPED], rules[i].name));
        xtext_decode(texts[FOUND], envelope_line_value(lines[FOUND], rules[i].name));

        elem_octets mapped = octets_of_buffer(texts[MAPPED]);
        elem_octets found = octets_of_buffer(texts[FOUND]);
        const elem_octets *values[] = {&mapped, &found};

        if ((mapped.size == 0) != (found.size == 0))
            check_leaves_out(check, octets_of_string(rules[i].name));
        else if (mapped.size > 0 && !mean_the_same(&rules[i], values))
            print_values(check, octets_of_string(rules[i].name), &rules[i], values);
        buffer_free(texts[MAPPED]);
        buffer_free(texts[FOUND]);
    }
}

static char *recipient_key(elem_octets line)
{
    GString *key = g_string_new(NULL);

    meaning_of_address(key, envelope_mailbox(line));
    return g_string_free(key, FALSE);
}

/* By each recipient's meaning, where its line begins. */
static GHashTable *index_recipients(elem_octets lines)
{
    GHashTable *index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (size_t at = text_line_at(lines, 0).next; at < lines.size;
         at = text_line_at(lines, at).next)
        g_hash_table_insert(index, recipient_key(octets_from(lines, at)), GSIZE_TO_POINTER(at));
    return index;
}

/* Says which recipients of one side the other lacks. */
static void check_recipients(gateway_check *check, const elem_octets lines[2], size_t side)
{
    GHashTable *others = index_recipients(lines[1 - side]);
    elem_octets own = lines[side];

    for (size_t at = text_line_at(own, 0).next; at < own.size; at = text_line_at(own, at).next) {
        elem_octets mailbox = envelope_mailbox(octets_from(own, at));
        char *key = recipient_key(octets_from(own, at));
        size_t other = GPOINTER_TO_SIZE(g_hash_table_lookup(others, key));

        check->compared += side == MAPPED;
        if (other == 0)
            check_differs(check, octets_of_string("RCPT TO"), "4.6.2.1",
                          side == MAPPED ? &mailbox : NULL, side == FOUND ? &mailbox : NULL);
        else if (side == MAPPED)
            check_parameters(
                check, (elem_octets[]){octets_from(own, at), octets_from(lines[FOUND], other)});
        g_free(key);
    }
    g_hash_table_destroy(others);
}

void check_envelope(gateway_check *check, elem_octets mapped, elem_octets found, bool is_report)
{
    static const header_rule sender = {"MAIL FROM", "4.6.2.1", .read = meaning_of_address};
    const elem_octets lines[] = {mapped, found};
    const elem_octets senders[] = {envelope_mailbox(mapped), envelope_mailbox(found)};
    const elem_octets *values[] = {&senders[MAPPED], &senders[FOUND]};

    /* A report comes from the gateway's administrator, or from nobody. */
    if (is_report)
        check_leaves_out(check, octets_of_string(sender.name));
    else if (!mean_the_same(&sender, values))
        print_values(check, octets_of_string(sender.name), &sender, values);
    check_parameters(check, lines);
    check_recipients(check, lines, MAPPED);
    check_recipients(check, lines, FOUND);
}
