#include "impgen/saved_mail.h"

#include "common/cli.h"
#include "common/input.h"
#include "common/typed_text.h"
#include "mail/mail.h"

GString *saved_mail_load(const char *path)
{
    GString *saved = input_load(path, (size_t)cli_limit(ELEM_OPTION_MAX_SIZE));
    GString *text = typed_text_unmark(octets_of_buffer(saved));

    typed_text_mend_line_ends(text);
    buffer_set(saved, mail_without_preamble(octets_of_buffer(text)));
    buffer_free(text);
    return saved;
}

void require_one_line(const char *option, const char *text)
{
    if (text != NULL && strpbrk(text, "\r\n") != NULL)
        cli_misuse("%s cannot hold a line end; impgen build can spell such input", option);
}
