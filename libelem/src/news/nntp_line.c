#include "news/nntp_line.h"

typedef struct line_rule {
    const char *word;
    nntp_meaning meaning;
    news_carrier carrier;
    const char *switch_name;
} line_rule;

static const line_rule rules[] = {
    {"220", MEANS_ARTICLE, CARRIER_ARTICLE, NULL},
    {"221", MEANS_ARTICLE, CARRIER_HEAD, NULL},
    {"222", MEANS_ARTICLE, CARRIER_BODY, NULL},
    {"211", MEANS_GROUP, CARRIER_NNTP, NULL},
    {"335", MEANS_INVITATION, CARRIER_IHAVE, NULL},
    {"339", MEANS_INVITATION, CARRIER_XBATCH, NULL},
    {"340", MEANS_INVITATION, CARRIER_POST, NULL},
    {"382", MEANS_SWITCH, CARRIER_NNTP, "STARTTLS"},
    {"206", MEANS_SWITCH, CARRIER_NNTP, "COMPRESS"},
    {"ARTICLE", MEANS_REQUEST, CARRIER_ARTICLE, NULL},
    {"HEAD", MEANS_REQUEST, CARRIER_HEAD, NULL},
    {"BODY", MEANS_REQUEST, CARRIER_BODY, NULL},
    {"POST", MEANS_OFFER, CARRIER_POST, NULL},
    {"IHAVE", MEANS_OFFER, CARRIER_IHAVE, NULL},
    {"TAKETHIS", MEANS_ARTICLE, CARRIER_TAKETHIS, NULL},
    {"XBATCH", MEANS_BATCH, CARRIER_XBATCH, NULL},
    {"STARTTLS", MEANS_SWITCH, CARRIER_NNTP, "STARTTLS"},
    {"COMPRESS", MEANS_SWITCH, CARRIER_NNTP, "COMPRESS"},
};

/* 218, 282 and 288 are from RFC 2980. */
static const char *const list_replies[] = {"100", "101", "215", "218", "224", "225",
                                           "230", "231", "282", "288", NULL};

static const char *const other_commands[] = {
    "AUTHINFO", "CAPABILITIES", "CHECK", "DATE",      "GROUP",   "HDR",  "HELP",
    "LAST",     "LIST",         "MODE",  "LISTGROUP", "NEWNEWS", "NEXT", "NEWGROUPS",
    "OVER",     "QUIT",         "SLAVE", "STAT",      NULL};

static bool is_number(elem_octets word)
{
    uint64_t number;

    return text_to_uint(word, &number);
}

static bool is_id(elem_octets word)
{
    return word.size > 2 && word.data[0] == '<' && word.data[word.size - 1] == '>';
}

/* Section 3.3.3 keeps the X for private extensions. */
static bool is_private_command(elem_octets word)
{
    for (size_t i = 0; i < word.size; i++) {
        if (!g_ascii_isalpha(word.data[i]))
            return false;
    }
    return word.size > 2 && octets_begin(word, "X");
}

static void read_reply(nntp_line *self, elem_octets line, scanner *words)
{
    static const char deflated[] = "[COMPRESS=GZIP]";
    elem_octets first = scan_between(words, " ");
    elem_octets second = scan_between(words, " ");

    line = text_trim(line);
    self->speaker = SPEAKER_SERVER;
    self->number = is_number(first) ? first : NO_OCTETS;
    self->id = is_id(second) ? second : NO_OCTETS;
    self->is_exact = self->number.size > 0 && self->id.size > 0;
    self->is_deflated =
        octets_are(octets_from(line, line.size - MIN(line.size, strlen(deflated))), deflated);
    if (text_keyword(octets_of(line.data, 3), list_replies) >= 0)
        self->meaning = MEANS_LIST;
}

static void read_command(nntp_line *self, scanner *words)
{
    elem_octets first = scan_between(words, BLANKS);
    bool is_last = scan_between(words, BLANKS).size == 0;
    bool has_size = text_to_uint(first, &self->size);

    self->speaker = SPEAKER_CLIENT;
    self->number = has_size ? first : NO_OCTETS;
    self->id = is_id(first) ? first : NO_OCTETS;
    if (self->carrier == CARRIER_POST)
        self->is_exact = first.size == 0;
    else
        self->is_exact = is_last && (self->meaning == MEANS_BATCH ? has_size : is_id(first));
    if ((self->carrier == CARRIER_POST && first.size > 0) ||
        (self->meaning == MEANS_BATCH && self->size == 0) ||
        ((self->carrier == CARRIER_IHAVE || self->carrier == CARRIER_TAKETHIS) && first.size == 0))
        self->meaning = MEANS_NOTHING;
}

nntp_line nntp_line_read(elem_octets line)
{
    nntp_line self = {.carrier = CARRIER_NNTP, .number = NO_OCTETS, .id = NO_OCTETS};
    scanner words = {line, 0};
    elem_octets first = scan_between(&words, BLANKS);
    /* An overview has a tab after its article's number, where a reply has a space. */
    bool is_reply = first.size == 3 && first.data == line.data && is_number(first) &&
                    octet_in(first.data[0], "12345") && (line.size == 3 || line.data[3] == ' ');

    if (is_number(first) && !is_reply)
        return self;
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (octets_are(first, rules[i].word)) {
            self.meaning = rules[i].meaning;
            self.carrier = rules[i].carrier;
            self.switch_name = rules[i].switch_name;
        }
    }
    if (is_reply)
        read_reply(&self, line, &words);
    else if (self.meaning != MEANS_NOTHING || text_keyword(first, other_commands) >= 0 ||
             is_private_command(first))
        read_command(&self, &words);
    return self;
}

bool nntp_is_header(elem_octets line)
{
    return header_begins(line) && g_ascii_isalpha(line.data[0]);
}

bool nntp_is_numbered(elem_octets line)
{
    scanner s = {line, 0};

    return is_number(scan_between(&s, BLANKS));
}

bool nntp_is_text(elem_octets line)
{
    for (size_t i = 0; i < line.size; i++) {
        if (!g_ascii_isprint(line.data[i]) && line.data[i] != '\t')
            return false;
    }
    return true;
}
