#include "impfuzz/exceptions.h"

/* The patterns capture groups by name: "type", and for a frame "function" and "file". */
typedef struct runtime {
    const char *marker;  /* text that every report has, to save the search */
    const char *head;    /* up to the end of the line that names the type */
    const char *frame;   /* NULL if the head has the place */
    const char *library; /* matches the runtime's own frames, which many bugs have in common */
    const char *handled; /* follows an exception that led to the next one; or NULL */
    bool frames_lead;    /* they stand before the type, and the innermost is last */
} runtime;

static const runtime runtimes[] = {
    {/* Python. In an ExceptionGroup, the lines begin with bars. */
     .marker = "File \"",
     .head = "^[ |]+File \".*\", line \\d+.*\\n(?:(?:  \\| )?  (?:  |\\[).*\\n){0,20}(?:  \\| )?"
             "(?<type>[A-Za-z_][\\w.<>]*)(?::.*)?$",
     .frame = "File \"(?<file>.*)\", line (?<line>\\d+)(?:, in (?<function>.*))?",
     .library = "/lib(?:64)?/python[\\d.]+/(?!(?:site|dist)-packages)|\"<frozen ",
     .handled = "^(?:During handling of the above exception|The above exception was the direct)",
     .frames_lead = true},
    {/* Java */
     .marker = "Exception in thread \"",
     .head = "Exception in thread \".*?\" (?<type>[\\w.$]+).*",
     .frame = "^\\tat (?<function>[^\\s(]+)\\((?<file>[^):\\n]*)(?::(?<line>\\d+))?\\)",
     .library = "at (?:java|jdk|sun)\\."},
    {/* Go */
     .marker = "\ngoroutine ",
     .head = "^(?:panic: (?=runtime error))?(?<type>panic|runtime error|fatal error): .*",
     .frame = "^(?<function>\\S+)\\(.*\\)\\n\\t(?<file>.+?):(?<line>\\d+)",
     .library = "^(?:runtime[./]|panic\\()|\\t/(?:usr|opt)/\\S*go[^/]*/(?:[\\d.]+/\\w+/)?src/"},
    {/* Rust. Before 1.73 the message stands before the place. */
     .marker = " panicked at ",
     .head = "thread '.*?'(?: \\(\\d+\\))? (?<type>panic)ked at (?:'(?s:.*?)', )?"
             "(?<file>.+?):(?<line>\\d+):\\d+"},
    {/* Node quotes the line that threw, with a caret under it. */
     .marker = "\n    at ",
     .head = ":\\d+\\n.*\\n(?:[ \\t]*\\^*\\n){1,2}\\[?(?<type>[A-Za-z_$][\\w$]*)(?:[: ].*)?$"
             "(?=(?:\\n.*){0,40}?\\n    at )",
     .frame = "^    at (?:async )?(?:(?<function>.+?) \\()?(?<file>[^()\\n]+?):(?<line>\\d+):\\d+",
     .library = "[( ]node:|\\(internal/"},
};

/* They last as long as the program, so that each is compiled once. */
static const GRegex *compiled(const char *pattern)
{
    static GHashTable *known;

    if (known == NULL)
        known = g_hash_table_new(g_str_hash, g_str_equal);
    if (!g_hash_table_contains(known, pattern))
        g_hash_table_insert(known, g_strdup(pattern),
                            g_regex_new(pattern, G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL));
    return g_hash_table_lookup(known, pattern);
}

/* For g_match_info_free, whether or not it has matched. */
static GMatchInfo *search(const char *pattern, elem_octets text)
{
    GMatchInfo *match;

    g_regex_match_full(compiled(pattern), (const char *)text.data, (gssize)text.size, 0, 0, &match,
                       NULL);
    return match;
}

static bool has(const char *pattern, elem_octets text)
{
    return pattern != NULL && g_regex_match_full(compiled(pattern), (const char *)text.data,
                                                 (gssize)text.size, 0, 0, NULL, NULL);
}

static span place_of(const GMatchInfo *match)
{
    int start = 0;
    int end = 0;

    g_match_info_fetch_pos(match, 0, &start, &end);
    return span_between((size_t)start, (size_t)end);
}

static char *fetch(const GMatchInfo *match, const char *group)
{
    char *text = g_match_info_fetch_named(match, group);

    if (text == NULL)
        text = g_strdup("");
    return text;
}

