#include "impdump/report/capture.h"

#include "base/hash.h"

enum {
    MOST_LINKS = 100
};

/* There is one for each mail, so it has no padding. */
typedef struct __attribute__((packed)) named_transfer {
    uint64_t name;
    uint32_t index;
} named_transfer;

void report_add_capture_notes(json_t *totals, const capture_notes *notes)
{
    json_t *passed = json_object();

    for (obstacle reason = 0; reason < OBSTACLES; reason++) {
        if (notes->passed[reason].frames > 0)
            member_add(passed, obstacle_key(reason), (json_int_t)notes->passed[reason].frames);
    }
    if (member_integer(totals, "octets_sent") > 0 || notes->duplicates > 0 ||
        json_object_size(passed) > 0) {
        member_add(totals, "capture_duplicates", (json_int_t)notes->duplicates);
        json_object_set(totals, "passed_over", passed);
    }
    if (notes->steps_back > 0)
        member_add(totals, "time_steps_back", (json_int_t)notes->steps_back);
    json_decref(passed);
}

GArray *report_names_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(named_transfer));
}

void report_names_add(GArray *names, elem_octets message_id, uint32_t index)
{
    named_transfer added = {hash_octets(0, text_trim(message_id)), index};

    g_array_append_val(names, added);
}

static gint compare_names(gconstpointer a, gconstpointer b)
{
    uint64_t left = ((const named_transfer *)a)->name;
    uint64_t right = ((const named_transfer *)b)->name;

    return (left > right) - (left < right);
}

void report_link_smtp(json_t *totals, GArray *names)
{
    const json_t *mails = json_object_get(totals, "smtp_mails");
    json_t *mail;
    size_t i;

    if (mails != NULL)
        g_array_sort(names, compare_names);
    json_array_foreach (mails, i, mail) {
        named_transfer wanted = {
            hash_octets(0, text_trim(octets_of_string(member_text(mail, "message_id")))), 0};
        guint at;

        if (json_object_get(mail, "message_id") == NULL ||
            !g_array_binary_search(names, &wanted, compare_names, &at))
            continue;
        for (int back = 0; back < MOST_LINKS && at > 0 &&
                           g_array_index(names, named_transfer, at - 1).name == wanted.name;
             back++)
            at--;
        for (guint end = MIN(names->len, at + MOST_LINKS);
             at < end && g_array_index(names, named_transfer, at).name == wanted.name; at++)
            member_append(mail, "transfers",
                          json_integer(g_array_index(names, named_transfer, at).index));
    }
}

void tell_beside_mails(GString *out, const json_t *totals)
{
    const json_t *acks = json_object_get(totals, "unmatched_acks");
    const json_t *entry;
    size_t i;

    json_array_foreach (json_object_get(totals, "smtp_mails"), i, entry) {
        tell(out, entry, "Offered by SMTP, frame {frame}");
        g_string_append(out, json_object_get(entry, "cut") != NULL ? ": only its beginning" : "");
        tell_line(out, entry, "From", "{sender}");
        tell_line(out, entry, "To", "{recipients}");
        tell_line(out, entry, "Subject", "{subject}");
        tell_line(out, entry, "Message-ID", "{message_id}");
        tell_line(out, entry, "X.400 route", "{route}");
        tell_line(out, entry, "Also on MULE", "as mule.stream {transfers}");
        g_string_append(out, "\n\n");
    }
    if (json_array_size(acks) > 0)
        g_string_append(out, "Acks for messages that were not captured");
    json_array_foreach (acks, i, entry) {
        tell(out, entry, "\n  Frame {frame}: {id} ");
        g_string_append(out,
                        member_is_true(entry, "complete") ? "confirms" : "asks for a repair of");
        tell(out, entry, " message {message_id}");
        if (strcmp(member_text(entry, "id"), member_text(entry, "source_id")) != 0)
            tell(out, entry, " of {source_id}");
    }
    g_string_append(out, json_array_size(acks) > 0 ? "\n\n" : "");
}

void tell_capture_notes(GString *out, const json_t *totals)
{
    const json_t *passed = json_object_get(totals, "passed_over");
    const char *label = "Passed over";

    if (member_integer(totals, "repeats_in_doubt") > 0)
        tell_line(out, totals, "",
                  "{repeats_in_doubt} of the repeats cannot be told from frames captured twice");
    if (member_integer(totals, "capture_duplicates") > 0)
        tell_line(out, totals, "Seen twice",
                  "{capture_duplicates} frames are the capture's duplicates, and no repeats");
    tell_line(out, totals, "Clock",
              "time runs backwards at {time_steps_back} frames, so delays may be wrong");
    for (obstacle reason = 0; reason < OBSTACLES; reason++) {
        passed_over count = {.frames = (uint64_t)member_integer(passed, obstacle_key(reason))};

        if (count.frames == 0)
            continue;

        char *text = passed_over_describe(reason, &count);

        g_string_append(begin_line(out, label), text);
        g_free(text);
        label = "";
    }
}
