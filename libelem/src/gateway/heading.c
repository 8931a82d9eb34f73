#include "gateway/heading.h"

#include "gateway/names.h"
#include "mail/token.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/values.h"

/* Headers of one name make one list. Returns how many members it wrote. */
static size_t take_lists(conversion *c, GString *out, const entity *mail, const char *name,
                         list_kind kind)
{
    size_t total = 0;

    FIELD_EACH (field, mail) {
        if (!field_is(field, name))
            continue;

        size_t count = put_list(c, out, field->value, kind);

        /* An empty Bcc says that there were blind copies, and X.400 can say that too. */
        if (octets_are(field->name, "Bcc") && !scan_gap(&(scanner){field->value, 0}))
            field->is_taken = true;
        else
            field_take_if(c, field, count > 0);
        total += count;
    }
    return total;
}

static void take_list(conversion *c, GString *out, int tag, const entity *mail, const char *name)
{
    size_t start = out->len;

    take_lists(c, out, mail, name, tag == REPLY_RECIPIENTS ? LIST_OF_PEOPLE : LIST_OF_RECIPIENTS);
    ber_wrap_any(out, start, tag);
}

/* X.400 has one originator, so several authors are authorizing users even without a Sender. */
static void take_authors(conversion *c, GString *out, const entity *mail)
{
    entity_field *sender = entity_find(mail, "Sender");
    GString *authors = g_string_new(NULL);
    size_t count = take_lists(c, authors, mail, "From", LIST_OF_PEOPLE);
    size_t start = out->len;

    /* Alone, a Sender would come back as From. */
    if (sender != NULL && count > 0 &&
        !field_take_if(c, sender, put_list(c, out, sender->value, LIST_OF_PEOPLE) == 1))
        g_string_truncate(out, start);
    if (out->len == start && count == 1) {
        append_octets(out, octets_of_buffer(authors));
        g_string_truncate(authors, 0);
    }
    if (out->len > start)
        retag(out, start, ORIGINATOR);
    ber_wrap_any(authors, 0, AUTHORIZING_USERS);
    append_octets(out, octets_of_buffer(authors));
    buffer_free(authors);
}

static void take_blind_copies(conversion *c, GString *out, const entity *mail)
{
    const entity_field *first = entity_find(mail, "Bcc");
    size_t start = out->len;

    take_list(c, out, BLIND_COPY_RECIPIENTS, mail, "Bcc");
    if (out->len == start && first != NULL && first->is_taken)
        ber_wrap(out, start, BLIND_COPY_RECIPIENTS);
}

static void take_own_id(conversion *c, GString *out, const entity *mail)
{
    entity_field *field = entity_find(mail, "Message-ID");
    size_t start = out->len;

    if (field == NULL || !field_take_if(c, field, put_list(c, out, field->value, LIST_OF_IDS) == 1))
        put_new_ipm_id(c, g_string_truncate(out, start));
}

static void take_references(conversion *c, GString *out, const entity *mail)
{
    GString *related = g_string_new(NULL);

    if (take_lists(c, related, mail, "In-Reply-To", LIST_OF_REFERENCES) == 1) {
        retag(related, 0, REPLIED_TO);
        append_octets(out, octets_of_buffer(related));
        g_string_truncate(related, 0);
    }

    size_t start = out->len;

    take_lists(c, out, mail, mixer_supersedes.label, LIST_OF_IDS);
    take_lists(c, out, mail, "Obsoletes", LIST_OF_IDS);
    ber_wrap_any(out, start, OBSOLETED);
    start = out->len;
    take_lists(c, out, mail, "References", LIST_OF_REFERENCES);
    append_octets(out, octets_of_buffer(related));
    ber_wrap_any(out, start, RELATED);
    buffer_free(related);
}

static void take_subject(conversion *c, GString *out, const entity *mail)
{
    size_t start = out->len;

    if (entity_find(mail, "Subject") == NULL)
        return;
    put_teletex(c, out, entity_take(mail, "Subject"), UB_SUBJECT, "the subject");
    ber_enclose(out, start, BER_TELETEX_STRING);
    ber_wrap(out, start, SUBJECT);
}

