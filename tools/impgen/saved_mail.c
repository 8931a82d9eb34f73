#include "impgen/saved_mail.h"

#include "lib/cli/cli.h"
#include "lib/cli/input.h"
#include "lib/cli/typed_text.h"
#include "mail/mail.h"
#include "mule/compose.h"

static GString *recode(elem_octets saved)
{
    GString *text = typed_text_recode(saved);

    return g_string_erase(text, 0,
                          (gssize)(text->len - mail_without_preamble(octets_of_buffer(text)).size));
}

GString *saved_mail_load(const char *path)
{
    GString *saved = input_load(path, (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));
    GString *text = recode(octets_of_buffer(saved));

    buffer_free(saved);
    return text;
}

GString *saved_mail_as_payload(const char *path, elem_octets saved)
{
    GString *text = recode(saved);
    GString *payload = elem_detect((const uint8_t *)text->str, text->len) == ELEM_KIND_MAIL
                           ? g_string_new(NULL)
                           : NULL;
    char *fault = payload != NULL
                      ? mule_compose(payload, octets_of_buffer(text), &(envelope_wishes){0})
                      : NULL;

    if (fault != NULL)
        cli_refuse("%s: %s; impgen mule can give it an envelope", input_name_of(path), fault);
    buffer_free(text);
    return payload;
}

void require_one_line(const char *option, const char *text)
{
    if (text != NULL && strpbrk(text, "\r\n") != NULL)
        cli_misuse("%s cannot hold a line end; impgen build can spell such input", option);
}
