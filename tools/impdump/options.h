/* impdump's command line: the options, and which of them go together. */
#ifndef IMPDUMP_OPTIONS_H
#define IMPDUMP_OPTIONS_H

#include <glib.h>

typedef enum form {
    FORM_TREE,
    FORM_SUMMARY,
    FORM_JSON,
    FORM_FIELDS,
    FORM_NOTATION,
    FORM_SMTP,
    FORM_DOT,
    FORM_CSV,
    FORM_HTML
} form;

/* As they were given: NULL or FALSE if they were not. */
typedef struct impdump_flags {
    char *kind, *form, *extract, *interface, *filter, *link_rate, *explain, *gateway,
        *conversion_time, *jobs, *quiet_time, *display_filter, *count, *colour, *written, *tables;
    char **fields, **field_options, **omitted, **tcp_ports, **nntp_ports, **smtp_ports, **sis_ports,
        **udp_ports, **files;
    gboolean check, strict, expand, unwrap, report, failed, details, no_heuristics, list_fields,
        octets, eml, diff;
} impdump_flags;

extern impdump_flags flags;

/* Sets the flags, and leaves the operands. */
void options_parse(int *argc, char ***argv);

/* These exit if the flags do not go together, or with the inputs. The second is for --diff. */
form options_check(char **paths, size_t count);
void options_check_diff(size_t count);

#endif
