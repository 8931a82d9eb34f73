#include "impdump/pasted.h"

#include "imp/detect.h"
#include "impdump/base64_text.h"
#include "impdump/hex_dump.h"
#include "impdump/python_bytes.h"

/*
 * Any word or key is base64, and about one in fifty begins as a damaged bag might. The other kinds
 * of input have marks that chance does not give.
 */
static bool may_be_chance(elem_octets octets)
{
    return elem_detect(octets.data, octets.size) == ELEM_KIND_IMP &&
           imp_begins_bag(octets) != YES && imp_begins_message(octets) != YES;
}

bool pasted_read(const GString *text, size_t limit, bool guessing, GString *out, mistake *found)
{
    /* This goes first, since a literal may hold braces, which would pass for a C array. */
    if (python_bytes_detect(text))
        return python_bytes_read(text, out, found);
    if (hex_dump_read(text, limit, out, found))
        return true;
    if (!base64_text_detect(text))
        return false;
    g_clear_pointer(&found->text, g_free);
    if (!base64_text_read(text, g_string_truncate(out, 0), found))
        return false;
    return !(guessing && may_be_chance(octets_of_buffer(out))) ||
           mistake_at(found, 0, "expected a bag at the start of the base64");
}
