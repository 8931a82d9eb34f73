/* Mutators that make several steps of one exchange, to try what a server remembers between them. */
#include "imp/compose.h"
#include "impfuzz/mutate/mutator.h"
#include "lib/capture/feed.h"
#include "node/parcel.h"

enum {
    MOST_DATA = 1000, /* in a PDU */
    FAR_EXPIRY = INT32_MAX
};

/* A DELIVER if there is one, or else another request. */
static parcel *pick_request(rng *dice, const GPtrArray *parcels)
{
    parcel *picked = NULL;
    size_t total = 0;

    for (guint i = 0; i < parcels->len; i++) {
        parcel *candidate = parcels->pdata[i];
        size_t weight = candidate->op == OP_DELIVER ? UINT16_MAX : 1;

        if (candidate->fault == NULL && !parcel_is_reply(candidate) &&
            rng_below(dice, total += weight) < weight)
            picked = candidate;
    }
    return picked;
}

/* RFC 759 section 7.6. NULL if the request has no MPM and mailbox to take over. */
static parcel *cancel_of(elem_decoder *decoder, const parcel *request)
{
    parcel_view view;
    parcel *cancel = NULL;

    parcel_open(&view, decoder, request);

    const imp_message *asked = &view.message;
    const imp_value *mailbox = &asked->command[CMD_MAILBOX];
    const imp_value *trace = &asked->command[CMD_TRACE];

    if (imp_id_is_sound(&asked->id) && mailbox->present && trace->present) {
        elem_octets head = octets_of_bytes(request->head);
        elem_writer *writer = elem_writer_new();
        imp_id own = asked->id;

        own.pairs[ID_TRANSACTION].element.value ^= 0x40;
        elem_write_open(writer, ELEM_PROPLIST, false);
        compose_id(writer, imp_part_names[PART_ID], &own);
        compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
        compose_name(writer, imp_command_names[CMD_MAILBOX]);
        writer_copy_all(writer, octets_at(head, value_span(mailbox)));
        compose_pair(writer, imp_command_names[CMD_OPERATION], imp_op_names[OP_CANCEL]);
        compose_id(writer, imp_command_names[CMD_REFERENCE], &asked->id);
        compose_name(writer, imp_command_names[CMD_TRACE]);
        writer_copy_all(writer, octets_at(head, value_span(trace)));
        while (elem_write_close(writer))
            continue;
        cancel = parcel_new(decoder, writer_finish(writer), NULL);
    }
    parcel_close(&view);
    return cancel;
}

/* In a script, D is the request, C its CANCEL, and V the request with another document. */
static void write_steps(change *c, const char *script, parcel *request, parcel *cancel)
{
    GString *text = append_element(g_string_new(NULL), ELEM_TEXT, 0, octets_of_string("Another"));
    parcel variant = *request;
    GPtrArray *bag = g_ptr_array_new();
    bool in_one_bag = rng_one_in(c->dice, 4);

    variant.document = g_string_free_to_bytes(text);
    g_string_truncate(c->data, 0);
    for (const char *step = script; *step != '\0'; step++) {
        g_ptr_array_add(bag, *step == 'D' ? request : (*step == 'C' ? cancel : &variant));
        if (!in_one_bag || step[1] == '\0') {
            parcels_pack(c->data, bag);
            g_ptr_array_set_size(bag, 0);
        }
    }
    g_ptr_array_unref(bag);
    g_bytes_unref(variant.document);
}

static bool play_transaction(change *c, const char *script)
{
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    GPtrArray *parcels = parcels_new();

    parcels_unpack_all(parcels, decoder, octets_of_buffer(c->data));

    parcel *request = pick_request(c->dice, parcels);
    parcel *cancel = request != NULL ? cancel_of(decoder, request) : NULL;
    bool can = cancel != NULL;

    if (can) {
        g_ptr_array_add(parcels, cancel);
        write_steps(c, script, request, cancel);
    }
    g_ptr_array_unref(parcels);
    elem_decoder_free(decoder);
    return can;
}

static bool repeat_request(change *c)
{
    static const char *const scripts[] = {"DD", "DV", "DVD", "DDDD"};

    return play_transaction(c, RNG_PICK(c->dice, scripts));
}

static bool cancel_request(change *c)
{
    static const char *const scripts[] = {"DDC", "DDC", "DC", "DCD", "CD", "DCC", "DVC", "DCVC"};

    return play_transaction(c, RNG_PICK(c->dice, scripts));
}

typedef struct transfer_plan {
    rng *dice;
    elem_octets message;
    pmul_sending name;
    size_t piece_size;
    uint16_t total;
    pdu_range lost;
    GPtrArray *pdus;
} transfer_plan;

static GString *next_pdu(const transfer_plan *plan)
{
    g_ptr_array_add(plan->pdus, g_string_new(NULL));
    return plan->pdus->pdata[plan->pdus->len - 1];
}

