#include "pmul/transfer.h"

#include "base/calendar.h"
#include "base/hash.h"
#include "pmul/acks.h"
#include "pmul/early_acks.h"
#include "pmul/kept_verdicts.h"
#include "pmul/message_end.h"
#include "pmul/transfer_table.h"
#include "pmul/watch.h"

static uint32_t hash_data(const transfer *t, elem_octets data)
{
    return (uint32_t)hash_bulk(t->tracker->decoder->seed, data);
}

/* Keeps only what is needed to know a repeat. False if the message was delivered before. */
static bool finish(transfer *t, uint32_t count)
{
    uint64_t hash = t->tracker->decoder->seed;

    t->prints = g_new(pdu_print, count);
    t->print_count = count;
    for (uint32_t i = 0; i < count; i++) {
        const fragment *piece = assembly_find(&t->parts, i + 1);

        t->prints[i] = (pdu_print){hash_data(t, fragment_octets(piece)), piece->frame & INT32_MAX,
                                   piece->trust == TRUST_GOOD};
        hash = hash_number(hash, t->prints[i].hash);
    }
    assembly_clear(&t->parts);
    t->round.first.frame = 0;
    for (size_t i = 0; i < HISTORY; i++)
        t->duplicate |= t->history[i] == (uint32_t)hash;
    if (!t->duplicate) {
        memmove(t->history + 1, t->history, sizeof t->history - sizeof *t->history);
        t->history[0] = (uint32_t)hash;
    }
    return !t->duplicate;
}

static elem_finding *examine(const transfer *t, const prefix *run, message_grade *grade)
{
    pmul_reassembly reassembly = {
        .account_case = t->account_case,
        .index = t->account.index,
        .source = t->account.source,
        .message = t->account.message,
        .pdus = run->count,
        .priorities = {t->account.priority, t->other_priority},
    };

    for (uint32_t number = t->parts.sure.count + 1; number <= run->count; number++)
        reassembly.doubtful += assembly_find(&t->parts, number)->trust == TRUST_SUSPECT;
    /* cppcheck-suppress returnDanglingLifetime ; the finding has a copy */
    return t->client->examine(t->tracker, assembly_join(&t->parts, run), &reassembly, grade);
}

/*
 * Whether a message made only of PDUs without a good checksum may be taken as this transfer's. Its
 * own checksum cannot say that: it could be a whole other message with a damaged ID.
 */
static bool may_guess(const transfer *t)
{
    return t->parts.highest_good > 0 || !t->table->good_data || t->account.tally.damaged == 0 ||
           (!t->vouched && t->addressed);
}

/* Returns the message if it is now complete. With `last`, no more PDUs will come. */
static elem_finding *try_to_complete(transfer *t, bool last)
{
    assembly *parts = &t->parts;
    message_grade grade;

    if (t->account.outcome == OUTCOME_UNREADABLE)
        return NULL;

    bool is_ber = message_extent_of(t).is_ber;
    prefix run = {0};

    if (!is_ber)
        run = message_without_ber(t, last);

    bool sure = is_ber ? assembly_is_whole(parts) || (parts->sure.scan.failed && t->total > 0 &&
                                                      parts->sure.count >= t->total)
                       : run.count > 0;

    if (!sure && !(is_ber && may_guess(t) && assembly_may_be_whole(parts, last)))
        return NULL;
    if (is_ber)
        run = sure ? parts->sure : parts->hopeful;

    elem_finding *message = examine(t, &run, &grade);
    bool confirmed = grade >= (t->vouched ? GRADE_CONFIRMED : GRADE_FOREIGN);

    if (!sure && !confirmed && !(last && !t->vouched)) {
        if (grade == GRADE_TOO_LARGE)
            parts->spent = UINT64_MAX / 2;
        elem_finding_free(message);
        return NULL;
    }
    t->account.outcome = grade <= GRADE_TOO_LARGE ? OUTCOME_UNREADABLE : OUTCOME_COMPLETE;
    /* A faulty message keeps its PDUs: they may be those of two messages with one ID. */
    if (grade != GRADE_FAULTY && !finish(t, run.count))
        g_clear_pointer(&message, elem_finding_free);
    return message;
}

static void report_verdict(const elem_finding *finding, elem_octets fed)
{
    const transfer_verdict *verdict = (const transfer_verdict *)finding;

    (void)fed;
    verdict->client->report_account(finding->tracker, &verdict->account);
}

