#include "mail/fields.h"

VOCABULARY_DEFINE(MAIL_FIELDS, mail_vocabulary);