static void write_address(const transfer_plan *plan, unsigned total, size_t destinations)
{
    pdu_write_address(next_pdu(plan), &plan->name, (uint16_t)total, link_defaults.destinations,
                      destinations, 1);
}

/* The PDUs from `first` to `last`, with the data that belongs `shift` places on. */
static void write_data(const transfer_plan *plan, unsigned first, unsigned last, unsigned shift)
{
    for (unsigned number = first; number <= last; number++) {
        span piece = {(number - 1 + shift) % plan->total * plan->piece_size, plan->piece_size};

        pdu_write_data(next_pdu(plan), &plan->name, (uint16_t)number,
                       octets_at(plan->message, piece));
    }
}

static void write_discard(const transfer_plan *plan)
{
    GString *pdu = next_pdu(plan);

    append_number(pdu, plan->name.source, ID_SIZE);
    append_number(pdu, plan->name.message, ID_SIZE);
    pdu_enclose(pdu, 0, &plan->name, PDU_DISCARD, 0);
}

/* A capital is one PDU, and a small letter some Data PDUs. */
static void write_step(const transfer_plan *plan, char step)
{
    const unsigned wrong_totals[] = {0, 1, plan->total - 1U, plan->total + 1U, UINT16_MAX};

    switch (step) {
    case 'A':
        write_address(plan, plan->total, 1);
        break;
    case 'W':
        write_address(plan, RNG_PICK(plan->dice, wrong_totals), 1);
        break;
    case 'R': /* the total of a repair, as libjpmul gives it */
        write_address(plan, plan->lost.last - plan->lost.first + 1U, 1);
        break;
    case 'E': /* all have acknowledged */
        write_address(plan, plan->total, 0);
        break;
    case 'X':
        write_discard(plan);
        break;
    case 'h': /* with a hole */
        write_data(plan, 1, plan->lost.first - 1U, 0);
        write_data(plan, plan->lost.last + 1U, plan->total, 0);
        break;
    case 'r': /* the repair */
    case 'o': /* the same numbers with other data */
        write_data(plan, plan->lost.first, plan->lost.last, step == 'o');
        break;
    default: /* beyond the total */
        write_data(plan, plan->total + 1U, plan->total + 2U, 0);
        break;
    }
}

static bool play_transfer(change *c, const char *script)
{
    const GPtrArray *messages = c->carried->messages;
    const GString *message =
        messages->len > 0 ? messages->pdata[rng_below(c->dice, messages->len)] : NULL;

    if (message == NULL || message->len < 2 || message->len > FUZZ_MAX_SIZE)
        return false;

    size_t pieces = 2 + rng_below(c->dice, 6);
    transfer_plan plan = {.dice = c->dice,
                          .message = octets_of_buffer(message),
                          .name = link_defaults.sending,
                          .piece_size = MIN(MOST_DATA, (message->len + pieces - 1) / pieces),
                          .pdus = g_ptr_array_new_with_free_func(buffer_free)};

    plan.name.expiry = FAR_EXPIRY;
    plan.total = (uint16_t)((message->len + plan.piece_size - 1) / plan.piece_size);
    plan.lost.first = (uint16_t)(1 + rng_below(c->dice, plan.total));
    plan.lost.last =
        (uint16_t)(plan.lost.first + rng_below(c->dice, plan.total - plan.lost.first + 1U));
    for (const char *step = script; *step != '\0'; step++)
        write_step(&plan, *step);
    wrap_datagrams(c->data, plan.pdus);
    g_ptr_array_unref(plan.pdus);
    return true;
}

static bool repair_transfer(change *c)
{
    static const char *const scripts[] = {"AhRr", "AhAr",  "WhWr",   "WhAr", "AhWr",
                                          "hrW",  "AhWrb", "AhRoRr", "AhrRo"};

    return play_transfer(c, RNG_PICK(c->dice, scripts));
}

static bool discard_transfer(change *c)
{
    static const char *const scripts[] = {"AhXr", "AhXRr", "AhXAhr", "AhrXX",
                                          "XAhr", "WhRrX", "AhEr"};

    return play_transfer(c, RNG_PICK(c->dice, scripts));
}

const mutator sequence_mutators[] = {
    {"seq-repeat", LAYER_BAGS, true, repeat_request,
     "Repeats a request, perhaps with another document"},
    {"seq-cancel", LAYER_BAGS, true, cancel_request,
     "Sends a request, its repeat and its CANCEL, in some order"},
    {"seq-repair", LAYER_DATAGRAMS, true, repair_transfer,
     "Loses PDUs and repairs them, under right and wrong totals"},
    {"seq-discard", LAYER_DATAGRAMS, true, discard_transfer,
     "Discards a transfer before, during or after its repair"},
    {0},
};
