#include "letter/letter.h"

#include "mail/mail.h"

void letter_show(elem_decoder *out, elem_octets source, span at, bool whole, const GArray *news)
{
    elem_octets mail = octets_at(source, at);

    mail_open(out, source, at, whole);
    if (whole)
        news_show(out, source, mail, CARRIER_MAIL, news);
    mail_close(out, at);
}
