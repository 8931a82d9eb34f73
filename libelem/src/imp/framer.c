#include "imp/framer.h"

#include "imp/detect.h"
#include "report/report.h"

enum {
    /* How far past a bag of the largest size the framer may look, to decide where that ends. */
    LOOKAHEAD = 256
};

typedef enum step {
    STEP_ON,
    STEP_WAIT,
    STEP_UNIT
} step;

void framer_init(imp_framer *framer, const elem_decoder *decoder, bool at_start)
{
    *framer = (imp_framer){
        .state = at_start ? FRAMER_BETWEEN : FRAMER_JOINING,
        .max_depth = (uint32_t)decoder->limits[ELEM_OPTION_MAX_DEPTH],
        .max_size = (size_t)decoder->limits[ELEM_OPTION_MAX_SIZE],
    };
}

void framer_clear(imp_framer *framer)
{
    buffer_free(framer->held);
    framer->held = NULL;
    g_clear_pointer(&framer->levels, g_free);
    framer->level_room = 0;
    regular_lists_clear(&framer->regular);
    framer->window = framer->piece = octets_of(NULL, 0);
}

size_t framer_footprint(const imp_framer *framer)
{
    return (framer->held != NULL ? framer->held->allocated_len : 0) +
           framer->level_room * sizeof(elem_level) + framer->regular.room * sizeof(regular_list);
}

void framer_push(imp_framer *framer, elem_octets piece)
{
    GString *held = framer->held;
    size_t size = framer->window.size + piece.size;

    framer->piece = piece;
    if (held == NULL) {
        framer->window = piece;
        return;
    }
    /* Moving the window down only when that frees as much as it moves keeps the time linear. */
    if (held->len >= 2 * framer->window.size)
        g_string_erase(held, 0, (gssize)(held->len - framer->window.size));
    append_octets(held, piece);
    framer->window = octets_from(octets_of_buffer(held), held->len - size);
}

static void consume(imp_framer *framer, size_t size)
{
    framer->window = octets_of(framer->window.data + size, framer->window.size - size);
    framer->offset += size;
}

void framer_lose(imp_framer *framer, size_t lost)
{
    framer->offset += framer->window.size + lost;
    framer->state = FRAMER_HUNTING;
    framer_clear(framer);
}

static step give(imp_framer *framer, imp_unit *unit, unit_kind kind, framer_state next)
{
    *unit = (imp_unit){.kind = kind, .offset = framer->offset, .octet = framer->window.data[0]};
    framer->state = next;
    return STEP_UNIT;
}

static step give_data(imp_framer *framer, imp_unit *unit, size_t size)
{
    unit->in_piece = framer->window.size <= framer->piece.size;
    unit->data = unit->in_piece
                     ? octets_from(framer->piece, framer->piece.size - framer->window.size)
                     : framer->window;
    unit->data.size = size;
    consume(framer, size);
    return STEP_UNIT;
}

static step give_bag(imp_framer *framer, imp_unit *unit, framer_state next)
{
    size_t size = framer->cursor.position;

    if (size > framer->max_size) {
        give(framer, unit, UNIT_TOO_LARGE, FRAMER_HUNTING);
        consume(framer, framer->max_size);
        return STEP_UNIT;
    }
    give(framer, unit, UNIT_BAG, next);
    unit->orphan = framer->orphans;
    unit->skipped = framer->skipped;
    framer->skipped = 0;
    return give_data(framer, unit, size);
}

static step give_padding(imp_framer *framer, imp_unit *unit)
{
    elem_element element;
    size_t size = 0;

    while (size < framer->window.size && code_is_padding(framer->window.data[size]) &&
           element_read(framer->window, size, &element) == ELEM_OK)
        size += element.size;
    give(framer, unit, UNIT_PADDING, FRAMER_BETWEEN);
    return give_data(framer, unit, size);
}

/* The levels grow with the bag, since there may be many connections that have sent little. */
static void provide_levels(imp_framer *framer, size_t size)
{
    size_t needed = levels_for(size, framer->max_depth);

    if (needed > framer->level_room) {
        framer->level_room = MIN(framer->max_depth, MAX(needed, 2 * framer->level_room));
        framer->levels = g_renew(elem_level, framer->levels, framer->level_room);
    }
    framer->cursor.levels = framer->levels;
}

