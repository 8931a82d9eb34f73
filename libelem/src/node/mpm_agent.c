#include "node/mpm_agent.h"

#include "imp/trace.h"
#include "node/mpm_reply.h"

/* One message in hand. */
typedef struct handling {
    agent *self;
    const parcel *parcel;
    parcel_view view;
    elem_time now;
    GArray *outbox;
} handling;

static imp_mpm_id own_mpm(const agent *self)
{
    imp_mpm_id mpm = {.form = MPM_IA};

    mpm.well_formed = imp_parse_ia(octets_of_string(self->ia), mpm.octets);
    return mpm;
}

static bool is_self(const agent *self, const imp_mpm_id *mpm)
{
    imp_mpm_id own = own_mpm(self);

    return mpm->form == MPM_IA && mpm->well_formed &&
           memcmp(mpm->octets, own.octets, IA_OCTETS) == 0;
}

/* Whether a mailbox has this pair, and it is not `own`. */
static bool names_another(const imp_box *box, size_t pair, const char *own)
{
    elem_octets name = value_text(&box->pairs[pair]);

    return name.size > 0 && (own == NULL || !octets_are(name, own));
}

/*
 * The most specific route, but not the default one. A host's name holds only within its network,
 * so it decides unless the network is known to be another.
 */
static const char *route_to_box(const agent *self, const imp_box *box)
{
    const char *hop = mpm_routes_to_mpm(self->routes, &box->mpm);

    if (hop == NULL && names_another(box, BOX_NET, self->net)) {
        hop = mpm_routes_to_net(self->routes, value_text(&box->pairs[BOX_NET]));
        if (self->net != NULL)
            return hop;
    }
    if (hop == NULL && names_another(box, BOX_HOST, self->host))
        hop = mpm_routes_to_host(self->routes, value_text(&box->pairs[BOX_HOST]));
    return hop;
}

/* An MPM that has not been told its names takes any that it has no route for. */
static bool is_here(const agent *self, const imp_box *box)
{
    if (box->mpm.well_formed)
        return is_self(self, &box->mpm);
    if (self->net != NULL && names_another(box, BOX_NET, self->net))
        return false;
    return self->host != NULL ? !names_another(box, BOX_HOST, self->host)
                              : route_to_box(self, box) == NULL;
}

static dispatch route_view(const agent *self, parcel *handled, const parcel_view *view)
{
    const imp_box *box = &view->message.mailbox;

    /* A user's program may wait for the reply to a request that it made in this MPM's name. */
    if (is_here(self, box))
        return (dispatch){.kind = DISPATCH_END, .parcel = handled, .goes_back = true};

    dispatch way = {.kind = DISPATCH_SEND, .parcel = handled, .hop = route_to_box(self, box)};

    way.goes_back = parcel_is_reply(handled) && way.hop == NULL;
    if (way.hop == NULL)
        way.hop = mpm_routes_default(self->routes);
    return way;
}

dispatch agent_route(const agent *self, parcel *handled)
{
    parcel_view view;

    parcel_open(&view, self->decoder, handled);

    dispatch way = route_view(self, handled, &view);

    parcel_close(&view);
    return way;
}

bool agent_replies_back(const agent *self, const parcel *request)
{
    parcel_view view;

    parcel_open(&view, self->decoder, request);

    bool back = !parcel_is_reply(request) &&
                (is_self(self, &view.message.id.mpm) ||
                 mpm_routes_to_mpm(self->routes, &view.message.id.mpm) == NULL);

    parcel_close(&view);
    return back;
}

static void clear_dispatch(gpointer way)
{
    parcel_free(((dispatch *)way)->parcel);
}

GArray *outbox_new(void)
{
    GArray *outbox = g_array_new(FALSE, FALSE, sizeof(dispatch));

    g_array_set_clear_func(outbox, clear_dispatch);
    return outbox;
}

/* For the parcel in hand. */
static void post_own(const handling *h, dispatch way)
{
    way.parcel = parcel_copy(h->parcel);
    g_array_append_val(h->outbox, way);
}

/* A parcel that one more level of nesting has put past the limit is NULL. */
static bool is_made(const handling *h, const parcel *made)
{
    if (made == NULL)
        post_own(h, (dispatch){.kind = DISPATCH_DROPPED, .why = "it is nested too deep to stamp"});
    return made != NULL;
}

static void post(const handling *h, parcel *made)
{
    if (!is_made(h, made))
        return;

    dispatch way = agent_route(h->self, made);

    g_array_append_val(h->outbox, way);
}

/* Nothing answers a reply. */
static void answer_with(const handling *h, answer_terms terms)
{
    if (parcel_is_reply(h->parcel)) {
        post_own(h, (dispatch){.kind = DISPATCH_END, .why = terms.text});
        return;
    }
    if (terms.class != CLASS_SUCCESS)
        post_own(h, (dispatch){.kind = DISPATCH_REFUSED, .why = terms.text});
    post(h, reply_to(h->self, &h->view, &terms, h->now));
}