static void clear_verdict(elem_finding *finding)
{
    account_clear(&((transfer_verdict *)finding)->account);
}

static bool has_expired(const transfer *t)
{
    return t->account.expiry != 0 && t->tracker->pass.now >= account_expires_at(&t->account);
}

/* The verdict as things stand. It has a shallow copy of the account. */
static transfer_verdict *judge(transfer *t)
{
    static const finding_class class = {
        .report = report_verdict, .clear = clear_verdict, .unpack = verdict_unpack};
    transfer_verdict *verdict = finding_new(t->tracker, &class, sizeof *verdict, &t->last);
    transfer_account *account = &verdict->account;

    if (!t->superseded)
        transfer_note_shortfall(t, UINT32_MAX);
    transfer_note_doubt(t);
    *account = t->account;
    account->ending =
        account_ending(account, t->tracker->pass.now, t->tracker->decoder->quiet_time);
    if (account->outcome == OUTCOME_INCOMPLETE && has_expired(t))
        account->outcome = OUTCOME_EXPIRED;
    verdict->client = t->client;
    verdict->heir_frame = t->heir_frame;
    verdict->heir_index = t->heir_index;
    verdict->heir_case = t->heir_case;
    return verdict;
}

/* Gives the verdict, and frees the transfer. */
static void settle(transfer *t)
{
    if (awaits_verdict(t))
        verdict_keep(t->table, t->account_case, judge(t));
    else
        account_clear(&t->account);
    transfer_retire(t);
}

const transfer_verdict *transfer_verdict_of(elem_tracker *tracker, uint64_t account_case)
{
    const transfer_verdict *settled = verdict_kept(tracker, account_case);
    transfer *t = settled == NULL && tracker->previewing
                      ? g_hash_table_lookup(transfer_table_of(tracker)->by_case, &account_case)
                      : NULL;

    if (t == NULL || !awaits_verdict(t) ||
        (!account_is_whole(&t->account) &&
         account_ending(&t->account, tracker->pass.now, tracker->decoder->quiet_time) ==
             ENDING_NONE))
        return settled;
    g_free(t->preview);
    t->preview = judge(t);
    return t->preview;
}

static void release(budget_entry *entry, release_reason reason)
{
    transfer *t = (transfer *)entry;
    elem_tracker *tracker = t->tracker;

    if (!account_is_whole(&t->account) && !t->superseded) {
        elem_packet latest = tracker_revisit(tracker, &t->last);
        elem_finding *message = try_to_complete(t, true);

        if (message != NULL)
            t->client->accept(message);
        tracker_resume(tracker, &latest);
    }

    bool whole = account_is_whole(&t->account);

    /* A later Ack would be missed, so dropping a transfer that waits for one is said too. */
    if (reason == RELEASE_FOR_ROOM && !t->superseded &&
        (!whole || (t->account.awaited > 0 && !t->resting && awaits_verdict(t)))) {
        char what[80];

        g_snprintf(what, sizeof what, "the %s message %u, last seen in frame %u",
                   whole ? "unconfirmed" : "unfinished", t->account.message, t->last.frame);
        tracker_notice_dropped(tracker, t->client->limit, what);
        if (!whole)
            t->account.outcome = OUTCOME_DROPPED;
    }
    settle(t);
}

static void note_priority(transfer *t, uint8_t priority)
{
    if (!t->account.has_priority)
        t->account.priority = t->other_priority = priority;
    else if (priority != t->account.priority)
        t->other_priority = priority;
    t->account.has_priority = true;
}

/* The ID now names another message. That one inherits the latest round, and tries the old PDUs. */
static transfer *succeed(transfer *old, const pmul_pdu *pdu)
{
    transfer *heir = transfer_open(old->tracker, pdu, old->client, release);
    const round_mark *round = &old->round;

    memcpy(heir->history, old->history, sizeof heir->history);
    if (round->first.frame != 0) {
        account_split(&old->account, &heir->account, round->first.frame, round->tally_before);
        heir->account.start = round->first.time;
        heir->total = round->total;
        heir->account.expiry = old->account.expiry;
        heir->addressed = heir->total_led = true;
        heir->has_parity = old->has_parity;
        note_priority(heir, round->priority);
        old->last = round->last_before;
        old->account.last_sent = round->sent_before;
        old->account.last_seen = round->seen_before;
        old->heir_frame = round->first.frame;
        old->heir_index = heir->account.index;
        old->heir_case = heir->account_case;
    }
    transfer_note_shortfall(old, round->first.frame != 0 ? round->first.frame : UINT32_MAX);
    assembly_bequeath(&old->parts, &heir->parts);
    transfer_supersede(old);
    /* Whether an unconfirmed one has failed depends on how long the capture goes on. */
    if (account_is_confirmed(&old->account) || !awaits_verdict(old)) {
        settle(old);
    } else {
        transfer_charge(old);
        watch_update(old);
    }
    return heir;
}

