/* Writing the objects of a message (RFC 759 section 7.1). Each writes a pair unless it says not. */
#ifndef IMP_COMPOSE_H
#define IMP_COMPOSE_H

#include "element/writer.h"
#include "imp/message.h"

/* A NAME by itself, of at most 255 octets. */
void compose_name(elem_writer *writer, const char *text);

void compose_pair(elem_writer *writer, const char *name, const char *value);

/* The caller closes the list. */
void compose_open(elem_writer *writer, const char *name, elem_code code);

void compose_mpm(elem_writer *writer, mpm_form form, const char *address);

void compose_own_id(elem_writer *writer, const char *name, const char *ia, int32_t transaction);

/* The same for one that was read, and is sound. */
void compose_id(elem_writer *writer, const char *name, const imp_id *id);

void compose_address(elem_writer *writer, const char *name, const char *ia, const char *user);

/* The mailbox of the MPM that `id` is from. */
void compose_mpm_mailbox(elem_writer *writer, const imp_id *id);

/* A stamp by itself. */
void compose_stamp(elem_writer *writer, const char *ia, elem_time time, imp_action action);

#endif
