/* X.400's content as the rest of a mail: a message (5.3.4), a notification (5.3.5), or other. */
#ifndef X400_MAP_CONTENT_H
#define X400_MAP_CONTENT_H

#include "x400/mapping.h"

/* What stands in for headers that the content lacks (section 5.3.2). Any value may be absent. */
typedef struct content_setting {
    size_t start; /* of this message's headers in the mail */
    ber_value originator;
    ber_value recipient; /* of a notification */
    ber_value date;
    bool headers_only;
} content_setting;

/* `string` is the OCTET STRING of the content. */
void map_content(mapping *m, ber_value envelope, ber_value string, const content_setting *setting);

#endif
