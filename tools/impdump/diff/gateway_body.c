#include "impdump/diff/gateway_body.h"

#include "base/calendar.h"
#include "base/lines.h"
#include "impdump/diff/gateway_headers.h"
#include "impdump/diff/header_meaning.h"
#include "mail/mime.h"
#include "mixer/keywords.h"
#include "mixer/mixer.h"

#define BODY_SECTION "RFC 2157 section 2.2"

/* Two entities that stand at the same place. */
typedef struct pair {
    elem_octets mapped;
    elem_octets found;
    char *place;
    bool is_message;
    mail_kind kind; /* of the message whose own body or parts these are */
    size_t number;  /* among those parts, from 1; or 0 */
} pair;

static void differs(gateway_check *check, const char *what, const char *section, elem_octets mapped,
                    elem_octets found)
{
    check_differs(check, octets_of_string(what), section, &mapped, &found);
}

static elem_octets type_of(elem_octets entity)
{
    elem_octets type = mime_type_of(entity);

    return type.size > 0 ? type : octets_of_string("text/plain");
}

static bool is_multipart(elem_octets entity)
{
    return octets_begin(mime_type_of(entity), "multipart/");
}

static bool same_keyword(elem_octets a, elem_octets b)
{
    return a.size == b.size &&
           g_ascii_strncasecmp((const char *)a.data, (const char *)b.data, a.size) == 0;
}

/* Text comes in UTF-8 if its charset is known, and without line ends at its end. */
static GString *content_of(elem_octets entity)
{
    GString *decoded = NULL;
    GString *content = buffer_of(mime_decoded_body(entity, &decoded));

    buffer_free(decoded);
    if (!octets_begin(type_of(entity), "text/"))
        return content;

    char *charset = string_of(mime_find_parameter(header_find(entity, "Content-Type"), "charset"));
    gsize size = 0;
    char *utf8 =
        charset[0] != '\0' && strchr(charset, '/') == NULL
            ? g_convert(content->str, (gssize)content->len, "UTF-8", charset, NULL, &size, NULL)
            : NULL;

    if (utf8 != NULL)
        buffer_set(content, octets_of(utf8, size));
    while (content->len > 0 && octet_in((uint8_t)content->str[content->len - 1], "\r\n"))
        g_string_truncate(content, content->len - 1);
    g_free(utf8);
    g_free(charset);
    return content;
}

static void check_lines(gateway_check *check, elem_octets mapped, elem_octets found)
{
    for (size_t number = 1; mapped.size > 0 || found.size > 0; number++) {
        text_line lines[] = {text_line_at(mapped, 0), text_line_at(found, 0)};
        elem_octets ours = octets_at(mapped, lines[0].content);
        elem_octets theirs = octets_at(found, lines[1].content);

        if (!octets_equal(ours, theirs)) {
            char *what = g_strdup_printf("the text, first at line %zu", number);

            check_differs(check, octets_of_string(what), "RFC 2157 sections 6.1 and 6.2",
                          mapped.size > 0 ? &ours : NULL, found.size > 0 ? &theirs : NULL);
            g_free(what);
            return;
        }
        mapped = octets_from(mapped, lines[0].next);
        found = octets_from(found, lines[1].next);
    }
}

static void check_octets(gateway_check *check, const GString *mapped, const GString *found)
{
    size_t offset = 0;

    while (offset < MIN(mapped->len, found->len) && mapped->str[offset] == found->str[offset])
        offset++;
    if (g_string_equal(mapped, found))
        return;

    char *what = g_strdup_printf("the content, first at offset %zu", offset);
    char *ours = g_strdup_printf("%zu octets", mapped->len);
    char *theirs = g_strdup_printf("%zu octets", found->len);

    differs(check, what, "RFC 2157 sections 6.3 and 6.4", octets_of_string(ours),
            octets_of_string(theirs));
    g_free(theirs);
    g_free(ours);
    g_free(what);
}

static void check_file_name(gateway_check *check, const pair *p)
{
    elem_octets ours =
        mime_find_parameter(header_find(p->mapped, "Content-Disposition"), "filename");
    elem_octets theirs =
        mime_find_parameter(header_find(p->found, "Content-Disposition"), "filename");

    /* The name of a bilaterally defined part is elem's own. */
    if (ours.size > 0 && !octets_are(ours, BILATERAL_NAME) && !octets_equal(ours, theirs))
        check_differs(check, octets_of_string("the file name"), "RFC 2157 section 2.3.2", &ours,
                      theirs.size > 0 ? &theirs : NULL);
}

