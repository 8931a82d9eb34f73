#include "impgen/random_bags.h"

#include "element/codes.h"
#include "imp/compose.h"
#include "imp/message.h"

enum {
    MAX_MESSAGES = 6,
    MAX_HOPS = 4,
    MAX_MEMBERS = 6,
    MAX_DEPTH = 4,
    MAX_DATA = 400
};

static const char *const users[] = {"ada", "bo", "chris", "dana", "ops", "watch", "Registry"};
static const char *const hosts[] = {"ALPHA", "BRAVO", "CHARLIE", "DELTA", "echo-2"};
static const char *const words[] = {"the",    "meeting", "is",     "on",  "Thursday", "at",
                                    "three,", "bring",   "charts", "and", "notes.",   "\r\n"};

static void open_list(rng *dice, elem_writer *writer, const char *name, elem_code code)
{
    if (name != NULL)
        compose_name(writer, name);
    elem_write_open(writer, code, rng_one_in(dice, 8));
}

/* Every fifth MPM is on a public data network. */
static void write_mpm(elem_writer *writer, uint64_t host)
{
    char address[32];
    unsigned n = (unsigned)(host % 250);

    if (n % 5 == 0)
        g_snprintf(address, sizeof address, "311021300%03u", n);
    else
        g_snprintf(address, sizeof address, "10,%u,0,52%s", n, n % 2 == 0 ? "" : ",0,45");
    compose_mpm(writer, n % 5 == 0 ? MPM_X121 : MPM_IA, address);
}

static void write_id(rng *dice, elem_writer *writer, const char *name, uint64_t host,
                     int32_t number)
{
    open_list(dice, writer, name, ELEM_PROPLIST);
    write_mpm(writer, host);
    compose_name(writer, "TRANSACTION");
    elem_write_number(writer, ELEM_INTEGER, number);
    elem_write_close(writer);
}

/* One route always gives the same stamps, so that a trail repeats its request's trace. */
static void write_stamps(rng *dice, elem_writer *writer, const char *name, uint64_t route,
                         bool arrived)
{
    rng path = {route};
    size_t hops = 1 + rng_below(&path, MAX_HOPS);
    unsigned day = 1 + (unsigned)rng_below(&path, 28);

    open_list(dice, writer, name, ELEM_LIST);
    for (unsigned hop = 0; hop < hops + arrived; hop++) {
        imp_action action = rng_one_in(&path, 6) ? ACTION_FORWARD : ACTION_RELAY;
        unsigned milliseconds = (unsigned)rng_below(&path, 60000);
        char date[40];

        g_snprintf(date, sizeof date, "1980-08-%02u-11:%02u:%02u,%03u-08:00", day, 10 * hop,
                   milliseconds / 1000, milliseconds % 1000);
        open_list(dice, writer, NULL, ELEM_PROPLIST);
        write_mpm(writer, route % 250 + hop);
        compose_pair(writer, "DATE", date);
        compose_pair(writer, "ACTION",
                     imp_action_names[hop == 0 ? ACTION_ORIGIN
                                               : (hop == hops ? ACTION_DESTINATION : action)]);
        elem_write_close(writer);
    }
    elem_write_close(writer);
}

static void write_mailbox(rng *dice, elem_writer *writer, const char *name, const char *user,
                          bool extras)
{
    open_list(dice, writer, name, ELEM_PROPLIST);
    if (rng_one_in(dice, 3)) {
        write_mpm(writer, rng_next(dice));
    } else {
        compose_pair(writer, "NET", "ARPA");
        compose_pair(writer, "HOST", RNG_PICK(dice, hosts));
    }
    compose_pair(writer, "USER", user);
    for (size_t i = BOX_ORG; extras && i < BOX_COUNT; i++) {
        if (rng_one_in(dice, 6))
            compose_pair(writer, imp_mailbox_names[i], RNG_PICK(dice, hosts));
    }
    elem_write_close(writer);
}

