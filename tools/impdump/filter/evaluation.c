/* Running a filter's tests on values, and its logic on their evidence. */
#include "impdump/filter/program.h"

/* The bits of a test's character. */
enum {
    NO_VALUE = '0',
    SOME_PASSED = 1,
    SOME_FAILED = 2
};

static filter_test *test_at(const filter *self, guint index)
{
    return &g_array_index(self->tests, filter_test, index);
}

void filter_select(const filter *self, elem_decoder *decoder)
{
    for (guint i = 0; i < self->tests->len; i++) {
        if (test_at(self, i)->field != NULL)
            elem_decoder_select(decoder, test_at(self, i)->field, true);
    }
}

const elem_field *filter_later_field(const filter *self)
{
    for (guint i = 0; i < self->tests->len; i++) {
        const elem_field *field = test_at(self, i)->field;

        if (field != NULL && (field->flags & ELEM_FIELD_LATER) != 0)
            return field;
    }
    return NULL;
}

void filter_begin(const filter *self, GString *evidence)
{
    memset(g_string_set_size(evidence, self->tests->len)->str, NO_VALUE, self->tests->len);
}

static bool is_in_set(const filter_test *test, elem_value value)
{
    for (guint i = 0; i < test->members->len; i++) {
        const filter_member *member = &g_array_index(test->members, filter_member, i);
        int order = constant_compare(&test->subject, value, &member->first);

        if (member->is_range
                ? order >= 0 && constant_compare(&test->subject, value, &member->last) <= 0
                : order == 0)
            return true;
    }
    return false;
}

static bool matches(filter *self, const GRegex *pattern, elem_octets text)
{
    GError *error = NULL;
    bool found = g_regex_match_full(pattern, text.size > 0 ? (const char *)text.data : "",
                                    (gssize)text.size, 0, 0, NULL, &error);

    self->undecided += error != NULL;
    g_clear_error(&error);
    return found;
}

static bool passes(filter *self, const filter_test *test, elem_value value)
{
    if (test->relation == FILTER_END)
        return true;
    /* The plugin has to give Wireshark valid UTF-8, and both must test the same text. */
    if (test->subject.type == ELEM_TYPE_STRING) {
        text_escape(g_string_truncate(self->text, 0), value.octets, TEXT_VALUE);
        value.octets = octets_of_buffer(self->text);
    }
    if (test->relation == FILTER_MATCHES)
        return matches(self, test->pattern, value.octets);
    if (test->relation == FILTER_IN)
        return is_in_set(test, value);

    const filter_constant *constant = &g_array_index(test->members, filter_member, 0).first;

    if (test->relation == FILTER_CONTAINS)
        return constant->octets->len > 0 && value.octets.size > 0 &&
               memmem(value.octets.data, value.octets.size, constant->octets->str,
                      constant->octets->len) != NULL;

    int order = constant_compare(&test->subject, value, constant);

    switch (test->relation) {
    case FILTER_LESS:
        return order < 0;
    case FILTER_AT_MOST:
        return order <= 0;
    case FILTER_GREATER:
        return order > 0;
    case FILTER_AT_LEAST:
        return order >= 0;
    case FILTER_ANY_UNEQUAL:
    case FILTER_ALL_UNEQUAL:
        return order != 0;
    default:
        return order == 0;
    }
}

static void run_test(filter *self, GString *evidence, guint index, elem_value value)
{
    int outcome = passes(self, test_at(self, index), value) ? SOME_PASSED : SOME_FAILED;

    evidence->str[index] = (char)(evidence->str[index] | outcome);
}

void filter_note(filter *self, GString *evidence, const scene *at, const elem_event *event)
{
    /* The value of a protocol is its octets, and only its CLOSE is sure of their number. */
    bool is_protocol = event->field->type == ELEM_TYPE_PROTOCOL;
    elem_value value = event->value;

    if (event->kind == (is_protocol ? ELEM_EVENT_OPEN : ELEM_EVENT_CLOSE))
        return;
    if (is_protocol)
        value.octets = octets_at(scene_source(at)->data, (span){event->offset, event->length});
    for (guint i = 0; i < self->tests->len; i++) {
        if (test_at(self, i)->field == event->field)
            run_test(self, evidence, i, value);
    }
}

void filter_note_packet(filter *self, GString *evidence, const scene *at)
{
    for (guint i = 0; i < self->tests->len; i++) {
        const packet_field *lower = test_at(self, i)->lower;
        elem_value values[MOST_PACKET_VALUES];
        size_t count = lower != NULL ? packet_field_values(lower, at, values) : 0;

        for (size_t k = 0; k < count; k++)
            run_test(self, evidence, i, values[k]);
    }
}

void filter_join(GString *evidence, const GString *more)
{
    for (size_t i = 0; i < evidence->len; i++)
        evidence->str[i] = (char)(evidence->str[i] | more->str[i]);
}

bool filter_accepts(const filter *self, const char *evidence, const char *more)
{
    /* At each level of nesting, one operand can wait for 'or' and one for 'and'. */
    bool stack[2 * (FILTER_MAX_NESTING + 1) + 2] = {true};
    size_t top = 0;

    for (guint i = 0, test = 0; i < self->steps->len; i++) {
        filter_token step = g_array_index(self->steps, filter_token, i);

        if (step == FILTER_WORD) {
            int seen = evidence[test] | more[test];

            stack[++top] = (seen & SOME_PASSED) != 0 &&
                           !(test_at(self, test)->needs_all && (seen & SOME_FAILED) != 0);
            test++;
        } else if (step == FILTER_NOT) {
            stack[top] = !stack[top];
        } else if (top-- > 0) {
            stack[top] =
                step == FILTER_AND ? stack[top] && stack[top + 1] : stack[top] || stack[top + 1];
        }
    }
    return stack[top];
}

uint64_t filter_undecided(const filter *self)
{
    return self->undecided;
}