static void check_label(gateway_check *check, const char *name, meaning_reader *read,
                        elem_octets ours, elem_octets theirs)
{
    if (ours.size == 0)
        return;

    GString *meanings[] = {g_string_new(NULL), g_string_new(NULL)};

    read(meanings[0], ours);
    read(meanings[1], theirs);
    check->compared++;
    if (!g_string_equal(meanings[0], meanings[1]))
        check_differs(check, octets_of_string(name), "RFC 2157 section 2.3.2", &ours,
                      theirs.size > 0 ? &theirs : NULL);
    buffer_free(meanings[1]);
    buffer_free(meanings[0]);
}

/* Those that the mapping gives. A gateway may add others. */
static void check_labels(gateway_check *check, const pair *p)
{
    static const char *const names[] = {"Content-ID", "Content-Description"};
    elem_octets ours = header_find(p->mapped, "Content-Disposition");
    elem_octets theirs = header_find(p->found, "Content-Disposition");

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        check_label(check, names[i], meaning_of_text, header_find(p->mapped, names[i]),
                    header_find(p->found, names[i]));
    for (size_t i = 0; file_dates[i] != NULL; i++)
        check_label(check, file_dates[i], meaning_of_date, mime_find_parameter(ours, file_dates[i]),
                    mime_find_parameter(theirs, file_dates[i]));
}

/* The first block is about the message, and each other about a recipient. */
static void check_status(gateway_check *check, elem_octets mapped, elem_octets found)
{
    const char *outer = check->place;

    for (size_t number = 0; mapped.size > 0 || found.size > 0; number++) {
        char *inner =
            number > 0 ? g_strdup_printf("%srecipient %zu / ", outer, number) : g_strdup(outer);

        check->place = inner;
        check_headers(check, BLOCK_OF_STATUS, mapped, found);
        mapped = text_trim(header_body(mapped));
        found = text_trim(header_body(found));
        g_free(inner);
    }
    check->place = outer;
}

static void note_notification(const elem_event *event, void *context)
{
    GString *out = context;

    if (event->kind == ELEM_EVENT_CLOSE || event->field == NULL ||
        !g_str_has_prefix(event->field->name, "mixer.ipn."))
        return;
    g_string_append_printf(out, "%s: ", event->field->label);
    if (event->field->type == ELEM_TYPE_TIME)
        calendar_append_rfc3339(out, event->value.time);
    else if (event->field->type == ELEM_TYPE_STRING)
        append_octets(out, event->value.octets);
    else
        g_string_append(out, event->value.number != 0 ? "yes" : "no");
    g_string_append(out, "; ");
}

/* The text of a notification has a grammar, so it is judged by what the decoder reads in it. */
static GString *notification_in(elem_octets mail)
{
    GString *facts = g_string_new(NULL);
    elem_decoder *decoder = elem_decoder_new(note_notification, facts);

    mixer_show(decoder, mail, NO_OCTETS, mail);
    elem_decoder_free(decoder);
    return facts;
}

static void check_notification(gateway_check *check, elem_octets mapped, elem_octets found)
{
    GString *ours = notification_in(mapped);
    GString *theirs = notification_in(found);

    check->compared++;
    if (!g_string_equal(ours, theirs))
        differs(check, "the notification", "5.3.5", octets_of_buffer(ours),
                octets_of_buffer(theirs));
    buffer_free(theirs);
    buffer_free(ours);
}

static void check_leaf(gateway_check *check, const pair *p)
{
    GString *mapped = content_of(p->mapped);
    GString *found = content_of(p->found);

    check_file_name(check, p);
    check_labels(check, p);
    if (p->kind == MAIL_OF_REPORT && mime_type_is(p->mapped, "message/delivery-status"))
        check_status(check, text_trim(octets_of_buffer(mapped)),
                     text_trim(octets_of_buffer(found)));
    else if (octets_begin(type_of(p->mapped), "text/"))
        check_lines(check, octets_of_buffer(mapped), octets_of_buffer(found));
    else
        check_octets(check, mapped, found);
    buffer_free(found);
    buffer_free(mapped);
}

/* None, unless it is a multipart. */
static GArray *parts_of(elem_octets entity)
{
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(elem_octets));
    mime_parts reader = mime_parts_of(entity);
    bool has_parts = is_multipart(entity);

    for (elem_octets part; has_parts && mime_next_exact_part(&reader, &part);)
        g_array_append_val(parts, part);
    return parts;
}

