/* Scenario files, and the networks that they describe. */
#include "target.h"

#include "impgen/simulate/networks.h"
#include "lib/cli/typed_text.h"

enum {
    LARGEST_MESSAGE = 20000,
    LARGEST_CAPTURE = 100000
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GString *text = typed_text_decode(octets_of(data, size));
    scenario plan;
    char *fault = scenario_read(&plan, text);

    for (guint i = 0; i < plan.messages->len; i++)
        ((message_plan *)plan.messages->pdata[i])->size %= LARGEST_MESSAGE;
    if (fault == NULL) {
        GString *capture = g_string_new(NULL);
        world w = world_new(&plan, size, capture);

        networks_run(&w, LARGEST_CAPTURE);
        world_clear(&w);
        buffer_free(capture);
    }
    g_free(fault);
    scenario_clear(&plan);
    buffer_free(text);
    return 0;
}