/* That parity is numbered after the data is an assumption: see docs/radio.md. */
static bool is_parity(const transfer *t, const pmul_pdu *pdu)
{
    return t->has_parity && is_finished(t) && pdu->number > t->print_count;
}

static bool conflicts(const transfer *t, const pmul_pdu *pdu, elem_octets data)
{
    if (!is_believed(t, pdu) || is_parity(t, pdu))
        return false;
    if (is_finished(t)) {
        const pdu_print *print = pdu->number <= t->print_count ? &t->prints[pdu->number - 1] : NULL;

        /* Damage that zlib did not notice has not changed the message. */
        return print == NULL || (print->hash != hash_data(t, data) &&
                                 (print->good || t->print_count == 1 || !t->vouched));
    }

    const fragment *held = assembly_find(&t->parts, pdu->number);

    return held != NULL && held->trust == TRUST_GOOD && checksum_is_good(pdu->checksum) &&
           !octets_equal(fragment_octets(held), data);
}

/* Returns the frame of the first copy, if this is a repeat. */
static uint32_t store(transfer *t, const pmul_pdu *pdu, elem_octets data)
{
    const fragment *held = assembly_find(&t->parts, pdu->number);
    fragment_trust trust = checksum_is_good(pdu->checksum) ? TRUST_GOOD : TRUST_SUSPECT;
    bool same =
        held != NULL && held->trust != TRUST_STALE && octets_equal(fragment_octets(held), data);
    uint32_t first = same || (held != NULL && held->trust == TRUST_GOOD) ? held->frame : 0;

    if (held == NULL || held->trust < trust || (held->trust == TRUST_SUSPECT && !same))
        assembly_put(&t->parts, pdu->number, data, t->tracker->pass.packet.frame, trust);
    if (!is_finished(t)) {
        if (t->repairing && first == 0 && is_believed(t, pdu))
            ranges_add(&t->account.lost, (pdu_range){pdu->number, pdu->number});
        return first;
    }
    if ((uint32_t)g_tree_nnodes(t->parts.fragments) >= t->print_count) {
        assembly_clear(&t->parts);
        t->round.first.frame = 0;
    }
    return pdu->number <= t->print_count ? t->prints[pdu->number - 1].frame : 0;
}

static void enter_data(transfer *t, const pmul_pdu *pdu, bool may_be_copy, pdu_effect *effect)
{
    pmul_tally *tally = &t->account.tally;
    bool is_repeat;

    tally->data++;
    tally->damaged += pdu->checksum == CHECKSUM_WRONG && !pdu->cut;
    if (pdu->fault != NULL || is_parity(t, pdu))
        return;
    if (pdu->cut) {
        is_repeat = ranges_have(t->account.cut, pdu->number);
        ranges_add(&t->account.cut, (pdu_range){pdu->number, pdu->number});
    } else {
        effect->repeat_of = store(t, pdu, octets_from(pdu->data, AT_BODY));
        effect->expired = has_expired(t);
        is_repeat = effect->repeat_of != 0;
    }
    tally->repeats += is_repeat;
    tally->doubtful_repeats += is_repeat && may_be_copy;
    tally->repeated_octets += is_repeat ? pdu->length : 0;
}

