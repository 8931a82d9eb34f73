#include "frames.h"

/* From frame `number` on, so many frames before it were rejected. */
typedef struct shift {
    uint32_t number;
    uint32_t rejected;
} shift;

static struct {
    GArray *shifts;  /* in order; NULL while there are none */
    uint32_t number; /* of the latest frame of the first pass */
    int64_t offset;  /* of that in its file */
} frames;

void frames_reset(void)
{
    g_clear_pointer(&frames.shifts, g_array_unref);
    frames.number = 0;
}

/* The last shift at or before a number or, with `by_place`, a place. */
static shift shift_at(uint32_t wanted, bool by_place, guint *after)
{
    guint low = 0;

    for (guint high = frames.shifts != NULL ? frames.shifts->len : 0; low < high;) {
        guint middle = low + (high - low) / 2;
        const shift *s = &g_array_index(frames.shifts, shift, middle);

        if (s->number + (by_place ? s->rejected : 0) <= wanted)
            low = middle + 1;
        else
            high = middle;
    }
    *after = low;
    return low > 0 ? g_array_index(frames.shifts, shift, low - 1) : (shift){0};
}

static void note_rejection(uint32_t number)
{
    guint count;
    shift last = shift_at(number, false, &count);

    if (frames.shifts == NULL)
        frames.shifts = g_array_new(FALSE, FALSE, sizeof(shift));
    g_array_set_size(frames.shifts, last.number == number ? count : count + 1);
    g_array_index(frames.shifts, shift, frames.shifts->len - 1) =
        (shift){number, last.rejected + 1};
}

uint32_t frames_place_of(const packet_info *pinfo)
{
    guint after;

    if (!PINFO_FD_VISITED(pinfo)) {
        if (pinfo->num == frames.number && pinfo->fd->file_off != frames.offset)
            note_rejection(pinfo->num);
        frames.number = pinfo->num;
        frames.offset = pinfo->fd->file_off;
    }
    return pinfo->num + shift_at(pinfo->num, false, &after).rejected;
}

uint32_t frames_number_of(uint32_t place)
{
    guint after;
    uint32_t number = place - shift_at(place, true, &after).rejected;

    /* Between two shifts, the places beyond the next one's number are those of rejected frames. */
    if (frames.shifts != NULL && after < frames.shifts->len &&
        number >= g_array_index(frames.shifts, shift, after).number)
        return 0;
    return number;
}
