#include "mixer/status.h"

static const char *const by_reason[] = {"4.4.0", "5.0.0", "5.6.3", "5.6.0",
                                        "5.1.0", "5.7.1", "5.4.3", "5.3.3"};

static const struct {
    uint8_t reason;
    uint8_t first; /* diagnostic */
    uint8_t last;
    const char *status;
} by_both[] = {
    {1, 0, 0, "5.1.1"},   {1, 1, 1, "5.1.4"},   {1, 2, 2, "4.3.1"},   {1, 3, 3, "5.4.6"},
    {1, 4, 4, "4.2.1"},   {1, 5, 5, "4.4.7"},   {1, 6, 6, "5.6.1"},   {1, 7, 7, "5.2.3"},
    {2, 8, 9, "5.6.3"},   {1, 10, 10, "5.6.3"}, {1, 11, 13, "5.5.2"}, {1, 14, 14, "5.5.0"},
    {1, 15, 15, "5.6.1"}, {1, 16, 16, "5.5.3"}, {1, 17, 17, "5.4.4"}, {1, 18, 18, "5.3.3"},
    {2, 19, 19, "5.6.2"}, {2, 20, 21, "5.6.0"}, {2, 22, 25, "5.6.2"}, {1, 26, 26, "5.4.0"},
    {1, 27, 27, "5.4.6"}, {1, 28, 28, "5.7.2"}, {1, 29, 29, "5.7.1"}, {1, 30, 30, "4.2.4"},
    {4, 31, 31, "5.6.0"}, {4, 32, 45, "5.1.0"}, {1, 43, 43, "5.1.6"}, {1, 46, 46, "5.7.0"},
    {2, 47, 47, "5.3.3"}, {0, 48, 48, "5.3.4"}, {0, 49, 49, "4.4.7"},
};

const char *status_of_codes(int64_t reason, int64_t diagnostic)
{
    for (size_t i = 0; i < G_N_ELEMENTS(by_both); i++) {
        if (reason == by_both[i].reason && diagnostic >= by_both[i].first &&
            diagnostic <= by_both[i].last)
            return by_both[i].status;
    }
    return (uint64_t)reason < G_N_ELEMENTS(by_reason) ? by_reason[reason] : NULL;
}

/* A subject's row for the detail 0 comes first, and serves the details that have none. */
static const struct {
    uint8_t subject;
    uint8_t first; /* detail */
    uint8_t last;
    failure_codes codes;
} by_status[] = {
    {1, 1, 3, {1, 0}},  {1, 4, 4, {1, 1}},  {1, 6, 6, {1, 43}}, {1, 7, 8, {1, 11}},
    {2, 1, 2, {1, 4}},  {2, 3, 3, {1, 7}},  {2, 4, 4, {1, 30}}, {3, 0, 0, {0, -1}},
    {3, 1, 2, {1, 2}},  {3, 3, 3, {1, 18}}, {3, 4, 4, {1, 7}},  {3, 5, 5, {1, -1}},
    {4, 0, 0, {0, -1}}, {4, 3, 3, {6, -1}}, {4, 5, 5, {1, 2}},  {4, 6, 6, {1, 3}},
    {4, 7, 7, {1, 5}},  {5, 1, 2, {1, 14}}, {5, 3, 3, {1, 16}}, {5, 4, 4, {1, 14}},
    {5, 5, 5, {1, 18}}, {6, 0, 0, {2, -1}}, {6, 1, 1, {1, 6}},  {6, 2, 2, {1, 9}},
    {6, 3, 3, {2, 8}},  {6, 5, 5, {2, 47}}, {7, 0, 0, {1, 46}}, {7, 1, 1, {1, 29}},
    {7, 2, 2, {1, 28}},
};

bool scan_status(scanner *s, uint32_t *subject, uint32_t *detail)
{
    return scan_any(s, "245") && scan_any(s, ".") && scan_digits(s, 1, 3, subject) &&
           scan_any(s, ".") && scan_digits(s, 1, 3, detail);
}

failure_codes codes_of_status(elem_octets status)
{
    failure_codes codes = {1, -1};
    scanner s = {status, 0};
    uint32_t subject;
    uint32_t detail;

    if (!scan_status(&s, &subject, &detail))
        return codes;
    for (size_t i = 0; i < G_N_ELEMENTS(by_status); i++) {
        if (subject == by_status[i].subject &&
            (by_status[i].last == 0 ||
             (detail >= by_status[i].first && detail <= by_status[i].last)))
            codes = by_status[i].codes;
    }
    return codes;
}