/* Without the folder, so that it is the same in every checkout. */
static void describe_frame(GString *out, const GMatchInfo *match)
{
    char *function = fetch(match, "function");
    char *file = fetch(match, "file");
    char *line = fetch(match, "line");
    const char *slash = strrchr(file, '/');

    g_string_printf(out, "%s%s%s", slash != NULL ? slash + 1 : file, *line != '\0' ? ":" : "",
                    line);
    if (*function != '\0')
        g_string_prepend(g_string_prepend(g_string_append_c(out, ')'), " ("), function);
    g_free(line);
    g_free(file);
    g_free(function);
}

/* The innermost that is the program's own or, if none is, the runtime's. */
static void find_frame(GString *out, const runtime *language, elem_octets frames)
{
    GMatchInfo *match = search(language->frame, frames);
    bool has_own = false;

    for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        bool is_own = !has(language->library, octets_at(frames, place_of(match)));

        if (language->frames_lead ? is_own || !has_own : out->len == 0 || (is_own && !has_own))
            describe_frame(out, match);
        has_own |= is_own;
    }
    g_match_info_free(match);
}

/* A type may be named without its module or package. */
static bool is_allowed(const char *type, char *const *allowed)
{
    for (; *allowed != NULL; allowed++) {
        size_t prefix = strlen(type) - strlen(*allowed);

        if (g_str_has_suffix(type, *allowed) &&
            (prefix == 0 || type[prefix - 1] == '.' || type[prefix - 1] == '$'))
            return true;
    }
    return false;
}

static char *describe(const runtime *language, const GMatchInfo *head, const char *type,
                      elem_octets text, elem_octets frames)
{
    /* Any frame of the cycle may be the innermost. */
    if (has("^RecursionError|StackOverflowError|Maximum call stack size|error: stack overflow",
            octets_at(text, place_of(head))))
        return g_strdup_printf("%s: stack overflow", type);

    GString *frame = g_string_new(NULL);

    if (language->frame != NULL)
        find_frame(frame, language, frames);
    else
        describe_frame(frame, head);
    g_string_prepend(g_string_prepend(frame, frame->len > 0 ? " in " : ""), type);
    return g_string_free(frame, FALSE);
}

static char *runtime_cause(const runtime *language, elem_octets text, char *const *allowed,
                           bool *has_report)
{
    GMatchInfo *head = search(language->head, text);
    GMatchInfo *next = search(language->head, text);
    char *cause = NULL;

    for (size_t start = 0; cause == NULL && g_match_info_matches(head);
         g_match_info_next(head, NULL)) {
        size_t end = span_end(place_of(head));
        bool is_last = !g_match_info_next(next, NULL);
        elem_octets before = octets_at(text, span_between(start, end));
        elem_octets after =
            octets_at(text, span_between(end, is_last ? text.size : place_of(next).offset));
        char *type = fetch(head, "type");

        if (!is_allowed(type, allowed) && (is_last || !has(language->handled, after)))
            cause = describe(language, head, type, text, language->frames_lead ? before : after);
        *has_report = true;
        start = end;
        g_free(type);
    }
    g_match_info_free(next);
    g_match_info_free(head);
    return cause;
}

static bool contains(const GString *output, const char *marker)
{
    return memmem(output->str, output->len, marker, strlen(marker)) != NULL;
}

char *exception_cause(const GString *output, char *const *allowed)
{
    char *cause = NULL;
    bool has_report = false;

    for (size_t i = 0; cause == NULL && i < G_N_ELEMENTS(runtimes); i++) {
        if (contains(output, runtimes[i].marker))
            cause = runtime_cause(&runtimes[i], octets_of_buffer(output), allowed, &has_report);
    }
    /* What Node was given to throw may have neither a type nor a stack. */
    if (!has_report && contains(output, "\n\nNode.js v") && !is_allowed("throw", allowed))
        return g_strdup("throw without a stack");
    return cause;
}

bool exception_is_from_loading(const GString *output)
{
    return has("^(?:ModuleNotFound|Import|Syntax|Indentation|Tab)Error\\b|NoClassDefFoundError|"
               "MODULE_NOT_FOUND",
               octets_of_buffer(output));
}
