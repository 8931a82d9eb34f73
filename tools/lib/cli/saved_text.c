#include "lib/cli/saved_text.h"

#include "lib/cli/typed_text.h"
#include "mail/header.h"
#include "mail/mail.h"

enum {
    DETECT_SIZE = 4096
};

elem_kind input_kind(input *in)
{
    elem_octets start = input_peek(in, 4);
    elem_kind kind = ELEM_KIND_UNKNOWN;

    for (size_t had = 0; start.size > had && had < DETECT_SIZE; start = input_peek(in, had + 1)) {
        kind = elem_detect(start.data, start.size);
        /* A later header may show that a mail is an article. */
        if (kind != ELEM_KIND_UNKNOWN &&
            (kind != ELEM_KIND_MAIL || header_body(mail_without_preamble(start)).size > 0))
            break;
        had = start.size;
    }
    return kind;
}

input *saved_text_recode(input *in, size_t limit)
{
    elem_octets start = octets_at(input_peek(in, 1), (span){0, DETECT_SIZE});
    GString *text = typed_text_recode(start);
    bool differs = !octets_equal(octets_of_buffer(text), text_without_bom(start)) &&
                   kind_is_saved_text((int)elem_detect((const uint8_t *)text->str, text->len));

    buffer_free(text);
    if (!differs || input_peek(in, limit + 1).size > limit)
        return NULL;
    return input_of_buffer(input_name(in), typed_text_recode(input_peek(in, limit + 1)));
}

const char *saved_text_excuse(input *in)
{
    if (input_peek(in, 1).size == 0)
        return "it is empty";
    return input_kind(in) == ELEM_KIND_UNKNOWN
               ? "it is neither mail nor news"
               : "it is no saved mail or news, and no other kind is read from a folder";
}