static void write_scalar(rng *dice, elem_writer *writer, elem_code code)
{
    uint8_t data[MAX_DATA] = {0};
    size_t size = 3 + rng_below(dice, 20);
    uint64_t number = rng_next(dice);

    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)rng_next(dice);
    if (code == ELEM_TEXT) {
        for (size = 0; size + 16 < number % MAX_DATA; data[size++] = ' ')
            size += g_strlcpy((char *)data + size, RNG_PICK(dice, words), 16);
    }
    if (code == ELEM_NAME) {
        compose_name(writer, RNG_PICK(dice, users));
    } else if (code == ELEM_BITSTR) {
        data[size - 1] &= (uint8_t)(0xff << number % 8);
        elem_write_bits(writer, data, 8 * size - number % 8);
    } else if (code == ELEM_INTEGER) {
        elem_write_number(writer, code, (int64_t)(number >> 32) + INT32_MIN);
    } else if (code_layouts[code].count_width == 0) {
        elem_write_number(
            writer, code,
            (int64_t)(number % (code == ELEM_INDEX ? 65536U : 1U + (code == ELEM_BOOLEAN))));
    } else {
        elem_write_octets(writer, code, octets_of(data, size));
    }
}

/* A list of a document that is being written. */
typedef struct growing {
    size_t members_left;
    int64_t tag; /* that is on it, or -1 */
    bool paired;
} growing;

/* Writes one element. A list is left open, and described in `list`. */
static bool write_member(random_bags *source, elem_writer *writer, bool may_nest, bool is_root,
                         int64_t *shared, growing *list)
{
    static const elem_code codes[] = {ELEM_BOOLEAN, ELEM_INDEX, ELEM_INTEGER,  ELEM_EPI,
                                      ELEM_BITSTR,  ELEM_NAME,  ELEM_ENCRYPT,  ELEM_TEXT,
                                      ELEM_TEXT,    ELEM_LIST,  ELEM_PROPLIST, ELEM_LIST,
                                      ELEM_PROPLIST};
    rng *dice = &source->dice;
    size_t first = is_root ? 6 : 0;
    elem_code code =
        codes[first + rng_below(dice, G_N_ELEMENTS(codes) - first - (may_nest ? 0 : 4))];
    int64_t tag = !is_root && rng_one_in(dice, 8) ? (int64_t)source->next_tag++ : -1;

    if (!is_root && rng_one_in(dice, 12))
        write_scalar(dice, writer, rng_one_in(dice, 2) ? ELEM_NOP : ELEM_PAD);
    if (tag < 0 && *shared >= 0 && rng_one_in(dice, 3)) {
        elem_write_number(writer, ELEM_S_REF, *shared);
        return false;
    }
    if (tag >= 0)
        elem_write_number(writer, ELEM_S_TAG, tag);
    if (!code_is_list(code)) {
        write_scalar(dice, writer, code);
        *shared = tag >= 0 ? tag : *shared;
        return false;
    }
    open_list(dice, writer, NULL, code);
    *list = (growing){rng_below(dice, MAX_MEMBERS), tag, code == ELEM_PROPLIST};
    return true;
}

static void write_document(random_bags *source, elem_writer *writer)
{
    static const char *const names[MAX_MEMBERS] = {"BODY", "SUBJECT", "CC", "TO", "FROM", "DATE"};
    growing lists[MAX_DEPTH + 1];
    int64_t shared = -1; /* the latest tag in it whose data is finished */
    size_t depth = write_member(source, writer, true, true, &shared, &lists[0]);

    while (depth > 0) {
        growing *list = &lists[depth - 1];

        if (list->members_left == 0) {
            elem_write_close(writer);
            shared = list->tag >= 0 ? list->tag : shared;
            depth--;
            continue;
        }
        list->members_left--;
        if (list->paired)
            compose_name(writer, names[list->members_left]);
        depth += write_member(source, writer, depth < MAX_DEPTH, false, &shared, &lists[depth]);
    }
}

