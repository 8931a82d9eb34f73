#include "mule/cdt_show.h"

#include "codec/ber.h"
#include "mule/fields.h"

static void show_choice(elem_decoder *out, const cdt *self, const cdt_choice *choice,
                        const elem_field *number, const elem_field *oid)
{
    GString *text = report_buffer(out);

    if (choice->at.length == 0)
        return;
    if (!choice->is_oid)
        report_number(out, number, choice->at, (uint64_t)choice->number);
    else if (ber_append_oid(text, octets_at(self->data, choice->at)))
        report_octets(out, oid, choice->at, octets_of_buffer(text));
    else
        report_fault(out, &mule_cdt_malformed, choice->at, NULL,
                     "expected an OBJECT IDENTIFIER, found one that is cut or has a huge arc");
    if (choice->stray_end.length > 0)
        report_fault(out, &mule_cdt_stray_end, choice->stray_end, NULL,
                     "expected no end-of-contents octets after a definite length, found them");
}

static void show_payload_faults(elem_decoder *out, const cdt *self, bool cut)
{
    const inflated *payload = &self->payload;
    /* Among the headers of a constructed string, only the start of the stream is a sure place. */
    size_t stop = self->compressed == self->content.length ? payload->consumed : 0;
    span rest = span_between(self->content.offset + stop, span_end(self->content));

    if (payload->status == INFLATE_TOO_LARGE)
        report_limit(out, &mule_limit, self->content, NULL, ELEM_OPTION_MAX_SIZE,
                     "the inflated payload");
    else if (payload->status == INFLATE_CORRUPT)
        report_fault(out, &mule_cdt_bad_zlib,
                     (span){rest.offset - (stop > 0), MIN(1, self->compressed)}, NULL,
                     "expected a sound zlib stream, found a fault by its octet %zu: %s",
                     payload->consumed, payload->fault);
    else if (payload->status == INFLATE_SHORT && !cut)
        report_fault(out, &mule_cdt_bad_zlib, self->content, NULL,
                     "expected the end of the zlib stream, found none in its %zu octets",
                     self->compressed);
    else if (payload->status == INFLATE_OK && payload->consumed < self->compressed)
        report_fault(out, &mule_cdt_trailing, rest, NULL,
                     "expected nothing after the zlib stream, found %zu octets",
                     self->compressed - payload->consumed);
}

static void show_faults(elem_decoder *out, const cdt *self, bool partial)
{
    span rest = span_between(self->end, self->data.size);
    span here = {rest.offset, MIN(rest.length, 1)};

    if (self->algorithm.at.length > 0 && !cdt_uses_zlib(self))
        report_fault(out, &mule_cdt_unknown, self->algorithm.at, NULL,
                     "expected the algorithm 0, zlib, found another; the content stays compressed");
    if (self->too_deep)
        report_limit(out, &mule_limit, here, NULL, ELEM_OPTION_MAX_DEPTH, "the nesting");
    else if (self->fault != NULL && self->short_data && !partial)
        report_fault(out, &mule_cdt_malformed, rest, NULL, "expected %s, found the end of the data",
                     self->fault);
    else if (self->fault != NULL && !self->short_data)
        report_fault(out, &mule_cdt_malformed, here, NULL,
                     "expected %s, found another tag or a length that does not fit", self->fault);
    else if (self->fault == NULL && rest.length > 0)
        report_fault(out, &mule_cdt_trailing, rest, NULL,
                     "expected nothing after CompressedData, found %zu octets", rest.length);
    if (self->opened)
        show_payload_faults(out, self, self->fault != NULL);
}

void cdt_show(elem_decoder *out, const cdt *self, bool partial)
{
    span whole = {0, self->data.size};
    GString *text = report_buffer(out);

    text_append_count(g_string_append(text, partial ? "the first " : ""), whole.length, "octet");
    report_open(out, &mule_cdt, whole, text->str);
    if (!partial)
        report_number(out, &mule_cdt_size, whole, whole.length);
    if (self->algorithm.at.length > 0)
        report_string(out, &mule_cdt_tagging, self->algorithm.at,
                      self->algorithm.is_explicit ? "explicit" : "implicit");
    show_choice(out, self, &self->algorithm, &mule_cdt_algorithm, &mule_cdt_algorithm_oid);
    show_choice(out, self, &self->content_type, &mule_cdt_type, &mule_cdt_type_oid);
    if (self->fault == NULL)
        report_number(out, &mule_cdt_compressed, self->content, self->compressed);
    if (cdt_is_whole(self))
        report_number(out, &mule_cdt_inflated, self->content, self->payload.size);
    show_faults(out, self, partial);
    report_close(out, &mule_cdt, whole);
}
