/* A main for the fuzz targets where there is no libFuzzer: it runs each file that it is given. */
#include "target.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        GError *error = NULL;
        char *data;
        gsize size;

        if (!g_file_get_contents(argv[i], &data, &size, &error))
            g_error("%s", error->message);

        /* Without the NUL that GLib adds, a sanitizer sees a read of one octet too many. */
        uint8_t *exact = memcpy(g_malloc(MAX(size, 1)), data, size);

        LLVMFuzzerTestOneInput(exact, size);
        g_free(exact);
        g_free(data);
    }
    return 0;
}
