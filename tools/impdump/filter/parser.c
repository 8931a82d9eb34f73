/* From a filter's text to its program. Operators wait on a stack until their operands are read. */
#include "impdump/field_names.h"
#include "impdump/filter/program.h"

typedef struct parser {
    filter_lexer lexer;
    filter *made;
    GArray *waiting; /* of filter_token: operators and open parentheses */
    size_t nesting;
    size_t parentheses;
} parser;

static bool is_relation(filter_token token)
{
    return token >= FILTER_ANY_EQUAL;
}

static bool refuse(const parser *p, const char *why)
{
    return mistake_at(p->lexer.found, p->lexer.at.offset, "%s", why);
}

static bool find_subject(filter_test *test, const char *name)
{
    const elem_field *field = test->field = field_names_find(name);
    const packet_field *lower = test->lower = packet_field_find(name);

    if (field != NULL)
        test->subject = (filter_subject){field->name, field->type, field->names, false};
    else if (lower != NULL)
        test->subject =
            (filter_subject){lower->name, lower->type, NULL, lower->type == ELEM_TYPE_BYTES};
    return field != NULL || lower != NULL;
}

static bool read_subject(parser *p, filter_test *test)
{
    const filter_lexer *lexer = &p->lexer;

    if (lexer->token != FILTER_WORD ||
        !g_ascii_isalpha(lexer->value->str[*lexer->value->str == '_']))
        return filter_expected(lexer, "a field's name");
    if (find_subject(test, lexer->value->str))
        return filter_advance(&p->lexer);
    if (lexer->text[span_end(lexer->at)] == '(')
        return refuse(p, "impdump takes no functions");

    char *why = field_names_deny(lexer->value->str);

    refuse(p, why);
    g_free(why);
    return false;
}

static bool read_constant(parser *p, const filter_test *test, filter_constant *constant)
{
    const filter_lexer *lexer = &p->lexer;

    if (lexer->token != FILTER_WORD && lexer->token != FILTER_STRING &&
        lexer->token != FILTER_CHARACTER)
        return filter_expected(lexer, "a value");
    if (lexer->token == FILTER_WORD && find_subject(&(filter_test){0}, lexer->value->str))
        return refuse(p, "impdump does not compare two fields; a text goes in double quotes");
    return constant_read(constant, &test->subject, lexer) && filter_advance(&p->lexer);
}

static bool read_member(parser *p, const filter_test *test)
{
    g_array_set_size(test->members, test->members->len + 1);

    filter_member *member = &g_array_index(test->members, filter_member, test->members->len - 1);

    if (!read_constant(p, test, &member->first))
        return false;
    member->is_range = test->relation == FILTER_IN && p->lexer.token == FILTER_DOTS;
    return !member->is_range ||
           (filter_advance(&p->lexer) && read_constant(p, test, &member->last));
}

static bool read_set(parser *p, const filter_test *test)
{
    if (p->lexer.token != FILTER_LEFT_BRACE)
        return filter_expected(&p->lexer, "a set, such as {1, 5..9}");
    do {
        if (!filter_advance(&p->lexer) || !read_member(p, test))
            return false;
    } while (p->lexer.token == FILTER_COMMA);
    return p->lexer.token == FILTER_RIGHT_BRACE ? filter_advance(&p->lexer)
                                                : filter_expected(&p->lexer, "a comma or }");
}

/* As in Wireshark, it goes by octets and ignores the case of ASCII letters. */
static bool read_pattern(parser *p, filter_test *test)
{
    const GString *text = p->lexer.value;
    GError *error = NULL;

    if (p->lexer.token != FILTER_STRING)
        return filter_expected(&p->lexer, "a regular expression in double quotes");
    if (octets_have(octets_of_buffer(text), 0))
        return refuse(p, "in a regular expression, write NUL as \\\\x00");
    /* With (*UTF) it would be run on octets that are not UTF-8, which PCRE leaves undefined. */
    if (g_str_has_prefix(text->str, "(*"))
        return refuse(p, "impdump takes no (*...) at the start of a regular expression");
    test->pattern = g_regex_new(text->str, G_REGEX_CASELESS | G_REGEX_RAW, 0, &error);
    if (error == NULL)
        return filter_advance(&p->lexer);
    refuse(p, error->message);
    g_error_free(error);
    return false;
}

static bool check_relation(const parser *p, const filter_test *test)
{
    const filter_subject *subject = &test->subject;
    bool searches = test->relation == FILTER_CONTAINS || test->relation == FILTER_MATCHES;
    const char *fault = NULL;

    if (subject->type == ELEM_TYPE_GROUP || subject->type == ELEM_TYPE_DIAGNOSTIC ||
        (subject->type == ELEM_TYPE_PROTOCOL && (!searches || test->lower != NULL)))
        fault = "has no value; its name alone tests whether it is there";
    else if (searches && (subject->is_ipv6 ||
                          (subject->type != ELEM_TYPE_STRING && subject->type != ELEM_TYPE_BYTES &&
                           subject->type != ELEM_TYPE_PROTOCOL)))
        fault = "is no text, so it cannot be searched";
    return fault == NULL ||
           mistake_at(p->lexer.found, p->lexer.at.offset, "%s %s", subject->name, fault);
}

