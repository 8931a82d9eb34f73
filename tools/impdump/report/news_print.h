/* The newsgroups of --report, as JSON or in words. */
#ifndef IMPDUMP_REPORT_NEWS_PRINT_H
#define IMPDUMP_REPORT_NEWS_PRINT_H

#include "impdump/report/news.h"

void report_news_print(report_news *news, bool as_json);

#endif
