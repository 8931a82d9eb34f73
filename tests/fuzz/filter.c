/* A display filter: parsed, and then run on a few inputs. */
#include "target.h"

#include "impdump/showing.h"

static const char mail[] = "<a@alpha.example> SIZE=9\r\n<b@bravo.example>\r\n\r\n"
                           "From: a@alpha.example\r\nDate: 1 Jan 2026 00:00 +0000\r\n"
                           "Subject: =?utf-8?q?Gr=C3=BC=FF?=\r\n\r\nText\r\n";
static const uint8_t elements[] = {0x04, 0xff, 0xff, 0xff, 0xfe, 0x02, 0x01, 0x07,
                                   0x01, 0x41, 0x06, 0x00, 0x00, 0x09, 0xaa, 0x80};

static void run(filter *parsed)
{
    static const endpoints ends[] = {{.address_size = 4, .protocol = PROTOCOL_UDP},
                                     {.address_size = 16, .protocol = PROTOCOL_TCP}};
    showing shown;

    showing_init(&shown, false);
    showing_filter(&shown, parsed, false);
    showing_take(&shown, &(unit){.kind = ELEM_KIND_MULE,
                                 .data = octets_of_string(mail),
                                 .packet.frame = 1,
                                 .ends = ends[0]});
    showing_take(&shown, &(unit){.kind = ELEM_KIND_ELEMENTS,
                                 .data = octets_of(elements, sizeof elements),
                                 .packet.frame = 2,
                                 .ends = ends[1]});
    showing_finish(&shown, NULL);
    elem_decoder_free(shown.decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    GString *text = typed_text_decode(octets_of(data, size));
    mistake found = {0};
    filter *parsed = filter_parse(text->str, &found);

    g_assert((parsed == NULL) == (found.text != NULL) && found.offset <= text->len);
    if (parsed != NULL)
        run(parsed);
    g_free(found.text);
    buffer_free(text);
    return 0;
}
