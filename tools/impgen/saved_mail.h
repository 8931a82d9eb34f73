/* Mails and articles as people save them, and the flags that end up in their lines. */
#ifndef IMPGEN_SAVED_MAIL_H
#define IMPGEN_SAVED_MAIL_H

#include "mule/compose.h"

/*
 * Takes one mail or article, as it was before it was saved. `name` is for messages, as in "inbox:
 * offset 512". Returns NULL, or for g_free why it leaves this one out.
 */
typedef char *saved_mail_taker(elem_octets text, const char *name, void *context);

/*
 * Gives `take` each message in these files and folders, or in standard input if there are none. A
 * file that is named here and is no container is one message, whatever it holds. What is left out
 * is said, and stops nothing. Returns the exit status.
 */
int saved_mail_read(char **paths, size_t count, saved_mail_taker *take, void *context);

/* The same, but a file of X.400 goes whole to `take_p1`, unless that is NULL. */
int saved_mail_read_or_p1(char **paths, size_t count, saved_mail_taker *take, void *context,
                          saved_mail_taker *take_p1, void *p1_context);

/*
 * For commands that take more than mail. If `path` holds mail, `take` gets each as a MULE payload,
 * with the envelope that its headers give. Otherwise it gets the whole file.
 */
int saved_mail_read_payloads(const char *path, saved_mail_taker *take, void *context);

/* As mule_compose, but it passes over what is no address, and says so. */
char *saved_mail_compose(GString *out, elem_octets mail, const char *name, envelope_wishes wishes);

/* Exits if the value of an option, which may be NULL, has a line end. */
void require_one_line(const char *option, const char *text);

#endif