static void enter_address(transfer *t, const pmul_pdu *pdu, elem_packet last_before)
{
    const elem_packet *packet = &t->tracker->pass.packet;
    bool opens_list = (pdu->map & PDU_NOT_FIRST) == 0 && pdu->destinations > 0 &&
                      (pdu->type == PDU_ADDRESS || pdu->type == PDU_FEC_ADDRESS);

    if (is_finished(t) && (opens_list || pdu->destinations == 0))
        assembly_clear(&t->parts);
    if (opens_list && t->account.tally.data > 0) {
        t->round =
            (round_mark){*packet,          last_before, t->account.last_sent, t->account.last_seen,
                         t->account.tally, pdu->number, pdu->priority};
        t->round.tally_before.pdus--;
        t->round.tally_before.octets -= pdu->length;
        /* The first Address PDU may simply have been overtaken by the data. */
        t->repairing = t->addressed;
    }

    bool was_confirmed = account_is_confirmed(&t->account);

    account_add_address(&t->account, pdu, packet->frame);
    if (!was_confirmed && t->account.all_acknowledged)
        watch_tell(t, EVENT_ALL_ACKNOWLEDGED, NULL);
    t->total_led |= t->account.tally.data == 0;
    t->has_parity |= pdu_has_fec(pdu);
    t->addressed = true;
    t->account.expiry = pdu->expiry;
    /* In a repair, some senders give the number of PDUs that they are sending again. */
    t->total = MAX(t->total, pdu->number);
}

static void enter_discard(transfer *t)
{
    t->account.discarded = true;
    if (!account_is_whole(&t->account))
        t->account.outcome = OUTCOME_DISCARDED;
}

pdu_effect transfers_look_up(elem_tracker *tracker, const pmul_pdu *pdu)
{
    if (!pdu->named)
        return (pdu_effect){0};
    if (pdu->type == PDU_ACK)
        return acks_enter(tracker, pdu, true);
    return (pdu_effect){.index = transfer_index_of(tracker, pdu->source, pdu->message)};
}

uint64_t transfers_unmatched_acks(elem_tracker *tracker)
{
    return transfer_table_of(tracker)->unmatched_acks;
}

pdu_effect transfers_enter(elem_tracker *tracker, const pmul_client *client, const pmul_pdu *pdu,
                           bool may_be_copy)
{
    transfer_table *table = transfer_table_of(tracker);
    bool good = checksum_is_good(pdu->checksum);
    bool is_data = pdu->type == PDU_DATA;
    bool is_address = pdu_is_address(pdu) && pdu->listed;
    pdu_effect effect = {0};

    table->good_checksum |= good;
    table->good_data |= good && is_data;
    /* The account names the Data PDUs that are cut. What the others said is not known. */
    if (pdu->cut && !(is_data && pdu->named))
        tracker_note_unread(tracker, tracker->pass.packet.time);
    if (pdu->named && pdu->type == PDU_ACK)
        return acks_enter(tracker, pdu, false);
    if (!pdu->named || !(is_data || is_address || pdu->type == PDU_DISCARD))
        return effect;

    transfer *t = transfer_find(tracker, pdu, client, release);

    if (t == NULL && (pdu->fault != NULL || !(is_data || pdu->destinations > 0)))
        return effect;
    if (t == NULL)
        t = transfer_open(tracker, pdu, client, release);
    effect.id_reused = is_data && !pdu->cut && conflicts(t, pdu, octets_from(pdu->data, AT_BODY));
    if (effect.id_reused)
        t = succeed(t, pdu);

    elem_packet last_before = t->last;

    /* What was taken on trust gives way to the first PDU that is known to be good. */
    if (good && !t->vouched)
        t->account.has_priority = false;
    t->vouched |= good;
    t->account.tally.pdus++;
    t->account.tally.octets += pdu->length;
    if (!account_is_whole(&t->account))
        t->last = tracker->pass.packet;
    if (is_believed(t, pdu))
        note_priority(t, pdu->priority);
    if (is_data)
        enter_data(t, pdu, may_be_copy, &effect);
    else if (is_address && is_believed(t, pdu))
        enter_address(t, pdu, last_before);
    else if (pdu->type == PDU_DISCARD && is_believed(t, pdu))
        enter_discard(t);
    if ((is_address || t->account.tally.pdus == 1) && awaits_verdict(t))
        early_acks_claim(t);
    t->account.last_sent = MAX(t->account.last_sent, tracker->pass.packet.time);
    t->account.last_seen = MAX(t->account.last_seen, t->account.last_sent);
    if (!is_finished(t))
        effect.message = try_to_complete(t, false);
    if (effect.message != NULL)
        watch_tell(t, EVENT_COMPLETE, NULL);
    effect.account_case = t->account_case;
    effect.index = t->account.index;
    effect.ordinal = t->account.tally.pdus;
    transfer_charge(t);
    watch_update(t);
    return effect;
}
