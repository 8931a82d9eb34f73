#include "gateway/route.h"

#include "gateway/names.h"
#include "mail/token.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/trace.h"
#include "mixer/values.h"
#include "x400/map_extensions.h"

enum {
    MOST_CONVERSIONS = 5 /* section 5.1.5 */
};

/* By trace_actions. */
enum {
    SAYS_REDIRECTED,
    SAYS_EXPANDED,
    SAYS_RELAYED,
    SAYS_REROUTED
};

/* One hop. `details` are the members of its SET, but for an attempted MTA. */
typedef struct element {
    const or_address *domain; /* NULL for the gateway's own */
    elem_octets mta;          /* empty if it is only between domains */
    GString *details;
    elem_octets tried_mta;
    bool is_external; /* even in the domain of the hop before */
} element;

route route_new(void)
{
    return (route){g_string_new(NULL), g_string_new(NULL), g_string_new(NULL), 0};
}

static void put_element(GString *out, const GString *domain, const element *e, bool is_internal)
{
    size_t start = out->len;

    append_octets(out, octets_of_buffer(domain));
    if (is_internal)
        put_ia5(out, e->mta, UB_MTA_NAME);

    size_t details = out->len;

    append_octets(out, octets_of_buffer(e->details));
    if (is_internal && e->tried_mta.size > 0)
        put_ia5(out, e->tried_mta, UB_MTA_NAME);
    ber_wrap(out, details, BER_SET);
    ber_wrap(out, start, BER_SEQUENCE);
}

static bool is_same_domain(const GString *a, const GString *b)
{
    return a->len == b->len && g_ascii_strncasecmp(a->str, b->str, a->len) == 0;
}

static void add(const conversion *c, route *r, const element *e)
{
    GString *domain = g_string_new(NULL);

    put_domain(c, domain, e->domain);
    if (e->is_external || e->mta.size == 0 || !is_same_domain(domain, r->domain))
        put_element(r->external, domain, e, false);
    if (e->mta.size > 0)
        put_element(r->internal, domain, e, true);
    buffer_free(r->domain);
    r->domain = domain;
    r->count++;
}

static void put_relayed(GString *details)
{
    ber_put_number(details, TAG(2), 0);
}

static bool put_actions(GString *details, elem_octets list)
{
    uint32_t said = 0;

    for (scanner s = {list, 0}; scan_gap(&s); scan_mark(&s, ",")) {
        int action = text_keyword(scan_token(&s, ","), trace_actions);

        if (action < 0)
            return false;
        said |= 1U << action;
    }
    ber_put_number(details, TAG(2), said >> SAYS_REROUTED & 1);
    said = (said >> SAYS_REDIRECTED & 1) << ACTION_REDIRECTED | (said >> SAYS_EXPANDED & 1)
                                                                    << ACTION_EXPANDED;
    if (said != 0)
        ber_put_bits(details, TAG(3), said);
    return true;
}

static bool put_details(const conversion *c, GString *details, const hop *found, bool *was_mixer)
{
    const elem_octets *parts = found->parts;
    or_address *tried = domain_read(parts[HOP_TRIED_DOMAIN]);
    type_set types = {0};
    bool sound =
        !found->has_surplus && put_time_of(details, TAG(0), parts[HOP_TIME]) &&
        put_actions(details, parts[HOP_ACTIONS]) &&
        (parts[HOP_DEFERRED].size == 0 || put_time_of(details, TAG(1), parts[HOP_DEFERRED])) &&
        type_set_read(&types, parts[HOP_CONVERTED]) &&
        (parts[HOP_TRIED_DOMAIN].size == 0 || tried != NULL) &&
        (parts[HOP_TRIED_MTA].size == 0 || (tried == NULL && parts[HOP_MTA].size > 0));

    if (tried != NULL)
        put_domain(c, details, tried);
    if (parts[HOP_CONVERTED].size > 0)
        type_set_put(c, details, &types);
    *was_mixer = type_set_has(&types, OID_EIT_MIXER);
    type_set_clear(&types);
    or_address_free(tried);
    return sound;
}

/* With `r` NULL it only says whether the header is sound. */
static bool add_x400_received(const conversion *c, route *r, elem_octets value, bool *was_mixer)
{
    hop found = hop_split(value);
    or_address *domain = domain_read(found.parts[HOP_DOMAIN]);
    GString *mta = hop_mta_name(found.parts[HOP_MTA]);
    GString *tried = hop_mta_name(found.parts[HOP_TRIED_MTA]);
    element e = {domain, octets_of_buffer(mta), g_string_new(NULL), octets_of_buffer(tried), false};
    bool sound = put_details(c, e.details, &found, was_mixer) && domain != NULL;

    if (sound && r != NULL)
        add(c, r, &e);
    buffer_free(e.details);
    buffer_free(tried);
    buffer_free(mta);
    or_address_free(domain);
    return sound;
}

