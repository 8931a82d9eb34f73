#include "gateway/outcome.h"

/* The highest codes that X.411 had in 1984. */
enum {
    LAST_OLD_REASON = 2,
    LAST_OLD_DIAGNOSTIC = 15,
    UNABLE_TO_TRANSFER = 1
};

static void put_arrival(const conversion *c, GString *out, elem_octets date)
{
    if (!put_time_of(out, TAG(0), date))
        put_now(c, out, TAG(0));
}

void put_last_trace(const conversion *c, GString *out, elem_octets date,
                    const failure_codes *failure)
{
    bool is_old = c->gw->of_1984;
    size_t start = out->len;

    put_arrival(c, out, date);

    size_t type = out->len;

    if (failure == NULL) {
        put_arrival(c, out, date);
    } else {
        ber_put_number(out, TAG(0),
                       is_old && failure->reason > LAST_OLD_REASON ? UNABLE_TO_TRANSFER
                                                                   : (uint32_t)failure->reason);
        if (failure->diagnostic >= 0 && !(is_old && failure->diagnostic > LAST_OLD_DIAGNOSTIC))
            ber_put_number(out, TAG(1), (uint32_t)failure->diagnostic);
    }
    ber_wrap(out, type, failure == NULL ? DELIVERY : NON_DELIVERY);
    ber_wrap(out, type, TAG(1));
    ber_wrap(out, start, LAST_TRACE);
}
