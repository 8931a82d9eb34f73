/* What people type or paste: the notation, the JSON, and hex dumps. */
#include "target.h"

#include "impdump/hex_dump.h"
#include "impgen/from_json.h"
#include "lib/notation/reader.h"

enum {
    LIMIT = 1 << 14
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GString *text = typed_text_decode(octets_of(data, size));
    GString *octets = g_string_new(NULL);
    build_result built = build_result_new();
    mistake found[2] = {{0}};

    if ((json_detect(text) ? json_build : notation_build)(text, LIMIT, &built, &found[0]))
        g_bytes_unref(build_result_file(&built));
    hex_dump_read(text, LIMIT, octets, &found[1]);
    for (size_t i = 0; i < G_N_ELEMENTS(found); i++) {
        if (found[i].text != NULL)
            g_free(mistake_describe(&found[i], text));
        g_free(found[i].text);
    }
    build_result_clear(&built);
    buffer_free(octets);
    buffer_free(text);
    return 0;
}