static void add_step(const parser *p, filter_token step)
{
    g_array_append_val(p->made->steps, step);
}

static void clear_member(gpointer member)
{
    constant_clear(&((filter_member *)member)->first);
    constant_clear(&((filter_member *)member)->last);
}

static filter_test *add_test(const parser *p)
{
    filter_test test = {.members = g_array_new(FALSE, TRUE, sizeof(filter_member))};

    g_array_set_clear_func(test.members, clear_member);
    g_array_append_val(p->made->tests, test);
    add_step(p, FILTER_WORD);
    return &g_array_index(p->made->tests, filter_test, p->made->tests->len - 1);
}

static bool read_test(parser *p)
{
    filter_lexer *lexer = &p->lexer;
    filter_test *test = add_test(p);
    filter_token quantifier = lexer->token;
    bool is_quantified = quantifier == FILTER_ANY || quantifier == FILTER_ALL;

    if ((is_quantified && !filter_advance(lexer)) || !read_subject(p, test))
        return false;
    if (lexer->token == FILTER_NOT) {
        add_step(p, FILTER_NOT);
        if (!filter_advance(lexer) || lexer->token != FILTER_IN)
            return filter_expected(lexer, "'in' after a field and 'not'");
    }
    if (!is_relation(lexer->token))
        return !is_quantified || filter_expected(lexer, "a comparison");
    test->relation = lexer->token;
    test->needs_all = is_quantified
                          ? quantifier == FILTER_ALL
                          : lexer->token == FILTER_ALL_EQUAL || lexer->token == FILTER_ALL_UNEQUAL;
    if (!check_relation(p, test) || !filter_advance(lexer))
        return false;
    if (test->relation == FILTER_MATCHES)
        return read_pattern(p, test);
    return test->relation == FILTER_IN ? read_set(p, test) : read_member(p, test);
}

static bool push(parser *p)
{
    filter_token token = p->lexer.token;

    p->parentheses += token == FILTER_LEFT_PARENTHESIS;
    p->nesting += token == FILTER_LEFT_PARENTHESIS || token == FILTER_NOT;
    if (p->nesting > FILTER_MAX_NESTING)
        return mistake_at(p->lexer.found, p->lexer.at.offset,
                          "the filter is nested deeper than the limit of %d", FILTER_MAX_NESTING);
    g_array_append_val(p->waiting, token);
    return filter_advance(&p->lexer);
}

/* Ends the operators that bind at least as tightly as `weakest`, back to an open parenthesis. */
static void pop_operators(parser *p, filter_token weakest)
{
    while (p->waiting->len > 0) {
        filter_token top = g_array_index(p->waiting, filter_token, p->waiting->len - 1);

        if (top < weakest)
            return;
        add_step(p, top);
        p->nesting -= top == FILTER_NOT;
        g_array_set_size(p->waiting, p->waiting->len - 1);
    }
}

/* A test, with the negations and parentheses around it. */
static bool read_operand(parser *p)
{
    while (p->lexer.token == FILTER_NOT || p->lexer.token == FILTER_LEFT_PARENTHESIS) {
        if (!push(p))
            return false;
    }
    if (!read_test(p))
        return false;
    for (; p->lexer.token == FILTER_RIGHT_PARENTHESIS && p->parentheses > 0; p->parentheses--) {
        pop_operators(p, FILTER_OR);
        g_array_set_size(p->waiting, p->waiting->len - 1);
        p->nesting--;
        if (!filter_advance(&p->lexer))
            return false;
    }
    return true;
}

static bool read_expression(parser *p)
{
    while (read_operand(p)) {
        filter_token next = p->lexer.token;

        pop_operators(p, next == FILTER_AND ? FILTER_AND : FILTER_OR);
        if (next != FILTER_AND && next != FILTER_OR)
            return (next == FILTER_END && p->parentheses == 0) ||
                   filter_expected(&p->lexer, p->parentheses > 0 ? "'and', 'or' or )"
                                                                 : "'and', 'or' or the end");
        if (!push(p))
            break;
    }
    return false;
}

static void clear_test(gpointer data)
{
    filter_test *test = data;

    g_array_unref(test->members);
    g_clear_pointer(&test->pattern, g_regex_unref);
}

filter *filter_parse(const char *text, mistake *found)
{
    parser p = {.lexer = {.text = text, .value = g_string_new(NULL), .found = found},
                .made = g_new(filter, 1),
                .waiting = g_array_new(FALSE, FALSE, sizeof(filter_token))};

    *p.made = (filter){.tests = g_array_new(FALSE, FALSE, sizeof(filter_test)),
                       .steps = g_array_new(FALSE, FALSE, sizeof(filter_token)),
                       .text = g_string_new(NULL)};
    g_array_set_clear_func(p.made->tests, clear_test);
    if (!filter_advance(&p.lexer) || (p.lexer.token != FILTER_END && !read_expression(&p)))
        g_clear_pointer(&p.made, filter_free);
    g_array_unref(p.waiting);
    buffer_free(p.lexer.value);
    return p.made;
}

void filter_free(filter *self)
{
    g_array_unref(self->tests);
    g_array_unref(self->steps);
    buffer_free(self->text);
    g_free(self);
}
