/* The fields and diagnostics that say what became of a message. They belong to `mule`. */
#ifndef DELIVERY_FIELDS_H
#define DELIVERY_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define DELIVERY_FIELDS(F, N, D, L) \
    F(delivery_transfer, "mule.transfer", "Transfer index", UINT, GENERATED) \
    F(delivery_account, "mule.account", "Account", GROUP, LATER) \
    F(delivery_account_of, "mule.account.transfer", "Transfer index", UINT, LATER | DETAIL) \
    /* The verdict */ \
    F(delivery_state_name, "mule.delivery", "Delivery", STRING, LATER | DETAIL) \
    F(delivery_confirmed, "mule.delivery.confirmed", "Destinations that confirmed", UINT, LATER | DETAIL) \
    F(delivery_destinations, "mule.delivery.destinations", "Destinations", UINT, LATER | DETAIL) \
    F(delivery_brief, "mule.delivery.brief", "Delivery in brief", STRING, LATER | DETAIL) \
    F(delivery_unlisted, "mule.delivery.unlisted", "No list of destinations was captured", BOOLEAN, LATER) \
    F(delivery_in_doubt, "mule.delivery.in_doubt", "Packets that could not be read may change this", BOOLEAN, LATER) \
    F(delivery_delay, "mule.delivery.delay", "All had confirmed after", DURATION, LATER) \
    F(delivery_unconfirmed_by, "mule.unconfirmed_by", "Not confirmed by", IPV4, LATER | REPEATS) \
    F(delivery_waiting, "mule.waiting", "Still waiting when the capture ends", BOOLEAN, LATER | DETAIL) \
    F(delivery_failed, "mule.failed", "Bounced, or over and not confirmed", BOOLEAN, LATER | DETAIL) \
    F(delivery_ending, "mule.account.ending", "How it ended unconfirmed", STRING, LATER | DETAIL) \
    F(delivery_bounce, "mule.bounce", "Bounce", GROUP, LATER | REPEATS) \
    F(delivery_bounce_recipient, "mule.bounce.recipient", "Recipient", STRING, LATER | DETAIL) \
    F(delivery_bounce_status, "mule.bounce.status", "Status", STRING, LATER | DETAIL) \
    F(delivery_bounce_diagnostic, "mule.bounce.diagnostic", "Diagnostic", STRING, LATER) \
    F(delivery_bounce_in, "mule.bounce.in", "Notification in frame", FRAME, LATER) \
    F(delivery_late_bounce, "mule.late_bounce", "Bounce of a mail whose account is closed", GROUP, LATER) \
    /* What the capture has */ \
    F(delivery_start, "mule.account.start", "First PDU at", TIME, LATER) \
    F(delivery_last_sent, "mule.account.last_sent", "The sender's last PDU at", TIME, LATER | DETAIL) \
    F(delivery_priority, "mule.account.priority", "P_MUL priority", UINT, LATER | DETAIL) \
    F(delivery_outcome, "mule.account.outcome", "In the capture", STRING, LATER) \
    F(delivery_sent, "mule.account.sent", "Data PDUs seen", UINT, LATER) \
    F(delivery_repeated, "mule.account.repeated", "Of them repeats", UINT, LATER) \
    F(delivery_doubtful, "mule.account.maybe_duplicates", "Repeats that may be duplicates of the capture", UINT, LATER) \
    F(delivery_damaged, "mule.account.damaged", "Of them damaged", UINT, LATER) \
    F(delivery_octets, "mule.account.octets", "Octets from the sender", UINT, LATER) \
    F(delivery_repeated_octets, "mule.account.repeated_octets", "Of them in repeats", UINT, LATER) \
    F(delivery_lost, "mule.account.lost", "Lost on the way", STRING, LATER) \
    F(delivery_never_seen, "mule.account.missing", "Never seen", STRING, LATER) \
    F(delivery_cut, "mule.account.cut", "Cut by the snap length", STRING, LATER) \
    /* Each destination */ \
    F(delivery_receiver, "mule.receiver", "Receiver", GROUP, LATER | REPEATS) \
    F(delivery_receiver_id, "mule.receiver.id", "Node ID", IPV4, LATER | DETAIL) \
    F(delivery_receiver_state, "mule.receiver.state", "State", STRING, LATER | DETAIL) \
    F(delivery_receiver_ack_in, "mule.receiver.ack_in", "Acknowledged in frame", FRAME, LATER) \
    F(delivery_receiver_ack_time, "mule.receiver.ack_time", "Acknowledged at", TIME, LATER) \
    F(delivery_receiver_delay, "mule.receiver.ack_delay", "After the first PDU", DURATION, LATER) \
    F(delivery_receiver_repairs, "mule.receiver.repair_requests", "Repair requests", UINT, LATER) \
    F(delivery_receiver_lacks, "mule.receiver.lacks", "Still lacks", STRING, LATER) \
    F(delivery_event, "mule.event", "Event", STRING, GENERATED) \
    L(delivery_unconfirmed, "mule.unconfirmed", "A transfer that is over, and not confirmed", WARNING, "ACP 142") \
    L(delivery_bounced, "mule.bounced", "A mail that a notification says has failed", WARNING, "RFC 3464 2.3.3") \
    L(delivery_unacknowledged, "mule.unacknowledged", "A receiver has not acknowledged a complete message", NOTE, "ACP 142") \
    D(delivery_late_confirmation, "mule.late_confirmation", "A confirmation after mule.unconfirmed was told", NOTE, "ACP 142") \
    D(delivery_late_completion, "mule.late_completion", "The last PDU after mule.incomplete was told", NOTE, "ACP 142")
/* clang-format on */

VOCABULARY_DECLARE(DELIVERY_FIELDS, VOCABULARY_DELIVERY);

extern const vocabulary delivery_vocabulary;

#endif
