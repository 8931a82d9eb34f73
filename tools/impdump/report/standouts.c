#include "impdump/report/standouts.h"

static const struct {
    const char *label;
    int decimals;
    const char *unit;
} wordings[WEAKNESSES] = {
    [WEAKNESS_REPAIRS] = {"Most repairs", 1, " requests a mail"},
    [WEAKNESS_DELAY] = {"Slowest", 3, " s at the median"},
    [WEAKNESS_UNCONFIRMED] = {"Most unconfirmed", 0, ""},
};

double weakness_measure(weakness kind, const json_t *receiver)
{
    double mails = member_real(receiver, "mails");

    if (kind == WEAKNESS_UNCONFIRMED)
        return mails - member_real(receiver, "confirmed") - member_real(receiver, "waiting");
    return kind == WEAKNESS_REPAIRS ? member_real(receiver, "repair_requests") / mails
                                    : member_real(receiver, "delay_median");
}

const char *weakness_label(weakness kind)
{
    return wordings[kind].label;
}

standout standout_find(const json_t *receivers, weakness kind)
{
    standout worst = {.kind = kind};
    const json_t *row;
    size_t i;

    json_array_foreach (receivers, i, row) {
        double measure = weakness_measure(kind, row);

        worst.next = MAX(worst.next, MIN(measure, worst.measure));
        if (measure > worst.measure)
            worst = (standout){kind, row, measure, worst.next};
    }
    if (json_array_size(receivers) < 2 || worst.measure <= worst.next)
        worst.row = NULL;
    return worst;
}

void standout_append(GString *out, const standout *found)
{
    int decimals = wordings[found->kind].decimals;

    g_string_append_printf(out, "%s: %.*f%s; the next has %.*f", member_text(found->row, "id"),
                           decimals, found->measure, wordings[found->kind].unit, decimals,
                           found->next);
}