/* The domain after "by", or nothing. */
static elem_octets receiver_in(elem_octets value)
{
    scanner s = {value, 0};

    for (elem_octets word; (word = scan_token(&s, ";")).size > 0;) {
        if (octets_are(word, "by"))
            return scan_token(&s, ";");
    }
    return NO_OCTETS;
}

static bool add_received(const conversion *c, route *r, elem_octets value)
{
    elem_octets date = NO_OCTETS;

    for (scanner s = {value, 0}; !scan_done(&s);)
        date = scan_clause(&s, ';');

    element e = {.mta = receiver_in(value), .details = g_string_new(NULL)};
    const table_entry *entry;
    const char *unused;
    or_address *domain = address_of_domain(c->gw, e.mta, &entry, &unused);
    bool sound = e.mta.size > 0 && put_time_of(e.details, TAG(0), date);

    e.domain = domain;
    put_relayed(e.details);
    if (sound)
        add(c, r, &e);
    buffer_free(e.details);
    or_address_free(domain);
    return sound;
}

/* The topmost Resent-Date is the latest. */
static void add_origin(conversion *c, route *r, const entity *mail, elem_octets sender)
{
    const entity_field *resent = entity_find(mail, "Resent-Date");
    or_address *address = address_to_x400(c->gw, sender, ROLE_RETURN_PATH, NULL);
    element e = {.domain = address, .details = g_string_new(NULL)};
    elem_octets unused;

    address_split(sender, &unused, &e.mta);
    if ((resent == NULL || !put_time_of(e.details, TAG(0), resent->value)) &&
        !take_time(c, e.details, TAG(0), mail, "Date"))
        put_now(c, e.details, TAG(0));
    put_relayed(e.details);
    add(c, r, &e);
    buffer_free(e.details);
    or_address_free(address);
}

/* The oldest X400-Received that is sound, or NULL. */
static const entity_field *entry_to_x400(const conversion *c, const entity *mail)
{
    const entity_field *oldest = NULL;
    bool unused;

    FIELD_EACH (field, mail) {
        if (field_is(field, mixer_trace.label) && add_x400_received(c, NULL, field->value, &unused))
            oldest = field;
    }
    return oldest;
}

/* A Date that the trace does not repeat stays, to be carried. */
static void take_repeated_date(const entity *mail, const entity_field *oldest)
{
    entity_field *date = entity_find(mail, "Date");
    GString *own = g_string_new(NULL);
    GString *traced = g_string_new(NULL);

    put_time_of(traced, TAG(0), hop_split(oldest->value).parts[HOP_TIME]);
    if (date != NULL)
        date->is_taken = put_time_of(own, TAG(0), date->value) && g_string_equal(own, traced);
    buffer_free(traced);
    buffer_free(own);
}

void route_take(conversion *c, route *r, const entity *mail, elem_octets sender)
{
    const entity_field *oldest = entry_to_x400(c, mail);
    size_t conversions = 0;

    if (oldest == NULL)
        add_origin(c, r, mail, sender);
    else
        take_repeated_date(mail, oldest);
    for (guint i = mail->fields->len; i > 0; i--) {
        entity_field *field = &g_array_index(mail->fields, entity_field, i - 1);
        bool was_mixer = false;

        /* The first element is that of X.400, so any Received below it is carried. */
        if (field_is(field, "Received") && r->count > 0)
            field_take_if(c, field, add_received(c, r, field->value));
        else if (field_is(field, mixer_trace.label))
            field_take_if(c, field, add_x400_received(c, r, field->value, &was_mixer));
        conversions += was_mixer;
    }
    if (conversions > MOST_CONVERSIONS)
        remark(c, REMARK_REFUSAL, "it is in a loop: it has been mapped to X.400 %zu times",
               conversions);
    if (r->count >= UB_TRANSFERS)
        remark(c, REMARK_REFUSAL,
               "it has made %zu hops, and X.400's trace holds %d with the gateway's", r->count,
               UB_TRANSFERS);
}

void route_finish(conversion *c, route *r, const type_set *converted, GString *out,
                  GString *extensions)
{
    /* In 1984 there is no internal trace to show the conversion. */
    element own = {.mta = octets_of_string(c->gw->domain),
                   .details = g_string_new(NULL),
                   .is_external = c->gw->of_1984};

    put_now(c, own.details, TAG(0));
    put_relayed(own.details);
    if (converted != NULL)
        type_set_put(c, own.details, converted);
    add(c, r, &own);
    ber_wrap(r->external, 0, TAG_TRACE);
    append_octets(out, octets_of_buffer(r->external));
    ber_wrap(r->internal, 0, BER_SEQUENCE);
    wrap_extension(r->internal, 0, EXTENSION_INTERNAL_TRACE, false);
    if (!c->gw->of_1984)
        append_octets(extensions, octets_of_buffer(r->internal));
    buffer_free(own.details);
    buffer_free(r->domain);
    buffer_free(r->internal);
    buffer_free(r->external);
}
