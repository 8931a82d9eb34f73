/* impgen build: the notation or JSON to octets. */
#include "imp/framer.h"
#include "imp/share_documents.h"
#include "impgen/commands.h"
#include "impgen/destination.h"
#include "impgen/from_json.h"
#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/notation/reader.h"

/* The text for some octets can be this many times longer than they are. */
enum {
    TEXT_FACTOR = 7
};

static gboolean share;

static const GOptionEntry options[] = {
    {"share", 0, 0, G_OPTION_ARG_NONE, &share, "Share the equal documents in each bag", NULL},
    {0},
};

static const cli_syntax syntax = {
    .operands = "[FILE]",
    .summary = "Builds octets from the notation of RFC 759, or from impdump's JSON.",
    .examples = "Examples:\n"
                "  echo 'LIST: NAME:\"a\", INTEGER:37 ENDLIST' | impgen build -o list.imp\n"
                "  impdump -T json bag.imp | impgen build --share -w bag.pcap",
    .options = options,
    .more_options = {sending_options, destination_options},
    .has_limits = true,
};

/* Whatever is not a sound bag stays as it is. */
static GBytes *share_documents(elem_octets stream)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    GString *out = g_string_new(NULL);
    size_t copied = 0;
    imp_framer framer;
    imp_unit unit;

    cli_apply_limits(decoder);
    framer_init(&framer, decoder, true);
    framer_push(&framer, stream);
    while (framer_next(&framer, true, &unit)) {
        imp_bag bag;

        if (unit.kind != UNIT_BAG)
            continue;
        imp_bag_index(&bag, decoder, unit.data, 0, false);

        GBytes *shared = imp_share_documents(&bag);

        if (bag.unsound || bag.overflowed)
            cli_say("note: nothing is shared in the bag at offset %zu, which has an error or "
                    "exceeds a limit",
                    unit.offset);
        if (shared != NULL) {
            append_octets(out, octets_at(stream, span_between(copied, unit.offset)));
            append_octets(out, octets_of_bytes(shared));
            copied = unit.offset + unit.data.size;
        }
        g_bytes_unref(shared);
        imp_bag_clear(&bag);
    }
    append_octets(out, octets_from(stream, copied));
    framer_clear(&framer);
    elem_decoder_free(decoder);
    return g_string_free_to_bytes(out);
}

static void say_mistake(const char *path, const mistake *found, const GString *text)
{
    char *description = mistake_describe(found, text);

    cli_say("%s:%s", input_name_of(path), description);
    g_free(description);
}

int build_command(int argc, char **argv)
{
    cli_parse(&syntax, &argc, &argv);
    if (argc > 2)
        cli_misuse("name one file");
    destination_open();

    const char *path = argc > 1 ? argv[1] : "-";
    size_t limit = (size_t)cli_limit(ELEM_OPTION_MAX_SIZE);
    GString *saved =
        input_load(path, (size_t)MIN((uint64_t)TEXT_FACTOR * limit + 4096, INT32_MAX - 1));
    GString *text = typed_text_decode(octets_of_buffer(saved));
    build_result built = build_result_new();
    mistake found = {0};

    buffer_free(saved);

    bool sound = (json_detect(text) ? json_build : notation_build)(text, limit, &built, &found);

    for (guint i = 0; i < built.notes->len; i++)
        say_mistake(path, &g_array_index(built.notes, mistake, i), text);
    if (sound && share && built.datagrams->len == 0) {
        GBytes *plain = built.octets;

        built.octets = share_documents(octets_of_bytes(plain));
        g_bytes_unref(plain);
    }
    if (sound) {
        destination_put_result(&built);
        destination_close();
    } else {
        say_mistake(path, &found, text);
    }
    g_free(found.text);
    build_result_clear(&built);
    buffer_free(text);
    return sound ? EXIT_DONE : EXIT_FAULTY_INPUT;
}
