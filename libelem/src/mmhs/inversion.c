#include "mmhs/inversion.h"

#include "mmhs/fields.h"

static gint compare_times(gconstpointer a, gconstpointer b)
{
    int64_t left = ((const ranked_mail *)a)->time;
    int64_t right = ((const ranked_mail *)b)->time;

    return (left > right) - (left < right);
}

static int64_t distance(const ranked_mail *a, const ranked_mail *b)
{
    return ABS(a->time - b->time);
}

/* Notes in `rivals`, for each urgent mail, any nearer routine one on one side that outranks it. */
static void sweep(const GArray *mails, bool backwards, const ranked_mail **rivals)
{
    const ranked_mail *latest[UINT8_MAX + 1] = {0}; /* of the routine ones, by priority */

    for (guint step = 0; step < mails->len; step++) {
        guint i = backwards ? mails->len - 1 - step : step;
        const ranked_mail *mail = &g_array_index(mails, ranked_mail, i);

        if (mail->precedence <= PRECEDENCE_ROUTINE)
            latest[mail->priority] = mail;
        /* The numbers above these have no order that all nations share. */
        if (mail->precedence != PRECEDENCE_FLASH && mail->precedence != PRECEDENCE_OVERRIDE)
            continue;
        for (size_t priority = 0; priority < mail->priority; priority++) {
            const ranked_mail *other = latest[priority];

            if (other != NULL && distance(mail, other) <= INVERSION_REACH &&
                (rivals[i] == NULL || distance(mail, other) < distance(mail, rivals[i])))
                rivals[i] = other;
        }
    }
}

GArray *inversions_find(GArray *mails)
{
    GArray *found = g_array_new(FALSE, FALSE, sizeof(inversion));
    const ranked_mail **rivals = g_new0(const ranked_mail *, mails->len);

    g_array_sort(mails, compare_times);
    sweep(mails, false, rivals);
    sweep(mails, true, rivals);
    for (guint i = 0; i < mails->len; i++) {
        if (rivals[i] == NULL)
            continue;

        inversion pair = {g_array_index(mails, ranked_mail, i), *rivals[i]};

        g_array_append_val(found, pair);
    }
    g_free(rivals);
    return found;
}
