#include "impdump/report/precedence.h"

#include "base/calendar.h"
#include "mmhs/fields.h"
#include "mmhs/inversion.h"

GArray *report_ranks_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(ranked_mail));
}

static void add_name(json_t *record, const char *key, const char *name_key)
{
    const char *name =
        elem_field_value_name(&mmhs_precedence, (uint64_t)member_integer(record, key));

    if (json_object_get(record, key) != NULL && name != NULL)
        json_object_set_new(record, name_key, json_string(name));
}

void report_note_precedence(GArray *ranks, json_t *mail)
{
    elem_time sent;

    add_name(mail, "precedence", "precedence_name");
    add_name(mail, "copy_precedence", "copy_precedence_name");
    if (json_object_get(mail, "precedence") == NULL || json_object_get(mail, "priority") == NULL ||
        !calendar_parse_rfc3339(octets_of_string(member_text(mail, "time")), &sent))
        return;

    ranked_mail rank = {.time = sent.seconds,
                        .index = (uint32_t)member_integer(mail, "index"),
                        .frame = (uint32_t)member_integer(mail, "frame"),
                        .precedence = (uint32_t)member_integer(mail, "precedence"),
                        .priority = (uint8_t)member_integer(mail, "priority")};

    g_array_append_val(ranks, rank);
}

static json_t *json_of_rank(const ranked_mail *mail)
{
    json_t *entry = json_object();

    member_add(entry, "index", mail->index);
    member_add(entry, "frame", mail->frame);
    member_add(entry, "priority", mail->priority);
    member_add(entry, "precedence", mail->precedence);
    add_name(entry, "precedence", "precedence_name");
    return entry;
}

void report_add_inversions(json_t *totals, GArray *ranks)
{
    GArray *found = inversions_find(ranks);

    for (guint i = 0; i < found->len; i++) {
        const inversion *pair = &g_array_index(found, inversion, i);
        json_t *entry = json_of_rank(&pair->urgent);

        json_object_set_new(entry, "outranked_by", json_of_rank(&pair->routine));
        member_append(totals, "precedence_inversions", entry);
    }
    g_array_unref(found);
}
