/* All layers' tables of fields, as one. */
#include "delivery/fields.h"
#include "imp/fields.h"
#include "mail/fields.h"
#include "mixer/fields.h"
#include "mmhs/fields.h"
#include "mule/fields.h"
#include "news/fields.h"
#include "pmul/fields.h"

#include <string.h>

static const vocabulary *const vocabularies[VOCABULARY_COUNT] = {
    [VOCABULARY_IMP] = &imp_vocabulary,           [VOCABULARY_MULE] = &mule_vocabulary,
    [VOCABULARY_PMUL] = &pmul_vocabulary,         [VOCABULARY_MAIL] = &mail_vocabulary,
    [VOCABULARY_DELIVERY] = &delivery_vocabulary, [VOCABULARY_MIXER] = &mixer_vocabulary,
    [VOCABULARY_NEWS] = &news_vocabulary,         [VOCABULARY_MMHS] = &mmhs_vocabulary,
};

const elem_field *elem_field_at(size_t index)
{
    for (size_t i = 0; i < VOCABULARY_COUNT; i++) {
        if (index < vocabularies[i]->count)
            return vocabularies[i]->fields[index];
        index -= vocabularies[i]->count;
    }
    return NULL;
}

const elem_field *elem_field_find(const char *name)
{
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (strcmp(field->name, name) == 0)
            break;
    }
    return field;
}

size_t elem_field_id_limit(void)
{
    return FIELD_ID_LIMIT;
}
