/* The parts of a message (RFC 759 sections 3.2 to 3.6), found and not yet judged. */
#ifndef IMP_MESSAGE_H
#define IMP_MESSAGE_H

#include "imp/mpm.h"

/* Each request is followed by its reply. */
typedef enum imp_op {
    OP_DELIVER,
    OP_ACKNOWLEDGE,
    OP_PROBE,
    OP_RESPONSE,
    OP_CANCEL,
    OP_CANCELED,
    OP_UNKNOWN
} imp_op;

typedef enum imp_action {
    ACTION_ORIGIN,
    ACTION_RELAY,
    ACTION_FORWARD,
    ACTION_DESTINATION,
    ACTION_UNKNOWN
} imp_action;

/* The pairs of each kind of list, as indexes into its names and values. */
enum {
    PART_ID,
    PART_CMD,
    PART_DOC,
    PART_COUNT
};
enum {
    ID_MPM,
    ID_TRANSACTION,
    ID_COUNT
};
enum {
    STAMP_MPM,
    STAMP_DATE,
    STAMP_ACTION,
    STAMP_COUNT
};
enum {
    CMD_OPERATION,
    CMD_MAILBOX,
    CMD_REFERENCE,
    CMD_ADDRESS,
    CMD_SERVICE,
    CMD_ERROR_CLASS,
    CMD_ERROR_STRING,
    CMD_TRAIL,
    CMD_TRACE,
    CMD_COUNT
};
enum {
    BOX_USER,
    BOX_HOST,
    BOX_NET,
    BOX_MPM,
    BOX_PORT,
    BOX_ORG,
    BOX_CITY,
    BOX_STATE,
    BOX_COUNTRY,
    BOX_ZIP,
    BOX_PHONE,
    BOX_COUNT
};

/* NULL ends each of these. */
extern const char *const imp_op_names[];
extern const char *const imp_action_names[];
extern const char *const imp_part_names[];
extern const char *const imp_id_names[];
extern const char *const imp_stamp_names[];
extern const char *const imp_command_names[];
extern const char *const imp_mailbox_names[];

static inline bool op_is_reply(imp_op op)
{
    return op % 2 == 1;
}

/* In all of these, references have been followed, except for a document. */
typedef struct imp_id {
    imp_value pairs[ID_COUNT];
    imp_mpm_id mpm;
} imp_id;

typedef struct imp_box {
    imp_value pairs[BOX_COUNT];
    size_t others;
    imp_mpm_id mpm;
} imp_box;

typedef struct imp_message {
    imp_value whole;
    imp_value parts[PART_COUNT];
    imp_value command[CMD_COUNT];
    size_t other_parts;
    size_t other_arguments;
    imp_op op;
    imp_id id;
    imp_id reference;
    imp_box mailbox;
} imp_message;

typedef struct imp_stamp {
    imp_value whole;
    imp_value pairs[STAMP_COUNT];
    imp_mpm_id mpm;
    imp_action action;
    elem_time time;
    bool dated;
} imp_stamp;

static inline bool imp_id_is_sound(const imp_id *id)
{
    return id->mpm.well_formed && value_is_number(&id->pairs[ID_TRANSACTION]);
}

/* The key of the transaction that has this identification, or of its cancelling. */
uint64_t imp_id_key(uint64_t seed, const imp_id *id, bool cancels);

/* Sets the key that a request and its reply have in common. False if it names no transaction. */
bool imp_transaction_key(uint64_t seed, const imp_message *message, uint64_t *key);

/* The members of a bag, or a bare message by itself. */
imp_members imp_messages_of(const imp_bag *bag);

/* Reads the PROPLIST at `whole`. */
void imp_read_message(imp_bag *bag, const imp_value *whole, imp_message *message);

/* The same, but it leaves `mailbox` unset. */
void imp_read_command(imp_bag *bag, const imp_value *whole, imp_message *message);

/* Reads a mailbox or an address. */
void imp_read_box(imp_bag *bag, const imp_value *list, imp_box *box);

/* The stamps of a trace or trail, which may be one bare stamp. */
imp_members imp_stamps_of(const imp_bag *bag, const imp_value *trace);
bool imp_next_stamp(imp_bag *bag, imp_members *stamps, imp_stamp *stamp);

/* Appends "Cohen@ISIB", escaped. */
void imp_append_box(GString *out, const imp_box *box);

/* Appends "DELIVER 37 to Cohen@ISIB", escaped. */
void imp_append_summary(GString *out, const imp_message *message);

#endif
