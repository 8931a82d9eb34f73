/* What people type or paste: the notation, the JSON, hex dumps, base64 and Python's bytes. */
#include "target.h"

#include "impdump/base64_text.h"
#include "impdump/pasted.h"
#include "impdump/python_bytes.h"
#include "impgen/from_json.h"
#include "lib/notation/reader.h"

enum {
    LIMIT = 1 << 14
};

/* What GLib encodes must come back whole. */
static void check_base64(elem_octets data)
{
    char *encoded = g_base64_encode(data.data, data.size);
    GString *text = g_string_new(encoded);
    GString *octets = g_string_new(NULL);

    g_assert_true(base64_text_read(text, octets, &(mistake){0}));
    g_assert_true(octets_equal(octets_of_buffer(octets), data));
    buffer_free(octets);
    buffer_free(text);
    g_free(encoded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GString *text = typed_text_decode(octets_of(data, size));
    GString *octets = g_string_new(NULL);
    build_result built = build_result_new();
    mistake found[4] = {{0}};

    if ((json_detect(text) ? json_build : notation_build)(text, LIMIT, &built, &found[0]))
        g_bytes_unref(build_result_file(&built));
    pasted_read(text, LIMIT, size % 2 == 0, octets, &found[1]);
    base64_text_read(text, octets, &found[2]);
    python_bytes_read(text, octets, &found[3]);
    check_base64(octets_of(data, size));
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
