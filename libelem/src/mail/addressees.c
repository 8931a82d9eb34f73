#include "mail/addressees.h"

#include "mail/address.h"
#include "mail/header.h"
#include "mail/path.h"

typedef struct search {
    GString *address;
    GString *passed_over;
    char *fault; /* about the first text that was no address */
} search;

/* The address that was read as a path, for g_free; or NULL if SMTP would not take it. */
static char *path_of(const search *self, address_form form)
{
    GString *path = g_string_new("<");

    append_octets(path, octets_of_buffer(self->address));

    mail_path read = path_read(octets_of_buffer(g_string_append_c(path, '>')));

    return g_string_free(path, form == ADDRESS_WORDS || form == ADDRESS_NULL ||
                                   read.fault != NULL || read.end != path->len);
}

static void pass_over(search *self)
{
    quotation text = text_quote(self->address->len > 0 ? octets_of_buffer(self->address)
                                                       : octets_of_string("<>"));

    if (self->fault == NULL)
        self->fault = g_strdup_printf("%s in the headers is no address", text.text);
    if (self->passed_over != NULL)
        append_string(append_string(self->passed_over, self->passed_over->len > 0 ? ", " : ""),
                      text.text);
}

static char *conclude(search *self, bool found, const char *lack)
{
    buffer_free(self->address);
    if (!found)
        return self->fault != NULL ? self->fault : g_strdup(lack);
    if (self->passed_over != NULL)
        g_clear_pointer(&self->fault, g_free);
    return self->fault;
}

/* The first path in a header, or NULL. `*is_local` is set for "<>" or a name without a domain. */
static char *first_path(search *self, elem_octets value, bool *is_local)
{
    size_t offset = 0;
    char *path = NULL;

    for (address_form form;
         path == NULL && (form = address_read(value, &offset, self->address)) != ADDRESS_END;) {
        *is_local = form == ADDRESS_NULL || form == ADDRESS_NO_DOMAIN;
        path = *is_local ? NULL : path_of(self, form);
        /* Words before a comma may be the first half of a name. */
        if (path == NULL && !*is_local && (form != ADDRESS_WORDS || offset >= value.size))
            pass_over(self);
    }
    return path;
}

char *addressees_append_sender(GString *out, elem_octets mail, GString *passed_over)
{
    search self = {g_string_new(NULL), passed_over, NULL};
    bool is_local = false;
    char *path = first_path(&self, header_find(mail, "Return-Path"), &is_local);

    if (path == NULL && !is_local) {
        path = first_path(&self, header_find(mail, "Sender"), &is_local);
        if (path == NULL)
            path = first_path(&self, header_find(mail, "From"), &is_local);
    }

    bool found = path != NULL || is_local;

    append_string(out, path != NULL ? path : "<>");
    g_free(path);
    return conclude(&self, found, "there is no From header");
}

static void add_recipients(search *self, GPtrArray *paths, elem_octets mail,
                           const char *const *names)
{
    GHashTable *listed = g_hash_table_new(g_str_hash, g_str_equal);
    mail_header header;

    for (size_t offset = 0; header_next(mail, &offset, &header);) {
        size_t at = text_keyword(header.name, names) >= 0 ? 0 : header.value.size;

        for (address_form form;
             (form = address_read(header.value, &at, self->address)) != ADDRESS_END;) {
            char *path = path_of(self, form);

            if (path == NULL) {
                pass_over(self);
            } else if (g_hash_table_contains(listed, path)) {
                g_free(path);
            } else {
                g_hash_table_add(listed, path);
                g_ptr_array_add(paths, path);
            }
        }
    }
    g_hash_table_destroy(listed);
}

char *addressees_find_recipients(GPtrArray *paths, elem_octets mail, GString *passed_over)
{
    static const char *const written[] = {"To", "Cc", "Bcc", NULL};
    /* What the last server noted is all that a mail to "undisclosed-recipients:;" has. */
    static const char *const noted[] = {"Delivered-To", "Envelope-To", "X-Original-To"};
    search self = {g_string_new(NULL), passed_over, NULL};

    add_recipients(&self, paths, mail, written);
    for (size_t i = 0; paths->len == 0 && i < G_N_ELEMENTS(noted); i++)
        add_recipients(&self, paths, mail, (const char *const[]){noted[i], NULL});
    return conclude(&self, paths->len > 0, "there is no address in To, Cc or Bcc");
}
