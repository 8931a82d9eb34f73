#include "mixer/personal_name.h"

#include "mixer/printable.h"

static bool is_surname(elem_octets text, bool alone)
{
    return text.size > 0 && octets_find(text, 0, '.') >= (alone ? text.size : MIN(text.size, 2));
}

bool personal_name_read(or_address *address, elem_octets text)
{
    size_t dot = octets_find(text, 0, '.');
    size_t initials = dot >= 2 && dot < text.size ? dot + 1 : 0;
    size_t surname = initials;

    while (surname + 2 < text.size && g_ascii_isalpha(text.data[surname]) &&
           text.data[surname + 1] == '.')
        surname += 2;
    if (!is_printable(text) || !is_surname(octets_from(text, surname), surname == 0))
        return false;
    or_add_printable(address, OR_S, octets_from(text, surname));
    if (initials > 0)
        or_add_printable(address, OR_G, octets_of(text.data, dot));
    if (surname > initials) {
        GString *letters = or_add_printable(address, OR_I, NO_OCTETS)->printable;

        for (size_t i = initials; i < surname; i += 2)
            g_string_append_c(letters, (char)text.data[i]);
    }
    return true;
}

static bool suits(const or_attribute *part, bool alone)
{
    if (part->teletex != NULL || !is_printable(octets_of_buffer(part->printable)))
        return false;

    elem_octets text = octets_of_buffer(part->printable);

    switch (part->key) {
    case OR_G:
        return text.size >= 2 && !octets_have(text, '.');
    case OR_I:
        return text.size > 0 &&
               strspn(part->printable->str, G_CSET_A_2_Z G_CSET_a_2_z) == text.size;
    default:
        return part->key == OR_S && is_surname(text, alone);
    }
}

bool personal_name_append(GString *out, const or_address *address)
{
    const or_attribute *given = or_find(address, OR_G, 0);
    const or_attribute *initials = or_find(address, OR_I, 0);
    const or_attribute *surname = or_find(address, OR_S, 0);
    bool sound = surname != NULL && address->len == 1U + (given != NULL) + (initials != NULL);

    OR_EACH (part, address)
        sound = sound && suits(part, address->len == 1);
    if (!sound)
        return false;
    if (given != NULL)
        g_string_append_printf(out, "%s.", given->printable->str);
    for (size_t i = 0; initials != NULL && i < initials->printable->len; i++)
        g_string_append_printf(out, "%c.", initials->printable->str[i]);
    g_string_append(out, surname->printable->str);
    return true;
}
