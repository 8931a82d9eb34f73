#include "impgen/simulate/call.h"

#include "lib/capture/tcp.h"

enum {
    SEGMENT = 1460,
    FIRST_PORT = 49152,
    LONGEST_BACKOFF = 6 /* doublings of a second */
};

/* An opening and a closing are turns without text. */
typedef struct turn {
    tcp_side speaker;
    uint8_t flags;
    GString *said;
} turn;

static void free_turn(gpointer data)
{
    buffer_free(((turn *)data)->said);
    g_free(data);
}

static void free_call(gpointer data)
{
    g_queue_clear_full(&((call *)data)->turns, free_turn);
    g_free(data);
}

static void add_turn(call *on, turn next)
{
    g_queue_push_tail(&on->turns, g_memdup2(&next, sizeof next));
}

void call_say(call *on, tcp_side speaker, GString *said)
{
    add_turn(on, (turn){speaker, TCP_ACK | TCP_PSH, said});
}

static const turn *current_turn(const call *on)
{
    return on->turns.head->data;
}

bool call_is_opening(const call *on)
{
    return on->turns.length > 0 && current_turn(on)->flags == TCP_SYN;
}

void call_retract(call *on)
{
    while (on->turns.length > 1)
        free_turn(g_queue_pop_tail(&on->turns));
}

static elem_octets current_text(const call *on)
{
    const GString *said = current_turn(on)->said;

    return said != NULL ? octets_at(octets_of_buffer(said), (span){on->offset, SEGMENT})
                        : NO_OCTETS;
}

/* The sequence numbers that the current segment takes. */
static uint32_t current_size(const call *on)
{
    return current_turn(on)->said != NULL ? (uint32_t)current_text(on).size : 1;
}

static void put_segment(world *w, call *on, tcp_side side, uint8_t flags, elem_octets data,
                        uint32_t more_acknowledged, void (*landed)(world *, const frame *))
{
    frame segment = {on->link,
                     on->nodes[side],
                     side == SIDE_CLIENT ? on->ends : socket_pair_reversed(on->ends),
                     flags,
                     on->sequences[side],
                     on->sequences[tcp_other_side(side)] + more_acknowledged,
                     g_bytes_new(data.data, data.size),
                     landed,
                     on,
                     0};

    world_send(w, &segment);
}

static void speak(world *w, void *context);

static void speak_again(world *w, call *on)
{
    world_after(w, (uint64_t)G_USEC_PER_SEC << on->losses, speak, on);
    on->losses = MIN(on->losses + 1, LONGEST_BACKOFF);
}

static void ignore(world *w, const frame *sent)
{
    (void)w;
    (void)sent;
}

static void on_answer(world *w, const frame *sent)
{
    call *on = sent->context;
    const turn *current = current_turn(on);
    bool has_closed = (current->flags & TCP_FIN) != 0;

    if (!world_hears(w, sent)) {
        speak_again(w, on);
        return;
    }
    on->sequences[current->speaker] += current_size(on);
    on->offset += current_text(on).size;
    on->losses = 0;
    on->was_heard = false;
    if (current->said == NULL) {
        on->sequences[SIDE_SERVER]++;
        put_segment(w, on, SIDE_CLIENT, TCP_ACK, NO_OCTETS, 0, ignore);
    }
    if (current_text(on).size == 0) {
        free_turn(g_queue_pop_head(&on->turns));
        on->offset = 0;
    }
    if (has_closed)
        return;
    if (on->turns.length == 0)
        add_turn(on, (turn){SIDE_CLIENT, TCP_FIN | TCP_ACK, NULL});
    world_after(w, 0, speak, on);
}

static void on_segment(world *w, const frame *sent)
{
    call *on = sent->context;
    const turn *current = current_turn(on);

    if (!world_hears(w, sent)) {
        speak_again(w, on);
        return;
    }
    put_segment(w, on, tcp_other_side(current->speaker),
                (uint8_t)(TCP_ACK | (current->flags & (TCP_SYN | TCP_FIN))), NO_OCTETS,
                current_size(on), on_answer);
    if (!on->was_heard && current->said != NULL && on->offset + SEGMENT >= current->said->len)
        on->listener(w, on, current->speaker, octets_of_buffer(current->said));
    on->was_heard = true;
}

static void speak(world *w, void *context)
{
    call *on = context;

    put_segment(w, on, current_turn(on)->speaker, current_turn(on)->flags, current_text(on), 0,
                on_segment);
}

call *call_open(world *w, const node_plan *from, const node_plan *to, uint16_t port,
                call_listener *listener, void *context)
{
    call *on = world_own(w, g_new(call, 1), free_call);

    *on = (call){
        .nodes = {from, to},
        .listener = listener,
        .context = context,
        .link = scenario_link(w->plan, from, to),
        .ends = {from->address, to->address, (uint16_t)(FIRST_PORT | w->ports++), port},
    };
    on->sequences[SIDE_CLIENT] = (uint32_t)rng_next(&w->dice);
    on->sequences[SIDE_SERVER] = (uint32_t)rng_next(&w->dice);
    add_turn(on, (turn){SIDE_CLIENT, TCP_SYN, NULL});
    world_after(w, 0, speak, on);
    return on;
}
