#include "imp/sharing_show.h"

#include "element/value.h"
#include "imp/fields.h"
#include "imp/pairs.h"

void sharing_show_tag(const imp_bag *bag, const elem_element *element, const place *where,
                      share_scope *scope)
{
    elem_decoder *out = bag->out;
    const imp_tag *tag = imp_tag_at(bag, element->offset);
    span at = {element->offset, SHARE_SIZE};
    unsigned number = (unsigned)element->value;

    scope->held |= ELEM_HOLDS_TAG;
    scope->needed |= ELEM_HOLDS_TAG;
    for (uint32_t i = tag->first_ref; i != NO_INDEX; i = imp_ref_number(bag, i)->next) {
        size_t offset = imp_ref_number(bag, i)->offset;

        scope->highest_ref = MAX(scope->highest_ref, offset);
        report_number(out, &imp_share_referrer, (span){offset, SHARE_SIZE}, bag->base + offset);
    }
    if (tag->previous != NO_INDEX)
        report_fault(out, &imp_share_reused, at, where,
                     "expected a new tag, found %u, which offset %zu has too; later references "
                     "mean this one",
                     number, bag->base + imp_tag_number(bag, tag->previous)->offset);
    if (tag->on_tag)
        report_fault(out, &imp_share_on_tag, at, where,
                     "expected a data element after tag %u, found another tag", number);
    else if (tag->state == TAG_ON_REF)
        report_fault(out, &imp_share_on_ref, at, where,
                     "expected a data element after tag %u, found a reference", number);
    else if (tag->state == TAG_ON_NOTHING)
        report_fault(out, &imp_share_on_nothing, at, where,
                     "expected a data element after tag %u, found none", number);
}

static void report_undefined(const imp_bag *bag, span at, const place *where, uint16_t number)
{
    uint32_t later = imp_latest_tag(bag, number);

    if (later != NO_INDEX)
        report_fault(bag->out, &imp_share_undefined, at, where,
                     "expected tag %u before this reference, found it later, at offset %zu", number,
                     bag->base + imp_tag_number(bag, later)->offset);
    else
        report_fault(bag->out, &imp_share_undefined, at, where,
                     "expected tag %u before this reference, found none in this bag", number);
}

static void check_support(const imp_bag *bag, const imp_ref *ref, const imp_tag *tag,
                          const place *where)
{
    span at = {ref->offset, SHARE_SIZE};
    size_t tag_offset = bag->base + tag->offset;

    if (ref->site.document != 0 && !ref->site.whole) {
        if (tag->site.document != ref->site.document)
            report_fault(bag->out, &imp_share_leaves, at, where,
                         "expected a tag in the same document, found it outside, at offset %zu",
                         tag_offset);
    } else if (!ref->site.whole || !tag->site.whole) {
        report_fault(bag->out, &imp_share_unsupported, at, where,
                     "expected a whole document shared as a whole document, found other sharing, "
                     "with the tag at offset %zu",
                     tag_offset);
    }
}

void sharing_show_ref(const imp_bag *bag, const elem_element *element, const place *where,
                      share_scope *scope)
{
    elem_decoder *out = bag->out;
    const imp_ref *ref = imp_ref_at(bag, element->offset);
    span at = {element->offset, SHARE_SIZE};

    scope->held |= ELEM_HOLDS_REF;
    scope->needed |= ELEM_HOLDS_REF;
    if (ref->tag == NO_INDEX) {
        report_undefined(bag, at, where, (uint16_t)element->value);
        return;
    }

    const imp_tag *tag = imp_tag_number(bag, ref->tag);

    scope->lowest_tag = MIN(scope->lowest_tag, tag->offset);
    report_number(out, &imp_share_target, (span){tag->offset, SHARE_SIZE}, bag->base + tag->offset);
    if (tag->target != NO_INDEX && wants(out, &imp_share_preview)) {
        imp_value data = imp_value_at(bag, tag->target);
        GString *preview = report_buffer(out);

        value_append_typed(preview, &data.element);
        report_octets(out, &imp_share_preview, value_span(&data), octets_of_buffer(preview));
    }
    if (ref->loop)
        report_fault(out, &imp_share_loop, at, where,
                     "expected a reference to finished data, found one inside what tag %u at "
                     "offset %zu marks",
                     (unsigned)element->value, bag->base + tag->offset);
    else if (!bag->plain && tag->target != NO_INDEX)
        check_support(bag, ref, tag, where);
}

static const char *bits_meaning(unsigned bits)
{
    static const char *const meanings[] = {"00 (no sharing)", "01 (a tag)", "10 (a reference)",
                                           "11 (a tag and a reference)"};

    return meanings[bits >> 6];
}

void sharing_end_list(const imp_bag *bag, span list, const place *where, const share_scope *inner,
                      share_scope *outer)
{
    unsigned bits = bag->data.data[list.offset] & ~(unsigned)CODE_MASK;
    unsigned expected = (bits & inner->held) | inner->needed;
    const imp_extent *extent = bits != expected ? imp_extent_at(bag, list.offset) : NULL;
    bool closed = inner->lowest_tag > list.offset && inner->highest_ref < span_end(list);

    if (bits != expected && (extent == NULL || !extent->damaged))
        report_fault(bag->out, &imp_share_wrong_bits, (span){list.offset, 1}, where,
                     "expected the high bits %s, found %s", bits_meaning(expected),
                     bits_meaning(bits));
    outer->held |= inner->held;
    outer->needed |= closed ? 0 : inner->needed;
    outer->lowest_tag = MIN(outer->lowest_tag, inner->lowest_tag);
    outer->highest_ref = MAX(outer->highest_ref, inner->highest_ref);
}

void sharing_show_saving(const imp_bag *bag)
{
    elem_decoder *out = bag->out;

    if (bag->refs == NULL || bag->unsound)
        return;

    GString *text = report_buffer(out);

    text_append_count(text, bag->data.size, "octet");
    g_string_append(text,
                    bag->bulk.size == UINT64_MAX ? " on the wire, at least " : " on the wire, ");
    text_append_uint(text, bag->bulk.size);
    g_string_append(text, " expanded");
    report_open(out, &imp_sharing, NOWHERE, text->str);
    report_number(out, &imp_share_wire, NOWHERE, bag->data.size);
    report_number(out, &imp_share_expanded, NOWHERE, bag->bulk.size);
    report_close(out, &imp_sharing, NOWHERE);
}
