#include "content/whole_mail.h"

#include "mail/dsn_show.h"
#include "mail/fields.h"
#include "mail/header.h"
#include "mail/mail.h"
#include "mixer/mixer.h"
#include "mmhs/mmhs.h"

static void open_and_show(elem_decoder *out, elem_octets source, span at, bool whole,
                          const GArray *news)
{
    /* Unless it is whole, the last header may have been cut. */
    elem_octets mail = whole ? octets_at(source, at) : header_whole_ones(octets_at(source, at));

    mail_open(out, source, at, whole);
    mixer_show(out, source, octets_of(source.data, at.offset), mail);
    mmhs_show(out, source, mail);
    if (whole)
        news_show(out, source, mail, CARRIER_MAIL, news);
}

void whole_mail_show(elem_decoder *out, elem_octets source, span at, bool whole, const GArray *news)
{
    open_and_show(out, source, at, whole, news);
    mail_close(out, at);
}

void whole_mail_show_alone(elem_decoder *out, elem_octets mail, const GArray *news)
{
    open_and_show(out, mail, (span){0, mail.size}, true, news);
    mail_show_subject(out, &mail_decoded_subject, mail, mail);
    dsn_show(out, mail, mail, 0);
    mail_close(out, (span){0, mail.size});
}
