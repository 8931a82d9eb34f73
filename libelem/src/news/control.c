#include "news/control.h"

#include "base/scan.h"

bool control_is_group(elem_octets newsgroup)
{
    size_t stem = newsgroup.size - MIN(newsgroup.size, strlen(".ctl"));

    return octets_are(octets_from(newsgroup, stem), ".ctl") &&
           octets_find(newsgroup, 0, '.') < stem;
}

static bool is_in_control_group(const article *self)
{
    scanner s = {self->values[HEADER_NEWSGROUPS], 0};

    for (elem_octets group; (group = scan_newsgroup(&s)).size > 0;) {
        if (control_is_group(group))
            return true;
    }
    return false;
}

control_message control_of(const article *self)
{
    scanner s = {self->values[HEADER_SUBJECT], 0};
    control_message found = {0};

    if (self->values[HEADER_CONTROL].data != NULL)
        found = (control_message){.via = "Control", .line = self->values[HEADER_CONTROL]};
    else if (octets_equal(scan_between(&s, BLANKS), octets_of_string("cmsg")))
        found = (control_message){.via = "cmsg", .line = text_trim(scan_rest(&s))};
    else if (is_in_control_group(self))
        found = (control_message){.via = "all.all.ctl", .line = s.text};
    s = (scanner){found.line, 0};
    found.verb = scan_between(&s, BLANKS);
    found.arguments = text_trim(scan_rest(&s));
    return found;
}

elem_octets control_cancel_target(const article *self)
{
    control_message control = control_of(self);
    scanner s = {control.arguments, 0};

    return octets_are(control.verb, "cancel") ? scan_message_id(&s) : NO_OCTETS;
}

elem_octets control_id_list(const article *self, const control_message *control)
{
    return octets_have(control->arguments, '<') ? control->arguments : self->body;
}
