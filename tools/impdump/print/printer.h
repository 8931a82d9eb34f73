/* The forms of output. Each is a printer, which takes the decoder's events with their scene. */
#ifndef IMPDUMP_PRINT_PRINTER_H
#define IMPDUMP_PRINT_PRINTER_H

#include "impdump/print/table.h"
#include "lib/capture/traffic_state.h"
#include "report/report.h"

#include <elem/track.h>

/* The octets that offsets refer to. */
typedef struct source {
    const char *name;
    elem_octets data;
    size_t base;
} source;

enum {
    MAX_SOURCES = 8
};

/* Where the events come from. A unit is one finding, or one whole input. */
typedef struct scene {
    const elem_decoder *decoder;
    const char *input;
    bool several_inputs;
    elem_packet packet; /* frame 0 outside a capture */
    endpoints ends;
    bool late;
    bool is_chosen;              /* the present event, by the filter */
    const GArray *frames;        /* that a message or PDU came in, if a printer has `origins` */
    source sources[MAX_SOURCES]; /* [0] is empty */
    size_t source_count;
} scene;

static inline const source *scene_source(const scene *at)
{
    return &at->sources[MIN(at->source_count, MAX_SOURCES - 1)];
}

/* Whether the unit tells of something that has just happened in live input. */
static inline bool scene_is_event(const scene *at)
{
    return at->decoder->telling == TELLING_EVENT;
}

/* Where an event stands in its file, stream, datagram or payload. */
static inline size_t scene_offset(const scene *at, const elem_event *event)
{
    return scene_source(at)->base + event->offset;
}

/* What a printer needs of the verdicts, which depend on later packets. */
typedef enum hindsight_need {
    HINDSIGHT_UNUSED,
    HINDSIGHT_AT_END,  /* each in its final form, which may come after all the packets */
    HINDSIGHT_IN_PLACE /* with what they are about, which takes two passes */
} hindsight_need;

typedef struct printer printer;

/* The first member of each printer. Any function but `event` may be NULL. */
struct printer {
    /* Takes ITEM, OPEN and CLOSE. It may get fields that only another printer selected. */
    void (*event)(printer *self, const scene *at, const elem_event *event);
    void (*end_unit)(printer *self, const scene *at);
    /* Takes each packet after all that was found in it. */
    void (*packet)(printer *self, const captured *packet, uint32_t frame);
    /* Takes what has been said on standard error about the input as a whole. */
    void (*complaint)(printer *self, const char *input, const char *what);
    /* Prints what is left, and frees what the printer points to. */
    void (*finish)(printer *self, const capture_notes *notes);
    /* Another like it, for a worker thread. It is for those that keep nothing between units. */
    printer *(*copy)(const printer *self);
    provenance *origins; /* for the reader to keep, or NULL. It needs a filter, if an empty one. */
    hindsight_need hindsight;
    bool sees_all; /* that the filter leaves out too */
    bool shows_diagnostics;
    bool shows_events; /* of live input; it then gets no diagnostic again that one has told */
    bool has_failed;   /* to print something, so the exit status is 1 */
};

/* Selects the fields that have this flag. */
static inline void select_flagged(elem_decoder *decoder, unsigned flag)
{
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if ((field->flags & flag) != 0)
            elem_decoder_select(decoder, field, true);
    }
}

typedef enum report_form {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_CSV,
    REPORT_HTML
} report_form;

typedef struct report_settings {
    report_form form;
    table_style style;  /* of CSV */
    const char *filter; /* the text of -Y, or NULL */
    bool details;
    bool only_failed;
    uint64_t link_rate;
} report_settings;

/* Each selects the fields that it needs, and is freed with g_free. */
printer *tree_printer(elem_decoder *decoder, bool details, bool shows_octets);
printer *summary_printer(elem_decoder *decoder);
printer *json_printer(elem_decoder *decoder, bool diagnostics_only);
printer *fields_printer(elem_decoder *decoder, char **names, const table_style *style);
printer *notation_printer(elem_decoder *decoder); /* of the bags and messages, not of the input */
printer *smtp_printer(elem_decoder *decoder, char **omitted); /* ESMTP keywords, or NULL */
printer *dot_printer(elem_decoder *decoder);
printer *check_printer(elem_decoder *decoder, bool shows_octets);
printer *report_printer(elem_decoder *decoder, const report_settings *settings);
printer *extract_printer(elem_decoder *decoder, const char *folder, bool list_files);
printer *export_printer(elem_decoder *decoder, const char *path); /* a capture file */

/*
 * Prints warnings and errors on standard error, beside a form that has no place for them, or none
 * for those of events.
 */
printer *aside_printer(bool only_events);

#endif