static step read_bag(imp_framer *framer, bool last, imp_unit *unit)
{
    elem_cursor *cursor = &framer->cursor;
    elem_octets view = octets_at(framer->window, (span){0, framer->max_size + LOOKAHEAD});
    bool cut = view.size < framer->window.size;
    elem_element element;
    elem_status status;

    provide_levels(framer, view.size);
    elem_cursor_extend(cursor, view, last && !cut);
    do {
        const elem_level *bag = &cursor->levels[0];

        /* An open-ended bag that lacks its ENDLIST would swallow all the bags after it. */
        if (cursor->depth == 1 && bag->end == OPEN_ENDED && bag->code == ELEM_LIST &&
            bag->members > 0 && cursor->unwind == 0 && cursor->skip_depth == 0) {
            answer next_bag = imp_begins_bag(octets_from(view, cursor->position));

            if (next_bag == YES)
                return give_bag(framer, unit, FRAMER_BETWEEN);
            if (next_bag == NOT_YET && !last && !cut)
                return STEP_WAIT;
        }
        status = elem_cursor_next(cursor, &element);
        if (status == ELEM_MORE && !cut)
            return STEP_WAIT;
        if (status == ELEM_MORE)
            cursor->position = view.size;
        else if (opens_list(status, &element))
            regular_skip(&framer->regular, cursor, &framer->next_regular);
    } while (status != ELEM_MORE &&
             (cursor->depth > 0 || (status == ELEM_OK && code_is_filler(element.code))));

    bool lost = status == ELEM_ABANDONED || status == ELEM_UNKNOWN_CODE;

    return give_bag(framer, unit, lost ? FRAMER_HUNTING : FRAMER_BETWEEN);
}

static step read_between(imp_framer *framer, bool last, imp_unit *unit)
{
    elem_element element;
    elem_status status = element_read(framer->window, 0, &element);
    bool plain = element.high_bits == 0;

    if (plain && element.code == ELEM_ENDLIST) {
        step result =
            framer->orphans ? STEP_ON : give(framer, unit, UNIT_STRAY_ENDLIST, FRAMER_BETWEEN);

        framer->orphans = false;
        consume(framer, 1);
        return result;
    }
    if (plain && code_is_padding(element.code) && status == ELEM_OK)
        return give_padding(framer, unit);
    if (plain && element.code == ELEM_PAD && !last)
        return STEP_WAIT;
    if (!code_is_list(element.code) && !(plain && code_is_filler(element.code)))
        return give(framer, unit, UNIT_NOT_A_BAG, FRAMER_HUNTING);
    elem_cursor_init(&framer->cursor, framer->window, framer->levels, framer->max_depth);
    regular_lists_clear(&framer->regular);
    framer->next_regular = 0;
    framer->orphans &= element.code != ELEM_LIST;
    framer->state = FRAMER_IN_BAG;
    return STEP_ON;
}

static step hunt(imp_framer *framer, bool last)
{
    while (framer->window.size > 0) {
        answer bag = imp_begins_bag(framer->window);
        answer message = imp_begins_message(framer->window);

        if (bag == YES || message == YES) {
            framer->orphans = message == YES;
            framer->state = FRAMER_BETWEEN;
            return STEP_ON;
        }
        if ((bag == NOT_YET || message == NOT_YET) && !last)
            break;
        framer->skipped++;
        consume(framer, 1);
    }
    return STEP_WAIT;
}

static step join(imp_framer *framer, bool last, imp_unit *unit)
{
    answer bag = imp_may_begin_bag(framer->window);
    answer message = imp_begins_message(framer->window);

    if (bag == YES || message == YES) {
        framer->state = FRAMER_BETWEEN;
        return STEP_ON;
    }
    if ((bag == NOT_YET || message == NOT_YET) && !last)
        return STEP_WAIT;
    if (framer->window.data[0] != ELEM_NOP)
        return give(framer, unit, UNIT_MID_STREAM, FRAMER_HUNTING);
    framer->skipped++;
    consume(framer, 1);
    return STEP_ON;
}

/* Keeps the window for the next piece, and nothing else. */
static void retain(imp_framer *framer)
{
    elem_octets window = framer->window;

    if (window.size == 0) {
        framer_clear(framer);
    } else if (framer->held == NULL) {
        framer->held = buffer_of(window);
        framer->window = octets_of_buffer(framer->held);
    }
    framer->piece = octets_of(NULL, 0);
}

bool framer_next(imp_framer *framer, bool last, imp_unit *unit)
{
    step result = STEP_ON;

    while (result == STEP_ON && framer->window.size > 0) {
        switch (framer->state) {
        case FRAMER_JOINING:
            result = join(framer, last, unit);
            break;
        case FRAMER_HUNTING:
            result = hunt(framer, last);
            break;
        case FRAMER_BETWEEN:
            result = read_between(framer, last, unit);
            break;
        case FRAMER_IN_BAG:
            result = read_bag(framer, last, unit);
            break;
        }
    }
    if (result != STEP_UNIT)
        retain(framer);
    return result == STEP_UNIT;
}
