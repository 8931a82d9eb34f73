#include "impdump/diff/files.h"

#include "impdump/diff/bags.h"
#include "impdump/diff/gateway.h"
#include "impdump/pasted.h"
#include "lib/capture/reader.h"
#include "lib/cli/cli.h"
#include "lib/cli/kinds.h"
#include "lib/cli/output.h"
#include "lib/cli/saved_text.h"
#include "mail/smtp.h"
#include "mule/cdt.h"

#include <errno.h>
#include <signal.h>

typedef struct loaded {
    input *in;
    diff_input content;
    int kind;
} loaded;

typedef struct listing {
    const diff_input *inputs;
    bool has_heading;
} listing;

static int kind_of(elem_octets data)
{
    if (smtp_detect(data))
        return ELEM_KIND_MAIL;
    return capture_detect(data) ? KIND_CAPTURE : (int)elem_detect(data.data, data.size);
}

static void replace(loaded *file, input *in)
{
    input_close(file->in);
    file->in = in;
    file->content.data = input_peek(in, 1);
}

/* Takes the octets that a file spells in hex or the like in place of it, if there are any. */
static void read_pasted(loaded *file, size_t limit)
{
    GString *text = typed_text_decode(file->content.data);
    GString *octets = g_string_new(NULL);
    mistake found = {0};

    if (pasted_read(text, limit, true, octets, &found) && octets->len > 0) {
        replace(file, input_of_buffer(file->content.name, g_steal_pointer(&octets)));
        file->kind = kind_of(file->content.data);
    } else if (strchr(text->str, NUL_STAND_IN) == NULL) {
        mistake_at(&found, 0, "expected octets, found none");
        cli_fail("%s is text that spells no bags: %s", file->content.name,
                 mistake_describe(&found, text));
    }
    g_free(found.text);
    buffer_free(octets);
    buffer_free(text);
}

/* X.400 and mail come out of P_MUL compressed. */
static void read_compressed(loaded *file, const elem_decoder *decoder)
{
    cdt wrapper;

    cdt_open(&wrapper, decoder, file->content.data);
    if (cdt_is_whole(&wrapper) &&
        (cdt_holds(&wrapper, CONTENT_P1) || cdt_holds(&wrapper, CONTENT_MULE))) {
        file->kind = cdt_holds(&wrapper, CONTENT_P1) ? ELEM_KIND_P1 : ELEM_KIND_MULE;
        replace(file, input_of_buffer(file->content.name, buffer_of(cdt_payload(&wrapper))));
    }
    cdt_clear(&wrapper);
}

static loaded load(const elem_decoder *decoder, const char *path)
{
    size_t limit =
        (size_t)MIN(decoder->limits[ELEM_OPTION_MAX_STATE], limit_table[ELEM_OPTION_MAX_SIZE].most);
    loaded file = {.in = input_open(path), .content.name = input_name_of(path)};
    int status;

    if (file.in == NULL)
        cli_fail("%s: %s", path, g_strerror(errno));
    file.content.data = input_peek(file.in, limit + 1);
    if (input_fault(file.in, &status) != NULL)
        cli_fail("%s: %s", file.content.name, input_fault(file.in, &status));
    if (file.content.data.size > limit)
        cli_fail("%s exceeds the limit of %zu octets for --diff (option --max-state)",
                 file.content.name, limit);

    input *recoded = saved_text_recode(file.in, limit);

    if (recoded != NULL)
        replace(&file, recoded);
    file.kind = kind_of(file.content.data);
    if (file.kind == ELEM_KIND_UNKNOWN && file.content.data.size > 0)
        read_pasted(&file, (size_t)decoder->limits[ELEM_OPTION_MAX_SIZE]);
    if (file.kind == ELEM_KIND_CDT)
        read_compressed(&file, decoder);
    /* What is damaged beyond recognition was most likely a bag, and its faults will be told. */
    if (file.kind == ELEM_KIND_UNKNOWN)
        file.kind = ELEM_KIND_IMP;
    return file;
}

