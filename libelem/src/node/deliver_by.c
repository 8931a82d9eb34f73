#include "node/deliver_by.h"

#include "base/scan.h"
#include "mail/envelope.h"

enum {
    MOST_DIGITS = 9,
    MOST_SECONDS = 999999999
};

deliver_by deliver_by_of(elem_octets payload)
{
    scanner s = {envelope_line_value(payload, "BY"), 0};
    bool is_past = scan_any(&s, "+-") == '-';
    uint32_t seconds;

    if (!scan_digits(&s, 1, MOST_DIGITS, &seconds) || !scan_any(&s, ";"))
        return (deliver_by){0};

    char mode = g_ascii_toupper(scan_any(&s, "NnRr"));
    bool traces = scan_any(&s, "Tt") != '\0';

    if (mode == '\0' || !scan_done(&s))
        return (deliver_by){0};
    return (deliver_by){true, is_past ? -(int64_t)seconds : seconds, mode == 'R', traces};
}

void deliver_by_append(GString *out, deliver_by request, int64_t elapsed)
{
    text_append_int(g_string_append(out, "BY="), MAX(request.seconds - elapsed, -MOST_SECONDS));
    g_string_append(g_string_append(out, request.returns ? ";R" : ";N"), request.traces ? "T" : "");
}