static void fail(const handling *h, error_class class, const char *text, imp_action action)
{
    answer_with(h, (answer_terms){.class = class, .text = text, .action = action});
}

static bool would_loop(handling *h, imp_action action)
{
    imp_members stamps = imp_stamps_of(&h->view.bag, &h->view.message.command[CMD_TRACE]);
    imp_mpm_id own = own_mpm(h->self);
    uint64_t seed = h->self->decoder->seed;
    loop_finder finder = {0};
    imp_stamp stamp;

    while (imp_next_stamp(&h->view.bag, &stamps, &stamp))
        loop_finder_add(&finder, imp_hash_mpm(seed, &stamp.mpm), stamp.action);

    bool loops = loop_finder_add(&finder, imp_hash_mpm(seed, &own), action);

    loop_finder_clear(&finder);
    return loops;
}

/* A message of this MPM's own gets its ORIGIN stamp, unless the user's program has put that there.
 */
static imp_action relay_action(handling *h)
{
    imp_members stamps = imp_stamps_of(&h->view.bag, &h->view.message.command[CMD_TRACE]);
    imp_stamp first;
    imp_stamp second;

    if (!is_self(h->self, &h->view.message.id.mpm))
        return ACTION_RELAY;
    if (!imp_next_stamp(&h->view.bag, &stamps, &first))
        return ACTION_ORIGIN;
    return is_self(h->self, &first.mpm) && !imp_next_stamp(&h->view.bag, &stamps, &second)
               ? ACTION_UNKNOWN
               : ACTION_RELAY;
}

/* `stamped` says that this MPM's stamp is the last already. */
static void relay(handling *h, const dispatch *way, bool stamped)
{
    const imp_box *box = &h->view.message.mailbox;
    imp_action action = stamped ? ACTION_UNKNOWN : relay_action(h);

    if (way->hop == NULL && !way->goes_back)
        fail(h, CLASS_USER,
             h->self->net != NULL && names_another(box, BOX_NET, h->self->net) ? "No Such Network"
                                                                               : "No Such Host",
             action);
    else if (action == ACTION_RELAY && would_loop(h, action))
        fail(h, CLASS_PERMANENT, "Routing loop", action);
    else
        post(h, restamp(h->self, h->parcel, &h->view, action, NULL, h->now));
}

static bool asks_for(const handling *h, const char *service)
{
    const imp_value *services = &h->view.message.command[CMD_SERVICE];
    bool found = octets_are(value_text(services), service);
    imp_value item;

    for (imp_members items = imp_members_of(&h->view.bag, services);
         imp_next_member(&items, &item);)
        found |= octets_are(value_text(&item), service);
    return found;
}

static const moved_mailbox *find_moved(const agent *self, elem_octets user)
{
    for (guint i = 0; i < self->moved->len; i++) {
        if (octets_are(user, g_array_index(self->moved, moved_mailbox, i).user))
            return &g_array_index(self->moved, moved_mailbox, i);
    }
    return NULL;
}

static void deliver(const handling *h, elem_octets name)
{
    const agent *self = h->self;
    int known = text_keyword(name, self->users);
    answer_terms terms = {CLASS_SUCCESS,
                          "Ok",
                          ACTION_DESTINATION,
                          known >= 0 ? self->users[known] : NULL,
                          NULL,
                          asks_for(h, "PRIORITY") ? "PRIORITY" : NULL};

    if (known < 0 && h->parcel->op == OP_DELIVER && asks_for(h, "GENDEL")) {
        terms.user = self->general_user;
        terms.service = "GENDEL";
    }
    if (terms.user == NULL)
        fail(h, CLASS_USER, h->parcel->op == OP_DELIVER ? "No Such User" : "Mailbox Does Not Exist",
             ACTION_DESTINATION);
    else if (h->parcel->op == OP_DELIVER)
        post_own(h,
                 (dispatch){.kind = DISPATCH_STORE, .user = terms.user, .service = terms.service});
    else
        answer_with(h, terms);
}

/* Returns the message with its new mailbox, if it is forwarded. A CANCEL follows what it is after.
 */
static parcel *arrive(handling *h)
{
    elem_octets user = value_text(&h->view.message.mailbox.pairs[BOX_USER]);
    const moved_mailbox *moved = find_moved(h->self, user);
    imp_op op = h->parcel->op;
    parcel *forwarded = NULL;

    if (moved == NULL && op == OP_CANCEL)
        fail(h, CLASS_USER, "No Such Transaction", ACTION_DESTINATION);
    else if (moved == NULL)
        deliver(h, user);
    else if (op == OP_PROBE || (op == OP_DELIVER && !asks_for(h, "FORWARD")))
        answer_with(h, (answer_terms){CLASS_MOVED, "Mailbox Moved, see address", ACTION_DESTINATION,
                                      moved->new_user, moved->new_mpm, NULL});
    else if (would_loop(h, ACTION_FORWARD))
        fail(h, CLASS_PERMANENT, "Forwarding loop", ACTION_DESTINATION);
    else
        is_made(h,
                forwarded = restamp(h->self, h->parcel, &h->view, ACTION_FORWARD, moved, h->now));
    return forwarded;
}

