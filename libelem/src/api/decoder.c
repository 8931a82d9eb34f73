/* A decoder and its options. */
#include "base/hash.h"
#include "mail/path.h"
#include "mixer/tables.h"
#include "report/report.h"

/* Of the year 9999. */
#define LAST_SECOND UINT64_C(253402300799)

const char *elem_version(void)
{
    return ELEM_VERSION;
}

elem_decoder *elem_decoder_new(elem_sink *sink, void *context)
{
    elem_decoder *decoder = g_new(elem_decoder, 1);

    *decoder = (elem_decoder){
        .sink = sink,
        .context = context,
        .seed = hash_number((uintptr_t)decoder, (uint64_t)g_get_real_time()),
        .conversion_time = NO_CONVERSION_TIME,
        .link_rate = USUAL_LINK_RATE,
        .quiet_time = USUAL_QUIET_TIME,
        .gateway = USUAL_GATEWAY,
        .text = g_string_new(NULL),
        .path = g_string_new(NULL),
    };
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        decoder->limits[i] = limit_table[i].initial;
    for (size_t i = 0; i < FIELD_ID_LIMIT; i++)
        decoder->wanted[i] = true;
    return decoder;
}

elem_decoder *decoder_copy(const elem_decoder *decoder, void *context)
{
    elem_decoder *copy = g_memdup2(decoder, sizeof *decoder);

    copy->context = context;
    copy->supplier = (payload_supplier){0};
    copy->text = g_string_new(NULL);
    copy->path = g_string_new(NULL);
    return copy;
}

void elem_decoder_free(elem_decoder *decoder)
{
    if (decoder == NULL)
        return;
    buffer_free(decoder->text);
    buffer_free(decoder->path);
    tables_free(decoder->tables);
    g_free(decoder);
}

bool elem_decoder_set(elem_decoder *decoder, elem_option option, uint64_t value)
{
    if ((unsigned)option < LIMIT_COUNT) {
        if (value < limit_table[option].least || value > limit_table[option].most)
            return false;
        decoder->limits[option] = value;
    } else if (option == ELEM_OPTION_EXPAND && value <= 1) {
        decoder->expand = value != 0;
    } else if (option == ELEM_OPTION_EXTRACT && value <= 1) {
        decoder->extract = value != 0;
    } else if (option == ELEM_OPTION_STRICT_DEFLATE && value <= 1) {
        decoder->strict_deflate = value != 0;
    } else if (option == ELEM_OPTION_CONVERSION_TIME && value <= LAST_SECOND) {
        decoder->conversion_time = value;
    } else if (option == ELEM_OPTION_QUIET_TIME && value >= 1 && value <= UINT32_MAX) {
        decoder->quiet_time = (uint32_t)value;
    } else {
        return false;
    }
    return true;
}

bool elem_decoder_set_gateway(elem_decoder *decoder, const char *domain)
{
    if (strlen(domain) > LONGEST_DOMAIN || !is_domain(octets_of_string(domain)))
        return false;
    g_strlcpy(decoder->gateway, domain, sizeof decoder->gateway);
    return true;
}

void elem_decoder_select(elem_decoder *decoder, const elem_field *field, bool wanted)
{
    if (field != NULL) {
        decoder->wanted[field->id] = wanted;
        return;
    }
    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (field->type != ELEM_TYPE_DIAGNOSTIC)
            decoder->wanted[field->id] = wanted;
    }
}