static void open_multiparts(gateway_check *check, const pair *p, GArray *pending)
{
    GArray *mapped = parts_of(p->mapped);
    GArray *found = parts_of(p->found);

    if (p->kind == MAIL_OF_REPORT && MIN(mapped->len, found->len) >= 2 &&
        mapped->len != found->len) {
        check_leaves_out(check, octets_of_string("the returned content"));
    } else if (mapped->len != found->len) {
        char *ours = g_strdup_printf("%u", mapped->len);
        char *theirs = g_strdup_printf("%u", found->len);

        differs(check, "the number of parts", BODY_SECTION, octets_of_string(ours),
                octets_of_string(theirs));
        g_free(theirs);
        g_free(ours);
    }
    for (guint i = MIN(mapped->len, found->len); i > 0; i--) {
        pair part = {.mapped = g_array_index(mapped, elem_octets, i - 1),
                     .found = g_array_index(found, elem_octets, i - 1),
                     .place = g_strdup_printf("%spart %u / ", p->place, i),
                     .kind = p->number == 0 ? p->kind : MAIL_OF_MESSAGE,
                     .number = i};

        g_array_append_val(pending, part);
    }
    g_array_unref(found);
    g_array_unref(mapped);
}

static bool holds_mail(elem_octets entity)
{
    return mime_type_is(entity, "message/rfc822") || mime_type_is(entity, "text/rfc822-headers");
}

/* A multipart of one part says no more than that part. */
static elem_octets without_wrapping(gateway_check *check, elem_octets entity, elem_octets other)
{
    GArray *parts = parts_of(entity);

    if (parts->len == 1 && !is_multipart(other)) {
        entity = g_array_index(parts, elem_octets, 0);
        leave_out_part_headers(check, entity);
    }
    g_array_unref(parts);
    return entity;
}

static void check_body(gateway_check *check, pair *p, GArray *pending)
{
    p->found = without_wrapping(check, p->found, p->mapped);
    p->mapped = without_wrapping(check, p->mapped, p->found);

    elem_octets ours = type_of(p->mapped);
    elem_octets theirs = type_of(p->found);
    bool are_multiparts = is_multipart(p->mapped) && is_multipart(p->found);

    if (p->kind != MAIL_OF_MESSAGE && p->number <= 1 && !are_multiparts &&
        octets_are(ours, "text/plain")) {
        if (p->kind == MAIL_OF_REPORT)
            check_leaves_out(check, octets_of_string("the report's text for people"));
        return;
    }
    if (octets_are(ours, "application/x400-bp") && !same_keyword(ours, theirs)) {
        check_leaves_out(check, octets_of_string("a body part that elem does not convert"));
        return;
    }
    check->compared++;
    /* In a digest, a message needs no Content-Type. */
    if (holds_mail(p->mapped) &&
        (holds_mail(p->found) || (p->number > 0 && mime_type_of(p->found).size == 0))) {
        pair inner = {.mapped = header_body(p->mapped),
                      .found = header_body(p->found),
                      .place = g_strconcat(p->place, "message / ", NULL),
                      .is_message = true};

        if (octets_begin(ours, "text/") || octets_begin(theirs, "text/rfc822")) {
            check_headers(check, BLOCK_OF_MESSAGE, inner.mapped, inner.found);
            g_free(inner.place);
        } else {
            g_array_append_val(pending, inner);
        }
        return;
    }
    if (!same_keyword(ours, theirs))
        differs(check, "Content-Type", BODY_SECTION, ours, theirs);
    if (are_multiparts)
        open_multiparts(check, p, pending);
    else if (same_keyword(ours, theirs))
        check_leaf(check, p);
}

void check_mail(gateway_check *check, mail_kind kind, elem_octets mapped, elem_octets found)
{
    static const block_kind blocks[] = {BLOCK_OF_MESSAGE, BLOCK_OF_NOTIFICATION, BLOCK_OF_REPORT};
    GArray *pending = g_array_new(FALSE, FALSE, sizeof(pair));
    pair p = {mapped, found, g_strdup(""), true, kind, 0};

    if (kind == MAIL_OF_NOTIFICATION)
        check_notification(check, mapped, found);
    g_array_append_val(pending, p);
    while (pending->len > 0) {
        p = g_array_index(pending, pair, pending->len - 1);
        g_array_set_size(pending, pending->len - 1);
        check->place = p.place;
        if (p.is_message) {
            check_headers(check, blocks[p.kind], p.mapped, p.found);
        } else {
            leave_out_part_headers(check, p.mapped);
            leave_out_part_headers(check, p.found);
        }
        check_body(check, &p, pending);
        g_free(p.place);
    }
    check->place = "";
    g_array_unref(pending);
}
