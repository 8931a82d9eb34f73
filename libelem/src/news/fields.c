#include "news/fields.h"

VOCABULARY_DEFINE(NEWS_FIELDS, news_vocabulary);
