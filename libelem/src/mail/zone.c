#include "mail/zone.h"

/* clang-format off */
static const zone zones[] = {
    {"GMT", 0, true}, {"UT", 0, true}, {"UTC", 0, true}, {"Z", 0, true},
    {"EST", -300, true}, {"EDT", -240, true}, {"CST", -360, true}, {"CDT", -300, true},
    {"MST", -420, true}, {"MDT", -360, true}, {"PST", -480, true}, {"PDT", -420, true},
    /* North America */
    {"HST", -600, false}, {"HAST", -600, false}, {"HADT", -540, false}, {"AKST", -540, false},
    {"AKDT", -480, false}, {"YST", -540, false}, {"YDT", -480, false}, {"AST", -240, false},
    {"ADT", -180, false}, {"NST", -210, false}, {"NDT", -150, false},
    /* Europe and Africa */
    {"CUT", 0, false}, {"WET", 0, false}, {"WEST", 60, false}, {"BST", 60, false},
    {"CET", 60, false}, {"MET", 60, false}, {"MEZ", 60, false}, {"CES", 120, false},
    {"CEST", 120, false}, {"MEST", 120, false}, {"MESZ", 120, false}, {"MEZT", 120, false},
    {"METDST", 120, false}, {"EET", 120, false}, {"EEST", 180, false}, {"SAST", 120, false},
    {"MSK", 180, false}, {"MSD", 240, false},
    /* Asia */
    {"CCT", 480, false}, {"HKT", 480, false}, {"SGT", 480, false}, {"JST", 540, false},
    {"KST", 540, false}, {"KDT", 600, false},
    /* Australia and New Zealand */
    {"AWST", 480, false}, {"WAST", 480, false}, {"WADT", 540, false}, {"ACST", 570, false},
    {"CAST", 570, false}, {"ACDT", 630, false}, {"CADT", 630, false}, {"AEST", 600, false},
    {"EAST", 600, false}, {"AEDT", 660, false}, {"EADT", 660, false}, {"NZST", 720, false},
    {"NZDT", 780, false},
};
/* clang-format on */

const zone *zone_named(elem_octets name)
{
    for (size_t i = 0; name.size > 0 && i < G_N_ELEMENTS(zones); i++) {
        if (octets_are(name, zones[i].name))
            return &zones[i];
    }
    return NULL;
}