static void print_difference(const difference *found, void *context)
{
    static const char *const kinds[] = {
        [DIFFERENCE_CHANGED] = "changed",   [DIFFERENCE_ADDED] = "added",
        [DIFFERENCE_REMOVED] = "removed",   [DIFFERENCE_MOVED] = "moved",
        [DIFFERENCE_ENCODING] = "encoding", [DIFFERENCE_UNKNOWN] = "unknown",
    };
    listing *list = context;
    GString *out = output_buffer();

    for (size_t side = 0; side < SIDES && !list->has_heading; side++) {
        g_string_append_printf(out, "%c: ", "AB"[side]);
        text_escape(out, octets_of_string(list->inputs[side].name), TEXT_DISPLAY);
        g_string_append_c(out, '\n');
    }
    list->has_heading = true;
    g_string_append_printf(out, "%s: %s: offsets %zu and %zu: %s\n", kinds[found->kind],
                           found->path, found->offsets[0], found->offsets[1], found->text);
    output_pace();
}

static void print_remark(const char *text, void *context)
{
    (void)context;
    cli_say("%s", text);
}

static void print_totals(const diff_totals *totals)
{
    GString *out = output_buffer();

    if (totals->faults > 0)
        g_string_append(out, "In what could be read: ");
    else if (totals->changes == 0)
        g_string_append(out, "The meaning is the same: ");
    text_append_count(out, totals->changes, "change");
    text_append_count(g_string_append(out, " of meaning, "), totals->encodings, "difference");
    g_string_append(out, " of encoding");
    if (totals->unknowns > 0)
        g_string_append_printf(out, ", %zu unknown", totals->unknowns);
    g_string_append(out, ".\n");
}

static int list_differences(const elem_decoder *decoder, const diff_input inputs[SIDES])
{
    listing list = {inputs, false};
    diff_totals totals =
        diff_bags(decoder, inputs, &(diff_listener){print_difference, print_remark, &list});

    if (list.has_heading || totals.faults > 0)
        print_totals(&totals);
    if (totals.faults > 0)
        return EXIT_TROUBLE;
    return totals.changes > 0 ? EXIT_DIFFERENT : EXIT_DONE;
}

static bool is_mail(int kind)
{
    return kind == ELEM_KIND_MAIL || kind == ELEM_KIND_MULE || kind == ELEM_KIND_NEWS;
}

static int compare(elem_decoder *decoder, const loaded files[SIDES])
{
    for (size_t side = 0; side < SIDES; side++) {
        const diff_input *p1 = &files[side].content;
        const diff_input *mail = &files[1 - side].content;

        if (files[side].kind == ELEM_KIND_P1 && is_mail(files[1 - side].kind))
            return diff_gateway(decoder, p1->name, p1->data, mail->name, mail->data);
    }
    for (size_t side = 0; side < SIDES; side++) {
        if (files[side].kind != ELEM_KIND_IMP)
            cli_fail("--diff compares two files of bags, or X.400 with a mail, and %s is of the "
                     "kind '%s'",
                     files[side].content.name, kind_name(files[side].kind));
    }
    if (decoder->tables != NULL || strcmp(decoder->gateway, USUAL_GATEWAY) != 0)
        cli_misuse("--tables and --gateway-domain mean nothing for bags");
    return list_differences(decoder, (diff_input[]){files[0].content, files[1].content});
}

int diff_files(elem_decoder *decoder, const char *a, const char *b)
{
    if (strcmp(a, "-") == 0 && strcmp(b, "-") == 0)
        cli_misuse("only one side of --diff can be standard input");
    /* A closed pipe must end it as it ends diff, and not with the 0 that means "the same". */
    (void)signal(SIGPIPE, SIG_DFL);
    output_wrap();

    loaded files[SIDES];

    files[0] = load(decoder, a);
    files[1] = load(decoder, b);

    int status = compare(decoder, files);

    output_flush();
    input_close(files[0].in);
    input_close(files[1].in);
    return status;
}
