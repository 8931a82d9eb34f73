#include "delivery/fields.h"

VOCABULARY_DEFINE(DELIVERY_FIELDS, delivery_vocabulary);