void take_heading(conversion *c, GString *out, const entity *mail)
{
    static const char *const truths[] = {"FALSE", "TRUE", NULL};
    int index;

    take_own_id(c, out, mail);
    take_authors(c, out, mail);
    take_list(c, out, PRIMARY_RECIPIENTS, mail, "To");
    take_list(c, out, COPY_RECIPIENTS, mail, "Cc");
    take_blind_copies(c, out, mail);
    take_references(c, out, mail);
    take_subject(c, out, mail);
    if (!take_time(c, out, EXPIRY_TIME, mail, mixer_expires.label))
        take_time(c, out, EXPIRY_TIME, mail, "Expiry-Date");
    take_time(c, out, REPLY_TIME, mail, mixer_reply_by.label);
    take_list(c, out, REPLY_RECIPIENTS, mail, "Reply-To");
    if ((index = take_keyword(c, mail, mixer_importance.label, importances)) >= 0)
        ber_put_number(out, IMPORTANCE, (uint32_t)index);
    if ((index = take_keyword(c, mail, mixer_sensitivity.label, sensitivities)) >= 0)
        ber_put_number(out, SENSITIVITY, (uint32_t)index + 1);
    if ((index = take_keyword(c, mail, mixer_autoforwarded.label, truths)) >= 0)
        ber_put(out, AUTO_FORWARDED, octets_of(index == 1 ? "\xff" : "\0", 1));
}

/* The header is carried too, unless two letters for each language say all that it does. */
static void take_languages(GString *out, entity_field *field)
{
    size_t start = out->len;
    bool says_all = true;

    for (scanner s = {field->value, 0}; !scan_done(&s);) {
        elem_octets item = scan_clause(&s, ',');
        elem_octets tag = scan_token(&(scanner){item, 0}, "");
        bool sound = tag.size >= 2 && g_ascii_isalpha(tag.data[0]) && g_ascii_isalpha(tag.data[1]);

        if (sound)
            ber_put(out, BER_PRINTABLE_STRING, octets_of(tag.data, 2));
        says_all &= sound && item.size == 2;
    }
    field->is_taken = says_all && out->len > start;
    ber_wrap_any(out, start, BER_SET);
    wrap_heading_extension(out, start, OID_LANGUAGES);
}

void take_heading_extensions(conversion *c, GString *out, const entity *mail)
{
    entity_field *incomplete = entity_find(mail, mixer_incomplete.label);
    entity_field *languages = entity_find(mail, mixer_language.label);
    int submission = take_keyword(c, mail, mixer_autosubmitted.label, autosubmissions);
    size_t start = out->len;

    if (incomplete != NULL && field_take_if(c, incomplete, incomplete->value.size == 0))
        ber_put(out, BER_NULL, NO_OCTETS);
    wrap_heading_extension(out, start, OID_INCOMPLETE_COPY);
    if (languages != NULL)
        take_languages(out, languages);
    start = out->len;
    if (submission >= 0)
        ber_put_number(out, BER_ENUMERATED, (uint32_t)submission);
    wrap_heading_extension(out, start, OID_AUTO_SUBMITTED);
}

void discard_unmapped(conversion *c, const entity *mail)
{
    static const elem_field *const unmapped[] = {
        &mixer_discarded_mts, &mixer_message_type, &mixer_discarded_ipms, &mixer_content_type,
        &mixer_originator,    &mixer_recipient,    &mixer_mts_id};
    GString *names = g_string_new(NULL);

    for (size_t i = 0; i < G_N_ELEMENTS(unmapped); i++) {
        if (entity_find(mail, unmapped[i]->label) != NULL)
            g_string_append(g_string_append(names, names->len > 0 ? ", " : ""), unmapped[i]->label);
        FIELD_EACH (field, mail)
            field->is_taken |= octets_are(field->name, unmapped[i]->label);
    }
    if (names->len > 0)
        remark(c, REMARK_CHANGE, "dropped, as RFC 2156 section 5.1.7 says: %s", names->str);
    buffer_free(names);
}