static void write_outcome(rng *dice, elem_writer *writer, const random_request *request)
{
    static const struct {
        int class;
        const char *string;
    } outcomes[] = {{0, "Ok"},
                    {0, "Ok"},
                    {0, "Ok"},
                    {1, "Mailbox Moved, see address"},
                    {2, "Mailbox Full, try again later"},
                    {3, "No Such User"},
                    {5, "No service available"}};
    size_t outcome = rng_below(dice, G_N_ELEMENTS(outcomes));

    write_id(dice, writer, "REFERENCE", request->route,
             request->op == OP_CANCEL ? request->cancels : request->number);
    write_mailbox(dice, writer, "ADDRESS", RNG_PICK(dice, users), false);
    compose_name(writer, "ERROR-CLASS");
    elem_write_number(writer, ELEM_INDEX, outcomes[outcome].class);
    compose_pair(writer, "ERROR-STRING", outcomes[outcome].string);
    write_stamps(dice, writer, "TRAIL", request->route, true);
}

static void write_command(rng *dice, elem_writer *writer, const random_request *own,
                          const random_request *answered)
{
    static const char *const services[] = {"REGULAR", "REGULAR", "GENDEL", "PRIORITY"};

    open_list(dice, writer, "CMD", ELEM_PROPLIST);
    write_mailbox(dice, writer, "MAILBOX", answered != NULL ? "*MPM*" : RNG_PICK(dice, users),
                  answered == NULL);
    compose_pair(writer, "OPERATION", imp_op_names[own->op]);
    if (own->op == OP_DELIVER && rng_one_in(dice, 4)) {
        open_list(dice, writer, "TYPE-OF-SERVICE", ELEM_LIST);
        compose_pair(writer, "FORWARD", RNG_PICK(dice, services));
        elem_write_close(writer);
    } else if (own->op <= OP_ACKNOWLEDGE) {
        compose_pair(writer, "TYPE-OF-SERVICE", RNG_PICK(dice, services));
    }
    if (own->op == OP_CANCEL)
        write_id(dice, writer, "REFERENCE", own->route, own->cancels);
    if (answered != NULL)
        write_outcome(dice, writer, answered);
    write_stamps(dice, writer, "TRACE", own->route, false);
    elem_write_close(writer);
}

static void write_message(random_bags *source, elem_writer *writer, int64_t *shared_document)
{
    static const imp_op requests[] = {OP_DELIVER, OP_DELIVER, OP_DELIVER, OP_PROBE, OP_CANCEL};
    rng *dice = &source->dice;
    bool replies = rng_below(dice, MAX_UNANSWERED) < source->unanswered_count;
    random_request answered =
        replies ? source->unanswered[--source->unanswered_count] : (random_request){0};
    random_request own = {.cancels = source->transactions};

    source->transactions = source->transactions % INT32_MAX + 1;
    own.number = source->transactions;
    own.route = rng_next(dice);
    own.op = replies ? answered.op + 1 : RNG_PICK(dice, requests);
    if (!replies)
        source->unanswered[source->unanswered_count++] = own;
    open_list(dice, writer, NULL, ELEM_PROPLIST);
    write_id(dice, writer, "ID", own.route, own.number);
    write_command(dice, writer, &own, replies ? &answered : NULL);
    if (own.op == OP_DELIVER) {
        compose_name(writer, "DOC");
        if (*shared_document >= 0 && rng_one_in(dice, 2)) {
            elem_write_number(writer, ELEM_S_REF, *shared_document);
        } else {
            if (rng_one_in(dice, 2))
                elem_write_number(writer, ELEM_S_TAG, *shared_document = source->next_tag++);
            write_document(source, writer);
        }
    }
    elem_write_close(writer);
}

void random_write_bag(random_bags *source, elem_writer *writer)
{
    int64_t shared_document = -1;

    source->next_tag = (uint32_t)rng_below(&source->dice, 50000);
    open_list(&source->dice, writer, NULL, ELEM_LIST);
    for (size_t left = 1 + rng_below(&source->dice, MAX_MESSAGES); left > 0; left--)
        write_message(source, writer, &shared_document);
    elem_write_close(writer);
}
