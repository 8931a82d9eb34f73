/* The way to X.400. What a mail becomes is sound X.400, and passes the check of a gateway. */
#include "target.h"

#include "gateway/gateway.h"
#include "impdump/diff/gateway_body.h"
#include "mail/envelope.h"
#include "mixer/fields.h"
#include "mixer/std_or.h"
#include "mule/compose.h"
#include "x400/mapping.h"
#include "x400/p1.h"

#define TABLE "example#ADMD$A.C$GB#\nADMD$A.C$GB#example#\n"

static size_t count_differences(mail_kind kind, elem_octets mapped, elem_octets found)
{
    gateway_check check = {.p1_name = "A",
                           .mail_name = "B",
                           .out = g_string_new(NULL),
                           .place = "",
                           .left_out = g_string_new(NULL)};

    check_mail(&check, kind, mapped, found);
    g_assert_true(g_utf8_validate_len(check.out->str, check.out->len, NULL));
    buffer_free(check.left_out);
    buffer_free(check.out);
    return check.differences;
}

/* An answer repeats parts of its subject, and a mail may carry a body part, faults and all. */
static bool repeats_x400(elem_octets input)
{
    for (size_t i = 0; i < input.size; i++) {
        if (octets_begin(octets_from(input, i), "application/x400-bp"))
            return true;
    }
    return p1_detect(input);
}

static void on_apdu(elem_octets p1, void *context)
{
    const elem_octets *input = context;
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    mapping *m = p1_map(decoder, p1, 1);
    elem_octets mail = envelope_mail(p1_payload(m));

    for (guint i = 0; !repeats_x400(*input) && i < m->faults->len; i++)
        g_assert_true(g_array_index(m->faults, mapping_finding, i).diagnostic !=
                      &mixer_p1_malformed);
    g_assert_cmpuint(count_differences(MAIL_OF_MESSAGE, mail, mail), ==, 0);
    count_differences((mail_kind)(input->size / 2 % 3), mail, *input);
    p1_free(m);
    elem_decoder_free(decoder);
}

static void on_remark(remark_kind kind, const char *text, void *context)
{
    (void)kind;
    (void)context;
    g_assert_true(g_utf8_validate(text, -1, NULL));
}

static void on_complaint(const char *text, bool is_mistake, void *context)
{
    (void)is_mistake;
    (void)context;
    g_error("%s", text);
}

static void convert(const gateway *gw, elem_octets input, const gateway_listener *listener)
{
    static const char *const recipients[] = {"c@d.example", NULL};
    const elem_time now = {1767225600, 0};
    GString *payload = g_string_new(NULL);
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);

    if (p1_detect(input))
        gateway_answer(gw, decoder, input, now, listener);
    else if (octets_begin(input, "<"))
        buffer_set(payload, input);
    else
        g_free(mule_compose(payload, input, &(envelope_wishes){.from = "a@b", .to = recipients}));
    if (payload->len > 0)
        gateway_convert(gw, octets_of_buffer(payload), now, listener);
    elem_decoder_free(decoder);
    buffer_free(payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = size > 0 ? octets_of(data, size) : NO_OCTETS;
    address_tables *tables = tables_new();
    or_address *own = std_or_read(octets_of_string(USUAL_GATEWAY_OR), NULL, NULL);

    tables_add(tables, "table", octets_of_string(TABLE), on_complaint, NULL);
    convert(&(gateway){USUAL_GATEWAY, tables, own, size % 4 == 0}, input,
            &(gateway_listener){on_apdu, on_remark, &input});
    or_address_free(own);
    tables_free(tables);
    return 0;
}