static void answer_parcel(agent *self, const parcel *item, answer_terms terms, elem_time now,
                          GArray *outbox)
{
    handling h = {.self = self, .parcel = item, .now = now, .outbox = outbox};

    parcel_open(&h.view, self->decoder, item);
    answer_with(&h, terms);
    parcel_close(&h.view);
}

void agent_stored(agent *self, const dispatch *way, bool succeeded, elem_time now, GArray *outbox)
{
    answer_terms stored = {CLASS_SUCCESS, "Ok", ACTION_DESTINATION, way->user, NULL, way->service};
    answer_terms full = {.class = CLASS_RESOURCES,
                         .text = "Mailbox Full, try again later",
                         .action = ACTION_DESTINATION};

    answer_parcel(self, way->parcel, succeeded ? stored : full, now, outbox);
}

void agent_turn_back(agent *self, const parcel *unsent, turning reason, elem_time now,
                     GArray *outbox)
{
    static const answer_terms reasons[] = {
        [TURNED_FOR_ROOM] = {.class = CLASS_RESOURCES, .text = "No room, try again later"},
        [TURNED_FOR_AGE] = {.class = CLASS_RECOVERABLE,
                            .text = "Next MPM has not taken it, try again later"},
        [TURNED_BY_CANCEL] = {.class = CLASS_ABORTED, .text = "Aborted as requested by user"},
    };
    answer_terms terms = reasons[reason];

    /* It bears this MPM's stamp already. */
    terms.action = ACTION_UNKNOWN;
    answer_parcel(self, unsent, terms, now, outbox);
}

static bool has_its_arguments(const handling *h)
{
    const imp_message *message = &h->view.message;

    return h->parcel->fault == NULL && value_is_string(&message->mailbox.pairs[BOX_USER]) &&
           (message->mailbox.mpm.form == MPM_NONE || message->mailbox.mpm.well_formed) &&
           (message->op == OP_DELIVER) == (h->parcel->document != NULL);
}

/* Only the MPM that began a transaction may cancel it. */
bool agent_cancels(const agent *self, const parcel *item, uint64_t *key)
{
    if (item->op != OP_CANCEL)
        return false;

    handling h = {.parcel = item};
    const imp_message *message = &h.view.message;
    uint64_t seed = self->decoder->seed;

    parcel_open(&h.view, self->decoder, item);
    *key = imp_id_key(seed, &message->reference, false);

    bool may = has_its_arguments(&h) &&
               imp_hash_mpm(seed, &message->id.mpm) == imp_hash_mpm(seed, &message->reference.mpm);

    parcel_close(&h.view);
    return may;
}

void agent_cancelled(agent *self, const parcel *cancel, const GPtrArray *withdrawn, elem_time now,
                     GArray *outbox)
{
    answer_terms terms = {.class = CLASS_SUCCESS, .text = "Ok", .action = ACTION_DESTINATION};

    for (guint i = 0; i < withdrawn->len; i++)
        agent_turn_back(self, withdrawn->pdata[i], TURNED_BY_CANCEL, now, outbox);
    answer_parcel(self, cancel, terms, now, outbox);
}

void agent_cancel_failed(agent *self, const parcel *cancel, elem_time now, GArray *outbox)
{
    answer_terms terms = {.class = CLASS_RECOVERABLE,
                          .text = "Server error, try again later",
                          .action = ACTION_DESTINATION};

    answer_parcel(self, cancel, terms, now, outbox);
}

void agent_handle(agent *self, parcel *taken, elem_time now, GArray *outbox)
{
    for (bool forwarded = false; taken != NULL; forwarded = true) {
        handling h = {.self = self, .parcel = taken, .now = now, .outbox = outbox};
        parcel *next = NULL;

        parcel_open(&h.view, self->decoder, taken);

        dispatch way = route_view(self, taken, &h.view);

        if (taken->op == OP_UNKNOWN)
            fail(&h, CLASS_USER, "Syntax error, operation unrecognized", ACTION_DESTINATION);
        else if (!has_its_arguments(&h))
            fail(&h, CLASS_USER, "Syntax error, in arguments", ACTION_DESTINATION);
        else if (way.kind == DISPATCH_SEND)
            relay(&h, &way, forwarded);
        else if (parcel_is_reply(taken))
            post_own(&h, way);
        else
            next = arrive(&h);
        parcel_close(&h.view);
        parcel_free(taken);
        taken = next;
    }
}
