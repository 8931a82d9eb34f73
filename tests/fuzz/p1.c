/* X.400. However faulty it is, the headers of the mail that it becomes are well formed. */
#include "target.h"

#include "base/lines.h"
#include "mail/envelope.h"
#include "mail/fields.h"
#include "mail/header.h"

static void check_mail(const elem_event *event, void *context)
{
    elem_octets mail = event->value.octets;
    mail_header header;

    (void)context;
    if (event->field != &mail_content)
        return;
    g_assert_cmpuint(text_find_eight_bit(mail), ==, mail.size);
    for (size_t offset = 0; header_next(mail, &offset, &header);)
        g_assert_cmpuint(header.name.size, >, 0);
    for (size_t offset = 0; offset < mail.size; offset = text_line_at(mail, offset).next) {
        text_line line = text_line_at(mail, offset);

        g_assert_true(!line.bare_lf && line.content.length <= MAX_MAIL_LINE);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_decoder *decoder = feed_decoder_new(check_mail, NULL);

    exercise(ELEM_KIND_P1, octets_of(data, size));
    elem_decoder_select(decoder, NULL, false);
    elem_decoder_select(decoder, &mail_content, true);
    elem_decode(decoder, ELEM_KIND_P1, data, size);
    elem_decoder_free(decoder);
    return 0;
}
